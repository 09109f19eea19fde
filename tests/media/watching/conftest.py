"""A watched media root."""

import pytest

from archive.media.watching.folders import watch_folder
from tests.media.files.conftest import root

__all__ = ["root"]


@pytest.fixture
def watched(db, root):
    """The folder of the media root "nas", which is watched with no further processing."""
    watch_folder("nas")
    return root
