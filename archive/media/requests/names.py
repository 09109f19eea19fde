"""File names that Windows, macOS and Linux all accept, and that an EDL can hold."""

import re
import unicodedata

# Windows forbids most of these. Editing systems misread % and # in a path.
_UNSAFE = re.compile(r'[<>:"/\\|?*%#\s]+')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[\d¹²³])(\..*)?", re.IGNORECASE)
# A whole path may have only 260 characters on Windows, and a name 255 bytes elsewhere.
_LONGEST = 50


def safe_stem(text: str) -> str:
    """Return the text as the part of a file name before its extension. It is never empty.

    >>> safe_stem('白鹭: "起飞"?')
    '白鹭_起飞'
    """
    composed = unicodedata.normalize("NFC", text)
    printable = "".join(character if character.isprintable() else " " for character in composed)
    stem = _UNSAFE.sub("_", printable)[:_LONGEST].strip("._")
    return f"_{stem}" if not stem or _DEVICE.fullmatch(stem) else stem
