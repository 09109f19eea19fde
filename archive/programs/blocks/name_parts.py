"""The base of the blocks whose fields name a person, a body or a meeting."""

from pymarc import Field

from archive.marc.fields import names
from archive.marc.fields.subfields import set_subfields
from archive.notation.messages import ArchiveError, Message
from archive.programs.blocks.pinyin import respell
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Row, Values
from archive.programs.blocks.subfields import SubfieldBlock, tidy_value

_MEETING_CODES = {"meeting_number": "d", "dates": "f", "meeting_place": "e"}
# Subdivisions and roles follow the name. A meeting's committee follows its number, date and place.
_ORDER_OF_A_PERSON = "abdcgfxyzj4"
_ORDER_OF_A_BODY = "abcdfexyzj4"
_ORDER_OF_A_MEETING = "acdfebxyzj4"


class NamePartsBlock(SubfieldBlock):
    """A heading and its parts.

    A meeting's number, date and place are held without their punctuation. The levels below a body,
    each of which has a ``$b``, are held as one text: ``国务院 / 办公厅``.
    """

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each field. An attribute that its tag does not have is empty."""
        rows = super().read(view)
        for row in rows:
            field = view.fields(row.tag)[row.occurrence]
            for attribute, tags in self.only_in.items():
                if row.tag not in tags:
                    row[attribute] = [] if attribute in self.lists else ""
            if names.names_a_body(field):
                levels = [tidy_value(level) for level in field.get_subfields("b")]
                row["subordinate"] = names.LEVEL_SEPARATOR.join(filter(None, levels))
            if names.has_meeting(field):
                parts = names.meeting_parts(field)
                row.update({attribute: parts[code] for attribute, code in _MEETING_CODES.items()})
        return rows

    def write(self, field: Field, values: Values) -> None:
        """Put the values into the field. Raises ``ArchiveError`` for a part that its tag lacks."""
        values = self._those_that_fit(field.tag, values)
        if not names.names_a_body(field):
            super().write(field, values)
            return

        self._set_indicators(field, values)
        is_meeting = names.has_meeting(field) or _states_a_meeting(values)
        written_here = {"subordinate", *_MEETING_CODES} if is_meeting else {"subordinate"}
        super().write(field, {name: values[name] for name in values if name not in written_here})
        if "subordinate" in values:
            levels = names.split_levels(values["subordinate"])
            set_subfields(field, "b", levels, self.order_in(field))
            if "B" in field:
                respell(field, "b", "B")
        if is_meeting and _MEETING_CODES.keys() & values.keys():
            parts = names.meeting_parts(field)
            for attribute, code in _MEETING_CODES.items():
                if attribute in values:
                    parts[code] = names.bare(values[attribute])
            names.write_meeting(field, parts, self.order_in(field))

    def order_in(self, field: Field) -> str:
        """Return the order for a person, a body or a meeting, whichever the field names."""
        if not names.names_a_body(field):
            return _ORDER_OF_A_PERSON
        return _ORDER_OF_A_MEETING if field.indicator1 == "1" else _ORDER_OF_A_BODY

    def _those_that_fit(self, tag: str, values: Values) -> Values:
        fitting = {}
        for attribute, value in values.items():
            tags = self.only_in.get(attribute, self.tags)
            if tag in tags:
                fitting[attribute] = value
            elif value:
                raise ArchiveError(
                    Message(
                        "%(tag)s has no place for “%(text)s”. Choose %(tags)s as its kind.",
                        tag=tag,
                        text=value if isinstance(value, str) else " ; ".join(value),
                        tags=" / ".join(tags),
                    )
                )
        return fitting

    def _set_indicators(self, field: Field, values: Values) -> None:
        """Mark a meeting when it first gets its parts, and a government when it gets a level."""
        name = values.get("name") or values.get("term") or field.get("a", "").strip()
        has_levels = bool(values.get("subordinate", field.get("b")))
        # In 中国共产党 / 全国代表大会 (第19次), the heading is that of a body.
        is_the_meeting = not has_levels or names.is_called_a_meeting(name)
        if _states_a_meeting(values) and not names.has_meeting(field) and is_the_meeting:
            field.indicator1 = "1"
        if has_levels and "b" not in field and names.is_jurisdiction(name):
            field.indicator2 = "1"


def _states_a_meeting(values: Values) -> bool:
    return bool(values.get("meeting_number") or values.get("meeting_place"))
