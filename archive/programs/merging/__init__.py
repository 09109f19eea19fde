"""Finding programs that were catalogued twice, merging two, and undoing that."""
