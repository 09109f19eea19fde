"""Reading a file of PBCore descriptions as our records.

As with MARC XML, each is cut from the file before it is parsed, so no DTD reaches the parser.
"""

import re
from collections.abc import Iterable, Iterator

from lxml import etree

from archive.marc.crosswalks.coded_fields import our_leader
from archive.marc.crosswalks.conversion import Step, sorted_by_code
from archive.marc.crosswalks.pbcore_in import description, instantiations, parts
from archive.marc.crosswalks.pbcore_in.incoming import IncomingPbcore
from archive.marc.crosswalks.pbcore_out.outgoing import NAMESPACE, new_description
from archive.marc.encodings.detection import Decoder
from archive.marc.formats.marcxml import parse_fragment
from archive.marc.formats.streams import cut_at_openings, unfinished
from archive.marc.problems import RecordError
from archive.marc.received import Received, at_line
from archive.notation.messages import Message

OPENING = re.compile(rb"<(?:[\w.-]+:)?pbcoreDescriptionDocument[\s>]")
_CLOSING = re.compile(rb"</(?:[\w.-]+:)?pbcoreDescriptionDocument\s*>")
# What ``parse_fragment`` binds a prefix to, if its declaration was left behind in the file.
_STAND_IN_NAMESPACE = "urn:x"

STEPS: list[Step[IncomingPbcore]] = [
    Step(
        description.convert_identifiers,
        ours="001 and 801 $b; 010, 015, 035",
        theirs="The first pbcoreIdentifier and its source; the others",
    ),
    Step(
        description.convert_titles,
        ours="200; 225; 517; 960 $i",
        theirs="pbcoreTitle, by its titleType",
    ),
    Step(
        description.convert_dates,
        ours="961; 210 $d; 960 $c; 100",
        theirs="pbcoreAssetDate: broadcast; published or issued; any other",
    ),
    Step(
        instantiations.convert_instantiations,
        ours="115, 195, 307; 205; 905; 960 $d; 101",
        theirs="pbcoreInstantiation",
    ),
    Step(
        description.convert_content,
        ours="330; 606; 608; 210 $i; 333",
        theirs="pbcoreDescription; Subject; Genre; Coverage; Audience",
    ),
    Step(
        description.convert_names_and_rights,
        ours="701; 702; 210 $c; 965 $a $b; 965 $c",
        theirs="pbcoreCreator; Contributor; Publisher; RightsSummary; "
        "an annotation or extension that is named as money",
    ),
    Step(
        description.convert_annotations,
        ours="300; 304; 963; 967",
        theirs="pbcoreAnnotation: any; Credits; Award; Attachment",
    ),
    Step(parts.convert_hosts, ours="463", theirs="pbcoreRelation: Is Part Of, with times"),
    Step(
        parts.convert_parts,
        ours="968; $l; $k $p $t $n $s $m $v $o",
        theirs="pbcorePart; its partType; as on export, if that is Segment, Scene or Shot",
    ),
]


def read_pbcore(blocks: Iterable[bytes], decoder: Decoder) -> Iterator[Received]:
    """Yield a record for each description in a file. A broken one is yielded as rejected."""
    for position, (line, data) in enumerate(cut_at_openings(blocks, OPENING), 1):
        received = Received(position, at_line(line))
        try:
            closing = _CLOSING.search(data)
            if not closing:
                raise RecordError(unfinished(data))
            text = decoder.decode(data[: closing.end()], received)
            _convert(parse_fragment(text, received)[0], received)
        except RecordError as error:
            received.reject(error)
        yield received


def homeless_in_pbcore(description: etree._Element) -> list[str]:
    """Return the names of the description's elements that an import has no home for."""
    conversion = IncomingPbcore(description)
    for step in STEPS:
        step.run(conversion)
    return conversion.homeless()


def _convert(root: etree._Element, received: Received) -> None:
    conversion = IncomingPbcore(root)
    for step in STEPS:
        step.run(conversion)
    conversion.add("210", "  ", sorted_by_code(conversion.for_210))
    conversion.add("960", "  ", sorted_by_code(conversion.for_960))
    if not conversion.added:
        raise RecordError(Message("The record has no fields."))
    received.note_homeless(conversion.homeless())
    # "Part of a whole", or "monograph".
    level = "a" if conversion.has_added("463") else "m"
    received.record = conversion.result(our_leader("n", conversion.our_type, level))
    received.foreign_form = "pbcore"
    received.foreign_record = _as_document(root)


def _as_document(root: etree._Element) -> str:
    """Return the description as XML that stands alone, in PBCore's namespace. It empties ``root``.

    In the file, the declaration may have stood on the collection, or bound a prefix.
    """
    document = new_description()
    document.text = root.text
    document.extend(root)
    for element in document.iter("{*}*"):
        name = etree.QName(element)
        if name.namespace in (None, _STAND_IN_NAMESPACE):
            element.tag = f"{{{NAMESPACE}}}{name.localname}"
    etree.cleanup_namespaces(document)
    return etree.tostring(document, encoding="unicode")
