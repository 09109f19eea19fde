"""A station's templates: the built-in ones as it has changed them, and its own."""

from dataclasses import replace

from django.utils.translation import get_language

from archive.marc.dialects import is_marc21
from archive.marc.records import unpack
from archive.notation.messages import ArchiveError, Message
from archive.programs.drafts.inputs import SEGMENTS, TITLE
from archive.programs.drafts.material_templates import TEMPLATES, Template
from archive.programs.models import Cataloguing, Program, StationTemplate

# For a video that resembles no other template.
_USUAL = "feature"
# What says which kind of material a record is: how it was got, its stage, and its categories.
_TELLING_SUBFIELDS = (("205", "ab"), ("960", "ab"), ("200", "b"))


def station_templates(*, with_hidden: bool = False) -> dict[str, Template]:
    """Return the templates by name, the built-in ones first."""
    templates = dict(TEMPLATES)
    for stored in StationTemplate.objects.order_by("pk"):
        if stored.is_hidden and not with_hidden:
            templates.pop(stored.name, None)
        else:
            templates[stored.name] = as_template(stored)
    return templates


def as_template(stored: StationTemplate) -> Template:
    """Return the template that a station has stored, labelled in the reader's language."""
    label = stored.label_en if get_language() == "en" else ""
    own = Template(label or stored.label_zh, stored.record_type, stored.fields)
    built_in = TEMPLATES.get(stored.name, own)
    return replace(own, offered=built_in.offered, inputs=stored.inputs, rules=stored.rules)


def save_template(stored: StationTemplate) -> None:
    """Store a template. Raises ``ArchiveError`` if no program could be made from it."""
    if TITLE not in stored.inputs:
        raise ArchiveError(Message("A form needs a box for the title."))
    record = unpack(as_template(stored).draft().packed)
    if is_marc21(record):
        raise ArchiveError(Message("This is a MARC 21 record, not CNMARC."))
    for field in record.get_fields("001", "005", "961", "962"):
        message = Message("%(tag)s belongs to one program, and to no template.", tag=field.tag)
        raise ArchiveError(message)
    stored.save()


def template_name_of(program: Program, templates: dict[str, Template]) -> str:
    """Return the name of the template that the program was made from, or else most resembles."""
    states = Cataloguing.objects.filter(pk=program.pk, template__in=templates)
    if name := states.values_list("template", flat=True).first():
        return name
    own = _telling_values(program.marc)
    has_segments = program.shot_rows.exists()

    def likeness(name: str) -> tuple[bool, int, bool]:
        template = templates[name]
        its = _telling_values(template.draft().packed)
        is_episodic = "details.episode" in template.inputs
        # What it has of a template counts for more than what it lacks.
        score = 2 * len(own & its) - len(its - own) + 3 * (is_episodic and bool(program.episode))
        fits_segments = has_segments == (SEGMENTS in template.inputs)
        return template.record_type == program.record_type, score + fits_segments, name == _USUAL

    return max(templates, key=likeness)


def _telling_values(packed: str) -> set[str]:
    record = unpack(packed)
    return {
        value.strip()
        for tag, codes in _TELLING_SUBFIELDS
        for field in record.get_fields(tag)
        for value in field.get_subfields(*codes)
    }
