"""The pages on which segments, scenes and shots are logged and found."""
