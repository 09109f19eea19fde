"""The optional libraries that read the screen and transcribe speech."""

from dataclasses import dataclass
from importlib.util import find_spec

from archive.notation.messages import ArchiveError, Message


@dataclass(frozen=True)
class Extra:
    """An extra of ``pyproject.toml``, with the modules that show it to be installed."""

    name: str
    modules: tuple[str, ...]

    def is_installed(self) -> bool:
        """Return whether its modules can be found. They are not imported, since that is slow."""
        return all(find_spec(module) for module in self.modules)

    @property
    def advice(self) -> Message:
        """How to get it."""
        return Message(
            "This needs the extra “%(name)s”, which is not installed. An administrator adds it "
            "by starting the catalog with: scripts/start --with %(name)s",
            name=self.name,
        )

    def require(self) -> None:
        """Raise ``ArchiveError`` unless it is installed."""
        if not self.is_installed():
            raise ArchiveError(self.advice)


OCR = Extra("ocr", ("rapidocr", "onnxruntime"))
SPEECH = Extra("speech", ("faster_whisper", "safetensors"))
