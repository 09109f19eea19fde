"""One field as a line of text: our own spelling out, every catalog's spelling in.

Ours is ``200 1#$a题名$f某人``: the tag, the indicators with ``#`` for a blank, and each subfield
after a ``$``. A character that would be misread is escaped, as ``{dollar}`` or ``{U+0020}``.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pymarc import Field, Record

from archive.marc.dialects import is_marc21
from archive.marc.records import indicators_of

# Fields of fixed positions, where "#" stands for a blank.
CODED_TAGS = frozenset(
    ("100", "105", "106", "110", "115", "116", "117", "120", "121", "125", "126", "130", "135",
     "140", "141", "195")
)  # fmt: skip
LEADER_TAGS = ("LDR", "000", "HEA")
# Turns each way of writing a blank into a space.
BLANKS = str.maketrans("#＃-_^\\\u00a0\u3000", "        ")

# In order of trust: "|" is also an indicator, and "@" an ordinary character.
_DELIMITERS = (r"\$\$", "[$＄]", "ǂ", "‡", "■", "▼", "\x1f", "@", r"\|")
_ESCAPE = r"\{U\+[0-9A-F]{4}\}"
_CODE = f"[0-9A-Za-z]|{_ESCAPE}"
_INDICATOR = rf"(?:[0-9a-z #＃_^\\|\t\u00a0\u3000-]|{_ESCAPE})"
# For each delimiter, a pattern for the indicators before its first use, and one to split by.
# Text that is copied from a printed table has long runs of spaces there.
_LAYOUTS = [
    (re.compile(f"({_INDICATOR}{{0,60}}?){mark}(?:{_CODE})"), re.compile(f"{mark}({_CODE})"))
    for mark in _DELIMITERS
]
_NAMED = {"dollar": "$", "lcub": "{", "rcub": "}", "bsol": "\\"}
_ANY_ESCAPE = re.compile(r"\{(?:(dollar|lcub|rcub|bsol)|U\+([0-9A-F]{4}))\}")
# In a value: what opens a subfield or an escape, ends the line, or would be stripped.
_TO_ESCAPE = re.compile(r"[$＄{\r\n\ufeff]|^\s|\s\Z")
# "US$100", or "$20.00" with no word after it, in a field of prices or notes.
_PRICE_TAG = re.compile(r"01\d|30\d|33\d|96\d")
_DOLLARS = re.compile(r"(?<=US|HK|NT)\$(?=\d)|(?<=.)\$(?=\d[\d.,]*(?![\w:-]| +\w))", re.A)
# Chinese typesetting puts a space between a code and a Chinese character.
_SPACE_BEFORE_HANZI = re.compile("^ (?=[㐀-鿿])")


@dataclass(slots=True)
class Line:
    """A data field as read. ``loose`` is text that no subfield code introduces."""

    indicators: str = "  "
    subfields: list[tuple[str, str]] = field(default_factory=list)
    loose: str = ""


class _Layout(NamedTuple):
    """What stands between a line's tag and its first subfield, and what parts the subfields."""

    head: str
    delimiter: re.Pattern[str]


# Reading.


def unescape(text: str) -> str:
    """Return the text with each escape replaced by its character.

    >>> unescape("US{dollar}12{U+0021}")
    'US$12!'
    """
    return _ANY_ESCAPE.sub(_escaped_character, text)


def _escaped_character(escape: re.Match[str]) -> str:
    name, code_point = escape.groups()
    return _NAMED[name] if name else chr(int(code_point, 16))


def has_subfields(rest: str) -> bool:
    """Return whether what follows a tag is indicators and subfields, in any known spelling."""
    return _find_layout(rest) is not None


def _find_layout(rest: str) -> _Layout | None:
    for start, delimiter in _LAYOUTS:
        match = start.match(rest)
        if not match:
            continue
        head = match[1]
        # In "|a $5", the "|a" is not a pair of indicators but the first subfield.
        if len(unescape("".join(head.split()))) <= 2 and not re.search(r"\|[a-z] ", head):
            return _Layout(head, delimiter)
    return None


def parse_data(tag: str, rest: str, *, coded: bool) -> Line:
    """Return the data field whose line has ``rest`` after the tag.

    ``coded`` says that $a and $b hold fixed positions, where ``#`` and the like mean a blank.
    """
    layout = _find_layout(rest)
    if layout is None:
        has_only_indicators = re.fullmatch(rf" (?:[0-9#|]|{_ESCAPE}){{2}}", rest)
        if has_only_indicators:
            return Line(_indicators(rest))
        return Line(loose=unescape(rest.strip()))

    body = rest.removeprefix(layout.head)
    if _PRICE_TAG.fullmatch(tag):
        body = _DOLLARS.sub("{dollar}", body)
    codes_and_values = layout.delimiter.split(body)[1:]
    codes, values = codes_and_values[::2], codes_and_values[1::2]
    # OPACs and yaz put a space on both sides of each code.
    if all(value[:1].isspace() or not value for value in values):
        values = [value.strip() for value in values]

    subfields = []
    for code, value in zip(map(unescape, codes), values, strict=True):
        if coded and code in "ab":
            value = value.translate(BLANKS)
        elif _embeds_data_field(tag, code, value):
            embedded_tag, indicators = value[:3], value[3:]
            value = embedded_tag + indicators.translate(BLANKS).ljust(2)
        subfields.append((code, unescape(_SPACE_BEFORE_HANZI.sub("", value))))
    return Line(_indicators(layout.head), subfields)


