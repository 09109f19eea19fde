"""Blocks: how each model is read from a record, and how an edit patches that record."""
