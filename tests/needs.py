"""Things outside the project that some tests use."""

import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(relative):
    """Other people's files stay outside the project, in a folder beside it."""
    if not (SHARED / relative).exists():
        pytest.skip(f"../shared/{relative} is not here")
    return SHARED / relative


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def tool(name):
    return shutil.which(name) or lacking(name)
