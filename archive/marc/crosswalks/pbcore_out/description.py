"""To PBCore: what describes the program itself, whatever it is carried on."""

from lxml import etree

from archive.marc.crosswalks.coded_fields import MUSIC_RECORD, SPEECH_RECORD, VIDEO_RECORD
from archive.marc.crosswalks.conversion import join_stated
from archive.marc.crosswalks.pbcore_out.outgoing import OutgoingPbcore
from archive.marc.crosswalks.times import iso_time
from archive.marc.fields.links import read_link

_ASSET_TYPES = {VIDEO_RECORD: "Program", SPEECH_RECORD: "Sound", MUSIC_RECORD: "Song"}
_IDENTIFIER_SOURCES = {"010": "ISBN", "015": "ISRC", "016": "ISRC", "035": "other"}
_OTHER_TITLE_TAGS = [str(tag) for tag in range(500, 546)]
# The summary and the audience have elements of their own.
_NOTE_TAGS = [str(tag) for tag in range(300, 400) if tag not in (330, 333)]


def convert_type_and_dates(conversion: OutgoingPbcore) -> None:
    """Add the type of asset, and when it was shot, published and aired."""
    conversion.add_text("pbcoreAssetType", _ASSET_TYPES.get(conversion.record_type, ""))
    shot = iso_time(conversion.read_first("960", "c"))
    conversion.add_text("pbcoreAssetDate", shot, dateType="created")
    published = iso_time(conversion.read_first("210", "d"))
    conversion.add_text("pbcoreAssetDate", published, dateType="published")
    for airing in conversion.read_airings():
        time = iso_time(airing.time)
        conversion.add_text(
            "pbcoreAssetDate", time, dateType="broadcast", annotation=airing.channel
        )


def convert_identifiers(conversion: OutgoingPbcore) -> None:
    """Add the record's number first, which is where an import looks for it, and then the others."""
    record_number = conversion.read_control("001")
    conversion.add_text("pbcoreIdentifier", record_number, source=conversion.agency)
    for tag, source in _IDENTIFIER_SOURCES.items():
        for number in conversion.read_all(tag, "a"):
            conversion.add_text("pbcoreIdentifier", number, source=source)


def convert_titles(conversion: OutgoingPbcore) -> None:
    """Add the titles by type, none twice in one type. The schema demands at least one."""
    title, *further_titles = conversion.read_all("200", "a") or ["[…]"]
    alternatives = further_titles + conversion.read_all("200", "d")
    for tag in _OTHER_TITLE_TAGS:
        alternatives += conversion.read_all(tag, "a")

    for field in conversion.fields("461", "462"):
        conversion.mark_read(field, "atv")
    series = conversion.read_all("225", "a")
    series += [read_link(field, "t") for field in conversion.fields("461")]
    series += conversion.read_all("960", "e")

    episode_numbers = conversion.read_all("960", "i")
    episode_numbers += conversion.read_all("200", "h") + conversion.read_all("225", "v")

    titles_by_type = {
        "Title": [title],
        "Subtitle": conversion.read_all("200", "e"),
        "Episode": conversion.read_all("200", "i"),
        "Alternative": alternatives,
        "Series": series,
        "Episode Number": episode_numbers[:1],
    }
    for title_type, texts in titles_by_type.items():
        for text in dict.fromkeys(texts):
            conversion.add_text("pbcoreTitle", text, titleType=title_type)


def convert_content(conversion: OutgoingPbcore) -> None:
    """Add the subjects, keywords, summaries and genres."""
    for field in conversion.fields("600", "601", "602", "605", "606", "607"):
        conversion.add_text("pbcoreSubject", conversion.read_text(field, "axyzj", "--"))
    for keyword in conversion.read_all("610", "a"):
        conversion.add_text("pbcoreSubject", keyword, subjectType="Keyword")
    # The schema demands a description, even an empty one.
    for summary in conversion.read_all("330", "a") or [""]:
        conversion.add_element("pbcoreDescription", descriptionType="Description").text = summary
    for genre in conversion.read_all("960", "ab") + conversion.read_all("608", "a"):
        conversion.add_text("pbcoreGenre", genre)


def convert_coverage(conversion: OutgoingPbcore) -> None:
    """Add the places of shooting, and the audience."""
    for place in conversion.read_all("210", "i"):
        coverage = conversion.add_element("pbcoreCoverage")
        conversion.add_text("coverage", place, coverage)
        conversion.add_text("coverageType", "Spatial", coverage)
    for audience in conversion.read_all("333", "a"):
        conversion.add_text("pbcoreAudienceLevel", audience)


def convert_names(conversion: OutgoingPbcore) -> None:
    """Add the creators, then the contributors, then the publishers."""
    credits = conversion.read_credits()
    for credit in credits:
        if not credit.is_secondary:
            add_name(conversion, "creator", credit.name, credit.roles)
    for credit in credits:
        if credit.is_secondary:
            add_name(conversion, "contributor", credit.name, credit.roles)
    for publisher in conversion.read_all("210", "c"):
        add_name(conversion, "publisher", publisher, roles=[])


def add_name(
    conversion: OutgoingPbcore,
    kind: str,
    name: str,
    roles: list[str],
    under: etree._Element | None = None,
) -> None:
    """Add a ``pbcoreCreator`` with its ``creator`` and each ``creatorRole``, or the like."""
    element = conversion.add_element(f"pbcore{kind.title()}", under)
    conversion.add_text(kind, name, element)
    for role in roles:
        conversion.add_text(f"{kind}Role", role, element)


def convert_rights(conversion: OutgoingPbcore) -> None:
    """Add the copyright holders and the terms of use."""
    for holder in conversion.read_all("965", "a"):
        summary = conversion.add_element("pbcoreRightsSummary")
        conversion.add_text("rightsSummary", holder, summary, annotation="Copyright Holder")
    for statement in conversion.read_all("965", "b"):
        summary = conversion.add_element("pbcoreRightsSummary")
        conversion.add_text("rightsSummary", statement, summary)


def convert_notes(conversion: OutgoingPbcore) -> None:
    """Add the notes, credits, awards and attachments as annotations."""
    texts_by_type = {
        "Note": [conversion.read_text(field, "a") for field in conversion.fields(*_NOTE_TAGS)],
        "Credits": conversion.read_all("200", "fg"),
        "Award": [
            join_stated(" ", [award.name, award.date, award.level])
            for award in conversion.read_awards()
        ],
        "Attachment": [conversion.read_text(field, "abde") for field in conversion.fields("967")],
    }
    for annotation_type, texts in texts_by_type.items():
        for text in texts:
            conversion.add_text("pbcoreAnnotation", text, annotationType=annotation_type)