def _embeds_data_field(tag: str, code: str, value: str) -> bool:
    """Return whether this is the ``$12001#`` of a link field: a tag and its indicators."""
    return code == "1" and tag[0] == "4" and bool(re.fullmatch(r"[1-9]\d\d.{0,2}", value))


def _indicators(head: str) -> str:
    """Return the two indicators in ``head``, where a space may be a blank or mere layout."""
    # A token is a character or an escape.
    tokens = re.findall(f"{_ESCAPE}|.", head)
    if "\t" in tokens:
        # In a table, the indicators stand either in the tag's cell or after it.
        tab = tokens.index("\t")
        if "".join(tokens[:tab]).strip():
            tokens = tokens[:tab]
        else:
            tokens = [token for token in tokens[tab:] if token != "\t"]

    visible = [token for token in tokens if not token.isspace()]
    if len(visible) == 2:
        tokens = visible
    elif len(tokens) > 2 and tokens[0].isspace():
        # The first space only parts the tag from the indicators.
        tokens = tokens[1:]

    indicators = ""
    for token in tokens[:2]:
        is_escape = len(token) > 1
        indicators += unescape(token) if is_escape else token.translate(BLANKS)
    return indicators.ljust(2)


# Writing.


def format_text(record: Record) -> str:
    """Return the record as lines such as ``200 1#$a题名``, each ending in a newline."""
    cnmarc = not is_marc21(record)
    lines = [f"LDR {_show_blanks(str(record.leader))}"]
    lines += [format_field(field, cnmarc=cnmarc) for field in record.fields]
    return "\n".join(lines) + "\n"


def format_field(field: Field, *, cnmarc: bool = True) -> str:
    """Return the field as one line, without a newline, that reads back as exactly this field.

    ``cnmarc`` is false for a field of MARC 21, where the ``CODED_TAGS`` hold ordinary text.
    """
    tag = _escape_all_but("0-9A-Z", field.tag)
    if field.tag in LEADER_TAGS:
        # A field with such a tag must not read back as the leader.
        tag = _escape_character(tag[0]) + tag[1:]
    if field.control_field:
        return f"{tag} {_escape(field.data or '')}".rstrip()

    # Without a "$" after it, a "|" could be taken for the delimiter.
    plain_indicators = "0-9 |" if field.subfields else "0-9 "
    indicators = _escape_all_but(plain_indicators, indicators_of(field)).replace(" ", "#")
    # Where prices may stand, a subfield named by a digit could be taken for an amount of dollars.
    plain_codes = "A-Za-z" if _PRICE_TAG.fullmatch(field.tag) else "0-9A-Za-z"
    coded = cnmarc and field.tag in CODED_TAGS

    line = f"{tag} {indicators}"
    for code, value in field.subfields:
        line += "$" + _escape_all_but(plain_codes, code)
        line += _format_value(field.tag, code, value, coded=coded)
    return line


def _format_value(tag: str, code: str, value: str, *, coded: bool) -> str:
    if coded and code in "ab":
        return _show_blanks(value)
    if not _embeds_data_field(tag, code, value):
        return _escape(value)
    if re.fullmatch(r"\d{3}[0-9 |]{2}", value):
        return _show_blanks(value)
    # ``parse_data`` would mend these odd indicators, so the escape hides the embedded tag from it.
    return _escape_character(value[0]) + _escape(value[1:])


def _show_blanks(text: str) -> str:
    """Write each space as ``#``, and escape any other character that would read back as one."""
    shown = ""
    for character in text:
        if character == " ":
            shown += "#"
        elif ord(character) in BLANKS:
            shown += _escape_character(character)
        else:
            shown += _escape(character)
    return shown


def _escape(text: str) -> str:
    return _TO_ESCAPE.sub(lambda match: _escape_character(match[0]), text)


def _escape_all_but(allowed: str, text: str) -> str:
    """Escape each character that is not in ``allowed``, which is the inside of a regex class."""
    return re.sub(f"[^{allowed}]", lambda match: _escape_by_number(match[0]), text)


def _escape_character(character: str) -> str:
    if character == "$":
        return "{dollar}"
    if character == "{":
        return "{lcub}"
    return _escape_by_number(character)


def _escape_by_number(character: str) -> str:
    return f"{{U+{ord(character):04X}}}"
