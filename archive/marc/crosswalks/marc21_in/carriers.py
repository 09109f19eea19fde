"""From MARC 21: the extent, the length, and the tapes, films and discs."""

import re

from archive.marc.crosswalks.coded_fields import (
    FILM,
    NOT_CODED,
    VIDEO,
    VIDEO_RECORD,
    In115,
    add_carrier,
)
from archive.marc.crosswalks.conversion import first_of, unmarked_values
from archive.marc.crosswalks.marc21.codes import (
    FILM_POSITIONS,
    SOUND_FORMS,
    STANDARDS,
    VIDEO_FORMATS,
    VIDEO_POSITIONS,
    In007,
    In008,
)
from archive.marc.crosswalks.marc21_in.incoming import IncomingMarc21, unpunctuated
from archive.marc.crosswalks.times import minutes_of
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import attempt

# Their subfield code and ours: the extent, other details, and the size.
_EXTENT_CODES = {"a": "a", "b": "c", "c": "d"}
_RUNNING_TIME = re.compile(
    r"(?<!\d)(?:\d+:\d\d(?::\d\d)?"
    r"|(?:\d+(?:\.\d+)? ?(?:hours?|hrs?|minutes?|mins?|seconds?|secs?|小时|分钟|分|秒)\.?,? ?)+)"
)
_COUNT_OF_CARRIERS = re.compile(r"([1-9]\d{0,2})(?!\d)")
_EACH = re.compile(r"\beach\b|每")
# As in "1,140 min.", "1.140 min." and "1 140 min.", but not in the list "120,140 min.".
_THOUSANDS = re.compile(r"(?<![\d.,])([1-9]\d?)[,.'’\s](\d{3})(?= ?(?:min|sec|分|秒))")
# As in "1,5 hr.", and "1 1/2 hr." or "1½ hr.".
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d ?h)")
_FRACTION = re.compile(r"(?<![\d/])(?:(\d{1,4}) )?([1-3])[/⁄]([2-4])(?!\d)")
_FRACTION_SIGNS = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4"})
# By our code in 115: the word for that form in 338, as in "videocassette".
_VIDEO_FORM_WORDS = {"c": "cassette", "a": "cartridge", "b": "disc", "d": "reel"}
_OUR_CARRIER_TAGS = ("115", "126", "195")
_LENGTH_OF_007 = 9
_LENGTH_OF_126 = 15


def convert_extent(conversion: IncomingMarc21) -> None:
    """Add the physical description, and apart from it any accompanying material."""
    attachment_tag = "967" if conversion.extended else "307"
    for field in conversion.fields("300"):
        conversion.add("215", "  ", conversion.read_unpunctuated(field, _EXTENT_CODES))
        for attachment in conversion.read_values(field, "e"):
            conversion.add(attachment_tag, "  ", [("a", unpunctuated(attachment))])


def convert_length(conversion: IncomingMarc21) -> None:
    """Put the length in 960, and note its ``minutes`` for the carriers."""
    if not conversion.extended:
        return
    length = _playing_time(conversion) or _length_in_extent(conversion) or _coded_length(conversion)
    if length is None or not length.seconds:
        return
    conversion.minutes = minutes_of(length)
    # "45 min." must not come to look exact to the second.
    is_in_minutes = length.resolution >= 60
    conversion.for_960.append(("d", f"{conversion.minutes}分" if is_in_minutes else str(length)))


def _playing_time(conversion: IncomingMarc21) -> Length | None:
    """Return the sum of the times in 306, which has one for each part."""
    parts = [attempt(parse_length, text) for text in conversion.read_all("306", "a")]
    seconds = [part.seconds for part in parts if part]
    return Length(sum(seconds)) if seconds else None


def _length_in_extent(conversion: IncomingMarc21) -> Length | None:
    """Return the length in a text such as ``1 audio disc (1 hr., 2 min.)``.

    Those of ``2 discs (60:44 ; 72:02)`` and of ``6 discs (42 min. each)`` are added up.
    """
    extent = conversion.read_first("300", "a")
    in_brackets = _with_plain_numbers(" ".join(re.findall(r"\(.*", extent)))
    running_times = [_RUNNING_TIME.search(part) for part in in_brackets.split(";")]
    read = [attempt(parse_length, found[0]) for found in running_times if found]
    lengths = [length for length in read if length]
    if not lengths:
        return None
    counted = _COUNT_OF_CARRIERS.match(extent)
    count = int(counted[1]) if counted else 1
    if len(lengths) == 1 and _EACH.search(in_brackets):
        lengths *= count
    if len(lengths) == 1 or len(lengths) != count:
        return lengths[0]
    resolution = min(length.resolution for length in lengths)
    return Length(sum(length.seconds for length in lengths), resolution=resolution)


