"""A MARC 21 record as one of ours.

A field is converted by one of the ``STEPS``, or else by the table of pairs. A field with no home
in either is carried in an 886.
"""

from typing import NamedTuple

from pymarc import Field, Record

from archive.marc.crosswalks.coded_fields import our_leader
from archive.marc.crosswalks.conversion import Step
from archive.marc.crosswalks.marc21.carrying import as_886
from archive.marc.crosswalks.marc21.pairs import PAIRS, Pair
from archive.marc.crosswalks.marc21_in import carriers, contents, description, events
from archive.marc.crosswalks.marc21_in.incoming import IncomingMarc21

# The length comes before the carriers, which state it too.
STEPS: list[Step[IncomingMarc21]] = [
    Step(description.convert_identity, ours="001, 005; 801", theirs="001, 005; 003, 040"),
    Step(description.convert_general_data, ours="100, 101", theirs="008, 040 $b, 041"),
    Step(description.convert_title, ours="200; 517", theirs="245; its 880 in another script"),
    Step(description.convert_publication, ours="210 $a $c $d", theirs="264, 260"),
    Step(carriers.convert_extent, ours="215; 967", theirs="300; 300 $e"),
    Step(carriers.convert_length, ours="960 $d", theirs="306, else 300 $a, else 008/18-20"),
    Step(carriers.convert_carriers, ours="115, 126, 195, 307", theirs="007, 336, 337, 338, 346"),
    Step(
        events.convert_events,
        ours="960 $c, 210 $i $j; 961; 300",
        theirs="033, 518 $o $d $p; the same for a broadcast; 518 $a",
    ),
    Step(contents.convert_contents, ours="968 $a $c $d $e $g; for a book, 327", theirs="505"),
    Step(contents.convert_hosts, ours="463", theirs="773 with times in $g, if leader/07 is a"),
    Step(description.convert_rights, ours="963; 965 $a $b", theirs="586; 542 $d, 540 $a"),
    Step(description.convert_classes, ours="690", theirs="084 with $2 clc"),
    Step(
        description.convert_names,
        ours="700, 701; 710, 711 with $4",
        theirs="100, 700; 110, 111, 710, 711 with $e or $4",
    ),
]


class Converted(NamedTuple):
    """One of our records, and the names of what had no home in it, such as ``382`` or ``245$k``."""

    record: Record
    homeless: list[str]


def from_marc21(source: Record) -> Converted:
    """Convert a MARC 21 record, which is itself left as it is."""
    conversion = IncomingMarc21(source)
    for step in STEPS:
        step.run(conversion)
    conversion.add("210", "  ", conversion.for_210)
    if conversion.extended:
        conversion.add("960", "  ", sorted(conversion.for_960))

    for field in conversion.unread_fields():
        _convert_by_table(conversion, field)
    for field in conversion.unread_fields():
        conversion.added.append(as_886(field))

    leader = our_leader(conversion.status, conversion.our_type, conversion.level)
    return Converted(conversion.result(leader), conversion.homeless())


def _convert_by_table(conversion: IncomingMarc21, field: Field) -> None:
    pair = _pair_for(field, extended=conversion.extended)
    if pair is None or not _says_something(field, pair):
        return
    if pair.is_prose:
        subfields = conversion.read_recoded(field, pair.our_codes)
    else:
        subfields = conversion.read_unpunctuated(field, pair.our_codes)
    # Their indicator says that a subject is from the Library of Congress, where we use $2.
    if field.tag.startswith("65") and field.indicator2 == "0":
        subfields.append(("2", "lc"))
    conversion.add(pair.our_tag, pair.our_indicators, subfields)


def _pair_for(field: Field, *, extended: bool) -> Pair | None:
    if field.control_field:
        return None
    for pair in PAIRS:
        # Only the Nanjing format has the ISRC in 015. The next pair puts it in 016.
        if pair.way == "export" or (pair.our_tag == "015" and not extended):
            continue
        if pair.fits(field):
            return pair
    return None


def _says_something(field: Field, pair: Pair) -> bool:
    """Return whether the pair would carry over more of the field than its source, ``$2``."""
    return any(
        code in pair.our_codes and code != "2" and value.strip() for code, value in field.subfields
    )
