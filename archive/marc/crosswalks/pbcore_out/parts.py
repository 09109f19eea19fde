"""To PBCore: the segments, scenes and shots as parts, and the program that this is a part of."""

from lxml import etree
from pymarc import Field

from archive.marc.crosswalks.conversion import first_of
from archive.marc.crosswalks.levels import extent_of, has_our_subfields
from archive.marc.crosswalks.pbcore_out.description import add_name
from archive.marc.crosswalks.pbcore_out.outgoing import OutgoingPbcore
from archive.marc.crosswalks.times import iso_time
from archive.marc.fields.levels import known_level, level_of, parents_of, split_person
from archive.marc.fields.links import read_link
from archive.notation.lengths import parse_span
from archive.notation.messages import attempt

IS_PART_OF = "Is Part Of"
# For each subfield of 968 that PBCore has no element for.
ANNOTATION_TYPES = {
    "b": "Material",
    "s": "Shot Size",
    "m": "Camera Motion",
    "v": "Camera Angle",
    "o": "Natural Sound",
}
COVERAGE_TYPES = {"p": "Spatial", "t": "Temporal"}


def convert_hosts(conversion: OutgoingPbcore) -> None:
    """Add the program that this one was a segment of, with its title and the times within it."""
    for field in conversion.fields("463"):
        number, title, span = (read_link(field, code).strip() for code in "0tv")
        if not (number or title):
            continue
        conversion.mark_read(field, "atv")
        relation = conversion.add_element("pbcoreRelation")
        conversion.add_text("pbcoreRelationType", IS_PART_OF, relation, annotation=span)
        # Without a source, the identifier is only a title.
        known_by = {"source": conversion.agency, "annotation": title} if number else {}
        conversion.add_text("pbcoreRelationIdentifier", number or title, relation, **known_by)


def convert_parts(conversion: OutgoingPbcore) -> None:
    """Add a part for each 968, within the part whose times enclose it.

    Each is identified by the record's number and its own place in the list.
    """
    fields = conversion.fields("968")
    number = conversion.read_control("001") if fields else ""
    parts = [
        _add_part(conversion, field, f"{number}/{place}") for place, field in enumerate(fields, 1)
    ]
    parents = parents_of([extent_of(field) for field in fields])
    for part, parent in zip(parts, parents, strict=True):
        if parent is not None:
            parts[parent].append(part)


def _add_part(conversion: OutgoingPbcore, field: Field, identifier: str) -> etree._Element:
    """Add the part under the root, with its elements in the schema's order."""
    has_level = has_our_subfields(field)
    remarks = conversion.read_values(field, "g" if has_level else "bg")
    attributes = {}
    if span := attempt(parse_span, conversion.read_text(field, "d")):
        attributes["startTime"] = str(span.start)
        attributes["endTime"] = str(span.end) if span.end else ""
        attributes["timeAnnotation"] = span.place if has_level else ""
    else:
        # Times that cannot be read are kept as they are written.
        remarks += conversion.read_values(field, "d")
    if has_level:
        levels = conversion.read_values(field, "l")
        attributes["partType"] = level_of(first_of(levels)).title()
        remarks += [text for text in levels if not known_level(text)]
    part = conversion.add_element("pbcorePart", None, **attributes)

    conversion.add_text("pbcoreIdentifier", identifier, part, source=conversion.agency)
    # The schema demands a title and a description, even empty ones.
    conversion.add_element("pbcoreTitle", part).text = conversion.read_text(field, "a")
    for keyword in conversion.read_values(field, "k"):
        conversion.add_text("pbcoreSubject", keyword, part, subjectType="Keyword")
    for text in conversion.read_values(field, "f") or [""]:
        conversion.add_element("pbcoreDescription", part).text = text
    _add_coverage(conversion, field, part)
    _add_people(conversion, field, part)

    for remark in remarks:
        conversion.add_text("pbcoreAnnotation", remark, part)
    length = conversion.read_text(field, "e")
    conversion.add_text("pbcoreAnnotation", length, part, annotationType="Duration")
    if has_level:
        for code, text in conversion.read_subfields(field, ANNOTATION_TYPES):
            kind = ANNOTATION_TYPES[code]
            conversion.add_text("pbcoreAnnotation", text, part, annotationType=kind)
    return part


def _add_coverage(conversion: OutgoingPbcore, field: Field, part: etree._Element) -> None:
    for code, text in conversion.read_subfields(field, COVERAGE_TYPES):
        coverage = conversion.add_element("pbcoreCoverage", part)
        conversion.add_text("coverage", iso_time(text) if code == "t" else text, coverage)
        conversion.add_text("coverageType", COVERAGE_TYPES[code], coverage)


def _add_people(conversion: OutgoingPbcore, field: Field, part: etree._Element) -> None:
    if responsible := conversion.read_text(field, "c"):
        add_name(conversion, "creator", responsible, [], part)
    for text in conversion.read_values(field, "n"):
        name, role = split_person(text)
        # The schema allows no role without a name.
        add_name(conversion, "contributor", name or text, [role] if name else [], part)
