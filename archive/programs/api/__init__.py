"""``/api/v1/programs/``, and what the other routes share with it."""
