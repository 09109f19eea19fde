"""tvarchive: a catalog for a television archive."""
