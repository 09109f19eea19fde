"""The pages for media and the tape library."""

from archive.media.admin import copies, files, requests, shot_lists, watching

__all__ = ["copies", "files", "requests", "shot_lists", "watching"]
