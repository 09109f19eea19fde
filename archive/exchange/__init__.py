"""Records in and out: import batches and export profiles."""
