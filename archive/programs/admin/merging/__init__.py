"""The pages that list likely duplicates, merge two programs, and undo a merge."""
