"""Finding programs: what is indexed, the index, queries, facets and highlighting."""
