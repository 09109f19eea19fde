"""Reading, writing and examining MARC records. Needs no Django."""
