"""Media files and what ffmpeg measures of them."""
