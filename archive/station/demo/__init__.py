"""An invented station, for trying the catalog out."""
