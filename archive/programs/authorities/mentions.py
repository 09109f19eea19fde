"""The people whom segments, scenes and shots name (968 ``$n``), and their headings."""

from collections.abc import Iterable, Mapping, Sequence

from archive.jobs.batch_sql import insert_rows
from archive.marc.fields.levels import join_person, split_person
from archive.programs.authorities.headings import link_headings
from archive.programs.blocks.rows import Row
from archive.programs.models import Mention, Program, Shot


def heading_ids_of(names: Iterable[str]) -> dict[str, int]:
    """Return the heading of each person's name. Those that do not exist yet are added."""
    rows = [
        Row(tag="701", name=name, subordinate="", dates="", pinyin="")
        for name in dict.fromkeys(names)
    ]
    link_headings(rows)
    return {row["name"]: row["heading_id"] for row in rows if row["heading_id"]}


def store_mentions(shots_by_program: Mapping[int, Sequence[Row]], *, is_new: bool) -> None:
    """Make each program's mentions those of its rows. A program that ``is_new`` has none yet."""
    named = [
        (program_id, split_person(person)[0])
        for program_id, shots in shots_by_program.items()
        for shot in shots
        for person in shot["people"]
    ]
    if not is_new:
        Mention.objects.filter(program__in=shots_by_program).delete()
    ids = heading_ids_of(name for _program_id, name in named)
    pairs = sorted({(program_id, ids[name]) for program_id, name in named if name in ids})
    insert_rows(Mention, [{"program_id": pk, "heading_id": heading} for pk, heading in pairs])


def renamed_people(program: Program, heading_id: int, new_name: str) -> dict[int, list[str]]:
    """Return the people of each row that names the heading, under its new name, by the row's id."""
    shots = Shot.objects.filter(program=program).values_list("pk", "people")
    people_by_shot = {pk: [split_person(text) for text in people] for pk, people in shots}
    ids = heading_ids_of(name for people in people_by_shot.values() for name, _role in people)
    renamed = {}
    for pk, people in people_by_shot.items():
        names = [new_name if ids.get(name) == heading_id else name for name, _role in people]
        if names != [name for name, _role in people]:
            roles = [role for _name, role in people]
            renamed[pk] = list(map(join_person, names, roles))
    return renamed
