"""Channels and airings (961)."""
