"""The headings that some words of a query are variant names of."""

from collections.abc import Iterator, Sequence

from django.db.models import Q

from archive.notation.folding import fold, name_key
from archive.programs.models import Heading

# A name may be typed as several words, such as zhou shu ren.
_LONGEST_RUN = 4
_MOST_NAMES = 10


def names_meant(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each folded word that is, or helps to spell, a variant; with its heading's folded name."""
    runs = {
        key: words[start:end]
        for start in range(len(words))
        for end in range(start + 1, min(start + _LONGEST_RUN, len(words)) + 1)
        if len(key := name_key("".join(words[start:end]))) > 1
    }
    if not runs:
        return
    spelled = Q(*(Q(typed__contains=f"\n{key}\n") for key in runs), _connector=Q.OR)
    headings = Heading.objects.filter(variants__gt="").filter(spelled).values_list("name", "typed")
    for name, typed in headings[: _MOST_NAMES * min(len(words), _LONGEST_RUN)]:
        text = "".join(fold(name).split()[:1])
        for key, run in runs.items():
            if text and key != name_key(name) and f"\n{key}\n" in typed:
                yield from ((word, text) for word in run)
