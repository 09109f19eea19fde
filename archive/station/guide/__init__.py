"""The manual, served by the site: its files, their rendering, and each page's part of it."""
