"""The site as a whole: its theme, roles, server and demo."""
