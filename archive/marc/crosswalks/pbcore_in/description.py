"""From PBCore: what describes the program itself, whatever it is carried on."""

from archive.marc.crosswalks.coded_fields import coded_100
from archive.marc.crosswalks.conversion import first_of, subfields_of
from archive.marc.crosswalks.pbcore_in.amounts import is_amount, take_amount
from archive.marc.crosswalks.pbcore_in.incoming import IncomingPbcore
from archive.marc.crosswalks.pbcore_out.outgoing import NO_AGENCY
from archive.marc.crosswalks.times import our_time
from archive.notation.pinyin import has_hanzi

_TAGS_BY_IDENTIFIER_SOURCE = {"ISBN": "010", "ISRC": "015", "OTHER": "035"}
_TAGS_BY_ELEMENT = {
    "pbcoreDescription": "330",
    "pbcoreGenre": "608",
    "pbcoreAssetType": "608",
    "pbcoreAudienceLevel": "333",
    "pbcoreAudienceRating": "333",
}
_TAGS_BY_ANNOTATION_TYPE = {"Note": "300", "Credits": "304", "Award": "963", "Attachment": "967"}
COPYRIGHT_HOLDER = "Copyright Holder"


def convert_identifiers(conversion: IncomingPbcore) -> None:
    """Add the first identifier as the record's number, and the others by their source."""
    for index, (identifier, element) in enumerate(conversion.take("pbcoreIdentifier")):
        source = element.get("source", "")
        if index == 0:
            conversion.add_control("001", identifier)
            conversion.add("801", " 0", [("b", "" if source == NO_AGENCY else source)])
        elif source.upper() in _TAGS_BY_IDENTIFIER_SOURCE:
            conversion.add(_TAGS_BY_IDENTIFIER_SOURCE[source.upper()], "  ", [("a", identifier)])
        else:
            conversion.add("035", "  ", [("a", f"({source}){identifier}")])


def convert_titles(conversion: IncomingPbcore) -> None:
    """Add the titles. Without a title of its own, a program goes by its series or its episode."""
    by_type: dict[str, list[str]] = {}
    for text, element in conversion.take("pbcoreTitle"):
        by_type.setdefault(element.get("titleType", "title").lower(), []).append(text)
    episode_number = first_of(by_type.pop("episode number", []))
    series = by_type.pop("series", [])
    episodes = by_type.pop("episode", [])
    subtitles = by_type.pop("subtitle", [])
    own_titles = by_type.pop("title", []) + by_type.pop("program", [])
    other_titles = []
    for texts in by_type.values():
        other_titles += texts

    main_title = first_of(own_titles + series + episodes + other_titles)
    subfields = [("a", main_title), *subfields_of("e", subtitles), ("h", episode_number)]
    subfields += [("i", episode) for episode in episodes if episode != main_title]
    conversion.add("200", "1 ", subfields)
    conversion.for_960.append(("i", episode_number))
    for text in series:
        conversion.add("225", "2 ", [("a", text), ("v", episode_number)])
    for text in own_titles + other_titles:
        if text != main_title:
            conversion.add("517", "1 ", [("a", text)])


def convert_dates(conversion: IncomingPbcore) -> None:
    """Add the airings, and one date each of publication and shooting. Others become notes."""
    first_aired = ""
    published = ""
    shot = ""
    for text, element in conversion.take("pbcoreAssetDate"):
        date_type = element.get("dateType", "")
        is_airing = "broadcast" in date_type.lower() or "air" in date_type.lower()
        is_publication = date_type.lower() in ("published", "issued")
        time = our_time(text)
        if is_airing:
            _add_airing(conversion, time, channel=element.get("annotation", ""))
            first_aired = first_aired or time
        elif is_publication and not published:
            published = time
        elif not is_publication and not shot:
            shot = time
        else:
            conversion.add("300", "  ", [("a", f"{date_type} {text}".strip())])

    conversion.for_960.append(("c", shot))
    conversion.for_210.append(("d", _year_of(published)))
    years = [_year_of(time) for time in (published, shot, first_aired)]
    _add_general_data(conversion, first_of([year for year in years if year.isdecimal()]))


def _add_airing(conversion: IncomingPbcore, time: str, channel: str) -> None:
    is_rerun = conversion.has_added("961")
    if is_rerun:
        conversion.add("961", "  ", [("d", time), ("e", channel)])
    else:
        conversion.add("961", "  ", [("a", time), ("b", channel)])


def _year_of(time: str) -> str:
    return time[:4]


def _add_general_data(conversion: IncomingPbcore, year: str) -> None:
    language = "chi" if has_hanzi(conversion.take_first("pbcoreTitle")) else "eng"
    # "One year", or "unknown".
    date_type = "d" if year else "u"
    coded = coded_100(entered="", date_type=date_type, dates=year, language=language)
    conversion.add("100", "  ", [("a", coded)])


def convert_content(conversion: IncomingPbcore) -> None:
    """Add the summaries, genres, audiences and subjects, and the places and times covered."""
    for name, tag in _TAGS_BY_ELEMENT.items():
        for text in conversion.take_texts(name):
            conversion.add(tag, "  ", [("a", text)])
    for subject in conversion.take_texts("pbcoreSubject"):
        term, *subdivisions = subject.split("--")
        conversion.add("606", "0 ", [("a", term), *subfields_of("x", subdivisions)])
    for coverage in conversion.children("pbcoreCoverage"):
        covered = conversion.take_first("coverage", coverage)
        if conversion.take_first("coverageType", coverage) == "Spatial":
            conversion.for_210.append(("i", covered))
        else:
            conversion.add("610", "0 ", [("a", covered)])


def convert_names_and_rights(conversion: IncomingPbcore) -> None:
    """Add the names, the amount paid, and the copyright, whose holder may be among the names."""
    holders = []
    for kind in ("creator", "contributor", "publisher"):
        for element in conversion.children(f"pbcore{kind.title()}"):
            name = conversion.take_first(kind, element)
            roles = conversion.take_texts(f"{kind}Role", element)
            _add_name(conversion, kind, name, roles)
            if COPYRIGHT_HOLDER in roles:
                holders.append(name)

    statements = []
    for summary in conversion.children("pbcoreRightsSummary"):
        rights = conversion.take("rightsSummary", summary) + conversion.take("rightsLink", summary)
        for text, element in rights:
            if element.get("annotation") == COPYRIGHT_HOLDER:
                holders.append(text)
            else:
                statements.append(text)
    terms = [("a", "; ".join(holders)), ("b", " ".join(statements))]
    conversion.add("965", "  ", [*terms, ("c", take_amount(conversion))])


def _add_name(conversion: IncomingPbcore, kind: str, name: str, roles: list[str]) -> None:
    if kind == "publisher":
        conversion.for_210.append(("c", name))
        return
    tag = "701" if kind == "creator" else "702"
    is_surname_first = "," in name
    conversion.add(
        tag, " 1" if is_surname_first else " 0", [("a", name), *subfields_of("4", roles)]
    )


def convert_annotations(conversion: IncomingPbcore) -> None:
    """Add the annotations. One of a type that has no field becomes a note that names the type."""
    for text, element in conversion.take("pbcoreAnnotation"):
        if is_amount(element):
            continue
        annotation_type = element.get("annotationType", "Note")
        if annotation_type in _TAGS_BY_ANNOTATION_TYPE:
            conversion.add(_TAGS_BY_ANNOTATION_TYPE[annotation_type], "  ", [("a", text)])
        else:
            conversion.add("300", "  ", [("a", f"{annotation_type}: {text}")])
