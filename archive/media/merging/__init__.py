"""What a merge of two programs does with their tapes, files, shots and documents."""
