"""A media root, for files that are registered through the API."""

from tests.media.files.conftest import root

__all__ = ["root"]
