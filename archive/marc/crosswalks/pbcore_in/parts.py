"""From PBCore: the parts as segments, scenes and shots, and the program that this is a part of."""

from lxml import etree
from pymarc import Field

from archive.marc.crosswalks.conversion import Subfields, sorted_by_code, subfields_of
from archive.marc.crosswalks.pbcore_in.amounts import is_amount
from archive.marc.crosswalks.pbcore_in.incoming import IncomingPbcore
from archive.marc.crosswalks.pbcore_out.parts import ANNOTATION_TYPES, COVERAGE_TYPES, IS_PART_OF
from archive.marc.crosswalks.times import our_time
from archive.marc.fields.levels import LEVEL_WORDS, join_person, known_level
from archive.marc.fields.links import host_link
from archive.notation.lengths import Span, parse_length, parse_span
from archive.notation.messages import attempt

_CODES_BY_ANNOTATION_TYPE = {name: code for code, name in ANNOTATION_TYPES.items()}
_CODES_BY_COVERAGE_TYPE = {name: code for code, name in COVERAGE_TYPES.items()}
_NOT_REPEATABLE = "lmopstv"


def convert_hosts(conversion: IncomingPbcore) -> None:
    """Add the program that this is a part of, if the relation says where in it.

    Without such times, the whole may as well be a series or a collection.
    """
    for relation in conversion.children("pbcoreRelation"):
        if link := _take_host(conversion, relation):
            conversion.added.append(link)


def _take_host(conversion: IncomingPbcore, relation: etree._Element) -> Field | None:
    kind = relation.find("{*}pbcoreRelationType")
    host = relation.find("{*}pbcoreRelationIdentifier")
    if kind is None or host is None or (kind.text or "").strip() != IS_PART_OF:
        return None
    span = kind.get("annotation", "")
    if not attempt(parse_span, span):
        return None
    conversion.take_element(kind)
    identifier = conversion.take_element(host)
    if host.get("source"):
        return host_link(identifier, host.get("annotation", ""), span)
    return host_link("", identifier, span)


def convert_parts(conversion: IncomingPbcore) -> None:
    """Add a 968 for each part, and for each part of a part. Its ``partType`` gives its level."""
    for part in conversion.root.iter("{*}pbcorePart"):
        # The schema demands an identifier, so its loss is not worth a report.
        conversion.take("pbcoreIdentifier", part)
        level = known_level(part.get("partType", ""))
        subfields = _take_shot(conversion, part, has_level=level is not None)
        if level:
            subfields += [("l", LEVEL_WORDS[level]), *_take_facts(conversion, part)]
        conversion.add("968", "  ", sorted_by_code(_with_repeats_as_notes(subfields)))


def _take_shot(conversion: IncomingPbcore, part: etree._Element, *, has_level: bool) -> Subfields:
    creators = conversion.children("pbcoreCreator", part)
    names = [conversion.take_first("creator", creator) for creator in creators]
    start = attempt(parse_length, part.get("startTime", ""))
    end = attempt(parse_length, part.get("endTime", ""))
    place = part.get("timeAnnotation", "") if has_level else ""
    subfields = [
        ("a", " ".join(conversion.take_texts("pbcoreTitle", part))),
        ("c", "; ".join(names)),
        ("d", str(Span(start, end, place)) if start else ""),
        *subfields_of("f", conversion.take_texts("pbcoreDescription", part)),
    ]
    codes = {"Duration": "e", **(_CODES_BY_ANNOTATION_TYPE if has_level else {})}
    for text, element in conversion.take("pbcoreAnnotation", part):
        if not is_amount(element):
            subfields.append((codes.get(element.get("annotationType", ""), "g"), text))
    return subfields


def _take_facts(conversion: IncomingPbcore, part: etree._Element) -> Subfields:
    """Return the keywords, places, dates and people of a part."""
    subfields = subfields_of("k", conversion.take_texts("pbcoreSubject", part))
    for coverage in conversion.children("pbcoreCoverage", part):
        text = conversion.take_first("coverage", coverage)
        code = _CODES_BY_COVERAGE_TYPE.get(conversion.take_first("coverageType", coverage), "k")
        subfields.append((code, our_time(text) if code == "t" else text))
    for contributor in conversion.children("pbcoreContributor", part):
        if name := conversion.take_first("contributor", contributor):
            roles = conversion.take_texts("contributorRole", contributor) or [""]
            subfields += [("n", join_person(name, role)) for role in roles]
    return subfields


def _with_repeats_as_notes(subfields: Subfields) -> Subfields:
    """A 968 has one place, one date and so on. Any further one becomes a note."""
    seen = set()
    kept = []
    for code, value in subfields:
        kept.append(("g" if code in _NOT_REPEATABLE and code in seen else code, value))
        seen.add(code)
    return kept
