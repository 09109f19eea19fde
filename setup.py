"""Puts the manual into the wheel, so that an installed server can show it.

All else about the package is in ``pyproject.toml``.
"""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    """Copies the README and ``docs`` to where ``archive.station.guide.files`` looks for them."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            # A checkout serves its own files.
            return
        manual = Path(self.build_lib, "archive/station/guide/manual")
        # An earlier build may have left pages that no longer exist.
        shutil.rmtree(manual, ignore_errors=True)
        shutil.copytree("docs", manual / "docs")
        for readme in Path().glob("README*.md"):
            shutil.copy(readme, manual)


setup(cmdclass={"build_py": BuildWithManual})
