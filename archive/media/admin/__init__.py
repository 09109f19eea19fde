"""The pages for media and the tape library."""

from archive.media.admin import copies, files, shot_lists, watching

__all__ = ["copies", "files", "shot_lists", "watching"]
