"""The base of the blocks that hold a standard number."""

from pymarc import Field

from archive.marc.fields.standard_numbers import with_small_codes
from archive.programs.blocks.rows import Values
from archive.programs.blocks.subfields import SubfieldBlock


class NumberBlock(SubfieldBlock):
    """A field in which ``$A`` is a slip for ``$a``. It is read so, and an edit puts it right."""

    def write(self, field: Field, values: Values) -> None:
        """Put the values into the field, under the codes that it was read by."""
        field.subfields = with_small_codes(field).subfields
        super().write(field, values)
