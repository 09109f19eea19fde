"""Finding sets, and which episodes each holds and lacks. A withdrawn episode is not held."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count, Exists, F, OuterRef, QuerySet

from archive.notation.episodes import as_ranges
from archive.programs.models import Details, Program, ProgramSet
from archive.programs.search.query import Search

# A larger number is a date or a year, such as issue 20240315, and nothing before it is missing.
LARGEST_COUNTED_EPISODE = 1800


@dataclass(frozen=True)
class Contents:
    """``total`` is what most of its episodes state, and ``held`` how many the catalog has.

    Two versions of one episode count once.
    """

    total: int | None
    held: int
    missing: list[int]

    @property
    def missing_text(self) -> str:
        """The missing episodes for a page, such as ``3–5, 9``."""
        return as_ranges(self.missing)


def find_sets(query: str = "") -> QuerySet[ProgramSet]:
    """Return the sets that hold an episode which the search finds, in no order."""
    if query.strip():
        return ProgramSet.objects.filter(pk__in=Search(query).programs().values("set"))
    held = Program.objects.filter(set=OuterRef("pk"), withdrawn_at=None)
    return ProgramSet.objects.filter(Exists(held))


def episodes_of(program_set: ProgramSet) -> QuerySet[Program]:
    """Return the set's programs in the order of their episodes, without their records."""
    held = program_set.programs.filter(withdrawn_at=None).defer("marc", "original", "warnings")
    return held.order_by(F("episode").asc(nulls_last=True), "pk")


def withdrawn_episodes(program_set: ProgramSet) -> dict[int | None, int]:
    """Return the ids of the withdrawn programs that could be restored, by their episodes."""
    withdrawn = program_set.programs.filter(withdrawn_at__isnull=False, is_vacant=False)
    return dict(withdrawn.values_list("episode", "pk"))


def versions_to_air(program_set: ProgramSet) -> dict[int, Program]:
    """Return one program for each episode number. Of several, ``version_to_air`` chooses."""
    versions = defaultdict(list)
    for program in episodes_of(program_set):
        if program.episode:
            versions[program.episode].append(program)
    return {episode: version_to_air(programs) for episode, programs in versions.items()}


def version_to_air(versions: Iterable[Program]) -> Program:
    """Return the first of an episode's versions that is approved, or else the very first."""
    return min(versions, key=lambda program: (program.verdict != "approved", program.pk))


def contents_of(set_ids: Iterable[int]) -> dict[int, Contents]:
    """Return the contents of each set, by its id. Two queries serve them all."""
    numbers: dict[int, list[int | None]] = {pk: [] for pk in set_ids}
    held = Program.objects.filter(set__in=numbers, withdrawn_at=None)
    for set_id, episode in held.values_list("set", "episode"):
        numbers[set_id].append(episode)

    votes: dict[int, Counter[int]] = defaultdict(Counter)
    stating = Details.objects.filter(program__in=held, episodes_value__gt=0)
    counted = stating.values_list("program__set", "episodes_value").annotate(count=Count("*"))
    for set_id, total, count in counted.order_by("-episodes_value"):
        votes[set_id][total or 0] = count
    return {pk: _contents(numbers[pk], votes[pk]) for pk in numbers}


def _contents(episodes: list[int | None], votes: Counter[int]) -> Contents:
    total = votes.most_common(1)[0][0] if votes else None
    numbered = {episode for episode in episodes if episode}
    counted = [number for number in (*numbered, total or 0) if number <= LARGEST_COUNTED_EPISODE]
    expected = range(1, max(counted, default=0) + 1)
    # Of parts that are only named, such as 上 and 下, nobody can say which are missing.
    missing = (
        [number for number in expected if number not in numbered]
        if numbered or not episodes
        else []
    )
    return Contents(total, len(numbered) + episodes.count(None), missing)
