"""The coded fields that every incoming conversion has to write."""

from archive.marc.codes import VIDEO_FORMATS
from archive.marc.crosswalks.conversion import Conversion
from archive.marc.crosswalks.facts import DISC_TYPES, coded_115
from archive.notation.folding import name_key

_DISCS = {name_key(name): code for code, name in DISC_TYPES.items()}
_DISCS |= {"dvdvideo": "d", "bluray": "b", "blu-ray": "b", "dvd-video": "d", "laserdisc": "l"}
_STANDARD = {name_key(name): code for code, name in VIDEO_FORMATS.items()}


def our_leader(status: str, kind: str, level: str) -> str:
    status, level = status if status in "ncdp" else "c", level if level in "masc" else "m"
    return f"00000{status}{kind}{level}0 2200000   450 "


def general_data(entered: str, date_type: str, dates: str, language: str) -> str:
    """100 $a. It never holds today's date, so that a record converts alike on any day."""
    script = "ea" if language == "chi" else "ba"
    return f"{entered:8}{date_type}{dates:8}u  u0{language[:3]:3}y50      {script}"


def add_carrier(c: Conversion, material: str, name: str, minutes: int, **positions: str) -> None:
    """A 195 for a disc, and unless ``material`` is empty a 115, with a 307 to name its format."""
    if disc := _DISCS.get(name_key(name)):
        length = f"{minutes:03}" if 0 < minutes < 1000 else "   "
        c.add("195", "  ", [("a", f"{disc}{length}{positions.get('at4', '|')}|    ||||||")])
    code = _STANDARD.get(name_key(name), "z" if name else "u")
    if material and not (disc and code == "z"):
        code = "x" if material == "a" else code
        c.add("115", "  ", [("a", coded_115(material, minutes, **positions, at16=code))])
        c.add("307", "  ", [("a", name if code == "z" else "")])
