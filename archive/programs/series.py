"""461 and 462, generated from the series statement in 225."""

from pymarc import Field, Record

from archive.marc.links import read_link, write_link
from archive.marc.records import insert_field, make_field, remove_field, set_leader

# A link's tag, title and volume.
Link = tuple[str, str, str]


def links_wanted(series: Field | None) -> list[Link]:
    """The set, and its subset if the statement names one. The volume belongs to the lowest."""
    if series is None or not series.get("a", "").strip():
        return []
    title, volume = series["a"].strip(), series.get("v", "").strip()
    subset = (series.get("i") or series.get("h") or "").strip()
    if subset:
        return [("461", title, ""), ("462", subset, volume)]
    return [("461", title, volume)]


def follow_series(record: Record, before: list[Link], after: list[Link]) -> None:
    """Change the links that the old statement gave. Links made by hand stay as they are."""
    old = {tag: (title, volume) for tag, title, volume in before}
    new = {tag: (title, volume) for tag, title, volume in after}
    for tag in ("461", "462"):
        if old.get(tag) == new.get(tag):
            continue
        titles = [link[tag][0] for link in (old, new) if tag in link]
        field = next(
            (f for f in record.get_fields(tag) if read_link(f, "t").strip() in titles), None
        )
        if tag not in new:
            if field is not None:
                remove_field(record, field)
            continue
        if field is None:
            insert_field(record, field := make_field(tag, " 0"))
        for code, value in zip("tv", new[tag], strict=True):
            write_link(field, code, value)
    if bool(before) != bool(after):
        set_leader(record, 8, "2" if record.get_fields("461", "462") else "0")
