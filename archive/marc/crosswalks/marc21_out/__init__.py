"""One of our records as MARC 21 with RDA, without ISBD punctuation (leader/18 c).

A field is converted by one of the ``STEPS``, or else by the table of pairs, or else has no home.
"""

from pymarc import Field, Record

from archive.marc.crosswalks.coded_fields import VIDEO_RECORD
from archive.marc.crosswalks.conversion import Step
from archive.marc.crosswalks.marc21.codes import RECORD_TYPES, their_code
from archive.marc.crosswalks.marc21.pairs import PAIRS, Pair
from archive.marc.crosswalks.marc21_out import carriers, control, description, events
from archive.marc.crosswalks.outgoing import Outgoing, names_a_meeting

# The order matters in two places. What an 886 restores is not made again from the carriers, and
# the extent takes its word for the carrier from the 338 that they leave.
STEPS: list[Step[Outgoing]] = [
    Step(control.restore_carried_fields, ours="886", theirs="The field that it holds"),
    Step(control.convert_identity, ours="001, 005; 801", theirs="001, 005; 003, 040"),
    Step(control.convert_general_data, ours="100, 101", theirs="008, 041"),
    Step(
        carriers.convert_carriers,
        ours="115, 126, 195, 307",
        theirs="007, 336, 337, 338, 340, 344, 346, 347",
    ),
    Step(
        description.convert_titles,
        ours="200; 205; 960 $e $f $g; 960 $h $i",
        theirs="245, 246; 250, 500; 490; 500",
    ),
    Step(
        description.convert_publication_and_extent,
        ours="210 $a $c $d; 215, 967 $a; 960 $d, 127",
        theirs="264; 300; 306",
    ),
    Step(description.convert_links, ours="410; 461, 462, 463", theirs="830; 773"),
    Step(
        events.convert_events,
        ours="960 $c, 210 $i $j; 961",
        theirs="033 and 518, for the capture; for each broadcast",
    ),
    Step(
        description.convert_shots,
        ours="968 $a; $c $n; the level, the times and the rest",
        theirs="505 $t; $r; $g",
    ),
    Step(description.convert_rights, ours="963; 965 $a $b", theirs="586; 542 $d, 540 $a"),
    Step(description.convert_classes, ours="690; 960 $a $b", theirs="084 with $2 clc; 655"),
    Step(
        description.convert_names,
        ours="700, 701, 702; 710, 711, 712 with $4",
        theirs="100, 700; 110, 710 with $e and $4, or for a meeting 111, 711 with $j and $4",
    ),
]

# Reversed, so that the first pair for a tag wins.
_PAIRS_BY_OUR_TAG = {pair.our_tag: pair for pair in reversed(PAIRS) if pair.way != "import"}
_MEETING_AS_SUBJECT = next(pair for pair in PAIRS if pair.their_tag == "611")
# The codes that MARC 21 has for leader/05, 06 and 07.
_STATUSES = "acdnp"
_TYPES_OF_RECORD = "acdefgijkmoprt"
_LEVELS = "abcdims"


def to_marc21(conversion: Outgoing) -> Record:
    """Return the record as MARC 21. The conversion's ``homeless`` then says what was left out."""
    for step in STEPS:
        step.run(conversion)
    for field in conversion.unread_fields():
        _convert_by_table(conversion, field)
    return conversion.result(_leader(conversion))


def _leader(conversion: Outgoing) -> str:
    # A status that MARC 21 lacks, such as "o" for a part of an earlier set, becomes "new".
    status = conversion.status if conversion.status in _STATUSES else "n"
    record_type = their_code(RECORD_TYPES, conversion.record_type, default=conversion.record_type)
    record_type = record_type if record_type in _TYPES_OF_RECORD else VIDEO_RECORD
    level = conversion.level if conversion.level in _LEVELS else "m"
    return f"00000{status}{record_type}{level} a22000007c 4500"


def _convert_by_table(conversion: Outgoing, field: Field) -> None:
    pair = _MEETING_AS_SUBJECT if _is_meeting_as_subject(field) else _pair_for(field.tag)
    if pair is None or not conversion.understands(field.tag):
        return
    tag = pair.their_tag
    indicators = pair.their_indicators
    subfields = conversion.read_recoded(field, pair.their_codes)

    if tag.startswith("6") and tag != "653":
        indicators = indicators[0] + _source_indicator(field.get("2", ""))
        subfields = [subfield for subfield in subfields if subfield != ("2", "lc")]
    elif tag == "028" and conversion.record_type == VIDEO_RECORD:
        # The number of a video, not of a sound recording.
        indicators = "42"

    # Their notes cannot repeat $a, though their keywords (653) can.
    if pair.codes == "a:a" and tag != "653":
        separator = " -- " if tag == "505" else " "
        subfields = [("a", separator.join(value for _code, value in subfields))]
    conversion.add(tag, indicators, subfields)


def _is_meeting_as_subject(field: Field) -> bool:
    return field.tag == "601" and names_a_meeting(field)


def _pair_for(our_tag: str) -> Pair | None:
    """A note or a title that has no pair of its own is treated as a general one."""
    if our_tag in _PAIRS_BY_OUR_TAG:
        return _PAIRS_BY_OUR_TAG[our_tag]
    if our_tag.startswith("3"):
        return _PAIRS_BY_OUR_TAG["300"]
    if "500" < our_tag < "546":
        return _PAIRS_BY_OUR_TAG["517"]
    return None


def _source_indicator(source: str) -> str:
    """It says where a subject is from: the Library of Congress, see ``$2``, or not known."""
    if source == "lc":
        return "0"
    return "7" if source else "4"
