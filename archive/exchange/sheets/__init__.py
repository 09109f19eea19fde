"""Programs in and out of spreadsheets."""
