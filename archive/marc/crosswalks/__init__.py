"""Conversions between our records and plain CNMARC, MARC 21, PBCore and Dublin Core."""
