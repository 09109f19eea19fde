"""Where the manual's files lie.

A file's name is its path in a checkout, such as ``docs/guides/scheduler.md``. Its address ends in
the same path, so the links between pages work as they are written. The Chinese version of
``NAME.md`` is ``NAME.zh.md``.
"""

from functools import cache
from pathlib import Path

# ``setup.py`` copies the manual to this folder of a wheel.
_INSTALLED = Path(__file__).resolve().with_name("manual")
_CHECKOUT = Path(__file__).resolve().parents[3]
_PATTERNS = ("README*.md", "docs/**/*.md", "docs/**/*.png")


@cache
def manual_files() -> dict[str, Path]:
    """Return every page and picture by its name. Nothing else is ever served."""
    root = _INSTALLED if _INSTALLED.is_dir() else _CHECKOUT
    paths = [path for pattern in _PATTERNS for path in root.glob(pattern)]
    return {path.relative_to(root).as_posix(): path for path in paths}


def translation_of(name: str) -> str:
    """Return the name of the same page in the other language, or ``""`` if there is none."""
    if name.endswith(".zh.md"):
        other = name.removesuffix(".zh.md") + ".md"
    else:
        other = name.removesuffix(".md") + ".zh.md"
    return other if other in manual_files() else ""
