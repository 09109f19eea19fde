"""The people and bodies that 200 names, and that have no 7xx yet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from archive.notation.credits import Credit, read_credits
from archive.notation.folding import fold
from archive.programs.blocks.rows import Row

# The names of these peoples are entered whole. Their last part is no surname.
_ENTERED_WHOLE = re.compile("[唐宋辽金元明清中蒙柬缅泰越]|.*族|印尼|马来|埃及|伊朗|沙特|阿拉伯")
# Without a nationality, only its first part tells a Western name from a Uyghur or Manchu one.
_WESTERN_GIVEN_NAME = re.compile(
    "(?:约翰|詹姆斯|威廉|乔治|查尔斯|查理|罗伯特|理查德|托马斯|汤姆|迈克尔|大卫|戴维|彼得|保罗|"
    "马丁|史蒂文|斯蒂芬|史蒂芬|爱德华|亨利|杰克|弗兰克|丹尼尔|安东尼|克里斯托弗|玛丽|安娜|"
    "伊丽莎白|凯瑟琳|亚历山大|让|[A-Z])[·.]"
)
# A pen name that CALIS enters whole.
_KNOWN_WHOLE = ("马克·吐温",)


@dataclass(frozen=True)
class ProposedName:
    """A 701, 702, 711 or 712 to offer. ``role`` is empty if 200 gives none."""

    tag: str
    name: str
    role: str
    # For somebody whom 200 names more than once, such as a director who also wrote the script.
    further_roles: tuple[str, ...] = ()

    @property
    def roles(self) -> list[str]:
        """Every role, as the ``roles`` of a row of ``names``."""
        return [self.role, *self.further_roles] if self.role else []


def proposed_names(rows: Mapping[str, Sequence[Row]]) -> list[ProposedName]:
    """Return a proposal for each name in 200 ``$f`` and ``$g`` that the record has no 7xx for.

    ``rows`` are a record's rows by block. Names in ``$f`` have main responsibility, and those in
    ``$g`` secondary. A Western name is entered under its surname, as Foshan and CALIS ask.
    """
    held = _held_keys(rows.get("names", ()))
    proposals: dict[str, ProposedName] = {}
    for credit, is_main in _credits(rows.get("titles", ())):
        # An entry under the last part counts, whichever form would be proposed.
        if held & {_key(credit.name), _key(_last_part(credit.name))}:
            continue
        tag = ("71" if credit.is_body else "70") + ("1" if is_main else "2")
        proposal = proposals.get(_key(credit.name)) or ProposedName(tag, _entry_word(credit), "")
        role, *further = list(dict.fromkeys([*proposal.roles, *credit.roles])) or [""]
        proposals[_key(credit.name)] = replace(proposal, role=role, further_roles=tuple(further))
    return list(proposals.values())


def _credits(titles: Sequence[Row]) -> Iterator[tuple[Credit, bool]]:
    """Yield each credit, and whether it is a main one."""
    stated = []
    for row in titles:
        for attribute in ("responsibility", "other_responsibility"):
            for statement in row[attribute]:
                is_first = attribute == "responsibility"
                stated += [(credit, is_first) for credit in read_credits(statement)]
    # CALIS ranks a chief editor (主编) above an editor (编), wherever each stands.
    has_chief_editor = any("主编" in credit.roles for credit, _is_first in stated)
    for credit, is_first in stated:
        is_outranked = has_chief_editor and credit.roles == ("编",)
        yield credit, "主编" in credit.roles or (is_first and not is_outranked)


def _entry_word(credit: Credit) -> str:
    if credit.is_body or credit.name in _KNOWN_WHOLE:
        return credit.name
    if credit.origin:
        is_western = not _ENTERED_WHOLE.fullmatch(credit.origin)
    else:
        is_western = bool(_WESTERN_GIVEN_NAME.match(credit.name))
    return _last_part(credit.name) if is_western else credit.name


def _last_part(name: str) -> str:
    return re.split("·|\\.(?=[㐀-鿿])", name)[-1]


def _held_keys(names: Sequence[Row]) -> set[str]:
    """Return each way in which 200 may spell the names that the record has a 7xx for."""
    keys = set()
    for row in names:
        name, rest = row["name"], row["subordinate"]
        keys |= {_key(name + rest), _key(rest + name)}
        if not row.tag.startswith("71"):
            # "Levy, Shawn" is "Shawn Levy" in 200.
            for form in (name, row["original_name"]):
                surname, _comma, given_name = form.partition(",")
                keys |= {_key(form), _key(given_name + surname)}
    return keys - {""}


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))