def _with_plain_numbers(text: str) -> str:
    """Return the text with ``1140`` for ``1,140``, and ``1.5`` for ``1,5`` and ``1 1/2``."""
    text = _DECIMAL_COMMA.sub(".", _THOUSANDS.sub(r"\1\2", text))
    return _FRACTION.sub(_as_decimal, text.translate(_FRACTION_SIGNS).replace("  ", " "))


def _as_decimal(fraction: re.Match[str]) -> str:
    whole, numerator, denominator = fraction.groups()
    return f"{int(whole or 0) + int(numerator) / int(denominator):.6f}"


def _coded_length(conversion: IncomingMarc21) -> Length | None:
    minutes = conversion.coded_008[In008.MINUTES]
    if conversion.our_type == VIDEO_RECORD and minutes.isdecimal():
        return parse_length(f"{minutes}min")
    return None


def convert_carriers(conversion: IncomingMarc21) -> None:
    """Add a carrier for each 007, or else the one that the RDA fields describe in words."""
    video_details = conversion.fields("346")
    standard = _code_named_in(" ".join(unmarked_values(video_details, "b")), STANDARDS)
    # Each 007 of a video or film uses up one of these, in turn.
    format_names = unmarked_values(video_details, "a")

    for field in conversion.fields("007"):
        coded = (field.data or "").ljust(_LENGTH_OF_007, NOT_CODED)
        category = coded[In007.CATEGORY]
        form = coded[In007.FORM]
        if category in "vm" and form != "z":
            _add_video_or_film(conversion, coded, format_names, standard)
            conversion.mark_read(field)
        elif category == "s" and form in SOUND_FORMS:
            _add_sound_carrier(conversion, coded)
            conversion.mark_read(field)

    if not conversion.has_added(*_OUR_CARRIER_TAGS):
        _add_carrier_from_words(conversion, format_names, standard)

    if conversion.has_added(*_OUR_CARRIER_TAGS):
        # Export makes these again from the carrier, as it then is.
        for field in conversion.fields("336", "337", "338", "346"):
            conversion.mark_read(field, "ab")


def _add_video_or_film(
    conversion: IncomingMarc21, coded_007: str, format_names: list[str], standard: str
) -> None:
    if format_names:
        name = format_names.pop(0)
    else:
        name = VIDEO_FORMATS.get(coded_007[In007.VIDEO_FORMAT], "")

    is_film = coded_007[In007.CATEGORY] == "m"
    positions = FILM_POSITIONS if is_film else VIDEO_POSITIONS
    codes = {In115.STANDARD: standard}
    for position in positions:
        codes[position.in_115] = position.our_codes.get(coded_007[position.in_007], NOT_CODED)

    if is_film:
        add_carrier(conversion, FILM, "", conversion.minutes, codes)
    else:
        add_carrier(conversion, VIDEO, name, conversion.minutes, codes)


def _add_sound_carrier(conversion: IncomingMarc21, coded_007: str) -> None:
    form = SOUND_FORMS[coded_007[In007.FORM]]
    conversion.add("126", "  ", [("a", form.ljust(_LENGTH_OF_126, NOT_CODED))])
    if coded_007[In007.SPEED] == "f":
        add_carrier(conversion, material="", name="CD", minutes=conversion.minutes, codes={})


def _add_carrier_from_words(
    conversion: IncomingMarc21, format_names: list[str], standard: str
) -> None:
    carrier_types = " ".join(unmarked_values(conversion.fields("338"), "a"))
    if format_names:
        name = format_names[0]
    elif "videodisc" in carrier_types:
        # A disc's format is in 347, among the details of digital files.
        name = first_of(unmarked_values(conversion.fields("347"), "b"))
    elif "video" in carrier_types:
        name = ""
    else:
        return
    form = _code_named_in(carrier_types, _VIDEO_FORM_WORDS)
    codes = {In115.VIDEO_FORM: form, In115.STANDARD: standard}
    add_carrier(conversion, VIDEO, name, conversion.minutes, codes)


def _code_named_in(text: str, words_by_code: dict[str, str]) -> str:
    """Return the first code whose word occurs in the text."""
    for code, word in words_by_code.items():
        if word in text:
            return code
    return NOT_CODED
