"""Finding the folder of a Whisper model that is named by its hub id or by a path."""

import re
import shutil
import tempfile
from pathlib import Path

from filelock import FileLock
from huggingface_hub import snapshot_download

from archive.media.recognition.speech.converting import SOURCE_FILES, convert
from archive.notation.messages import ArchiveError, Message

_HUB_ID = re.compile(r"\w[\w.-]*/\w[\w.-]*")
_CONVERTED_FILES = ("model.bin", "vocabulary.*")
_WEIGHTS = ("model.safetensors", "model-*.safetensors")


def model_folder(name: str, store: Path) -> Path:
    """Return a folder from which faster-whisper can load the model without any network.

    A model that must be fetched or converted is kept in ``store``, and is taken from there the
    next time. Raise ``ArchiveError`` if it cannot be had, or is no Whisper model.
    """
    named = Path(name).expanduser()
    if _is_ready(named):
        return named
    kept = store / re.sub(r"[^\w.-]+", "--", name).strip("-.")
    store.mkdir(parents=True, exist_ok=True)
    with FileLock(store / "lock"):
        if not _is_ready(kept):
            with tempfile.TemporaryDirectory(dir=store) as scratch:
                source = named if named.is_dir() else _fetch(name, Path(scratch, "fetched"))
                ready = _made_ready(name, source, Path(scratch, "converted"))
                shutil.rmtree(kept, ignore_errors=True)
                ready.rename(kept)
    return kept


def _is_ready(folder: Path) -> bool:
    # Without the tokenizer, faster-whisper would ask the hub for one.
    return (folder / "model.bin").is_file() and (folder / "tokenizer.json").is_file()


def _fetch(name: str, folder: Path) -> Path:
    if not _HUB_ID.fullmatch(name):
        raise ArchiveError(
            Message(
                "The speech model “%(name)s” is neither a folder nor a hub id such as "
                "openai/whisper-small. Check ARCHIVE_SPEECH_MODEL.",
                name=name,
            )
        )
    wanted = [*SOURCE_FILES, *_WEIGHTS, *_CONVERTED_FILES]
    try:
        snapshot_download(name, local_dir=folder, allow_patterns=wanted)
    # The hub's client raises the errors of several libraries.
    except Exception as error:
        raise ArchiveError(
            Message(
                "The speech model %(name)s could not be fetched (%(cause)s). On a closed network, "
                "bring the folder that fetch_speech_model makes, and name it in "
                "ARCHIVE_SPEECH_MODEL.",
                name=name,
                cause=str(error).strip().partition("\n")[0][:200],
            )
        ) from None
    return folder


def _made_ready(name: str, source: Path, target: Path) -> Path:
    if _is_ready(source):
        return source
    target.mkdir()
    try:
        convert(source, target)
    except (FileNotFoundError, KeyError, TypeError, ValueError) as error:
        raise ArchiveError(
            Message(
                "%(name)s is not a whole Whisper model: %(cause)s",
                name=name,
                cause=f"{type(error).__name__}: {error}",
            )
        ) from None
    return target
