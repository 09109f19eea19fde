"""The catalog: programs, their blocks, the write path and revisions."""
