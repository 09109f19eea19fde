"""What the editor asks for while a person types."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext

from archive.marc.received import clean_text
from archive.marc.rules import RULE_SETS
from archive.notation.messages import ArchiveError
from archive.notation.pinyin import has_hanzi, other_readings
from archive.programs.admin.editor.page import editor_for, remember_chosen_rules
from archive.programs.admin.editor.short_form import ShortEditor
from archive.programs.admin.program_page import program_for
from archive.programs.advice import duplicates_of_draft, suggested_classes
from archive.programs.authorities.headings import find_headings
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.pinyin import is_personal_name, proposed_pinyin
from archive.programs.changes import Changes, apply_changes
from archive.programs.proposed_names import ProposedName, proposed_names
from archive.programs.write.deriving import derive, findings_of
from archive.programs.write.generated_fields import complete_new_record
from archive.web.pages import whole_number
from archive.web.permissions import require

_CLASS_NUMBER = "classifications.number"
_LONGEST_TEXT = 300
_MOST_READINGS = 12
_MOST_HEADINGS = 8
# A new record gets its 001 only when it is saved. This one keeps the rules from missing it.
_STAND_IN_NUMBER = "000000000000"


def check_view(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Show the problems, duplicates, proposed names and classes for the editor's form as it stands.

    Nothing is stored. While the full editor has errors, the record is checked without the changes.
    """
    if pk is None:
        require(request, "programs.add_program")
    program = program_for(request, pk) if pk else None
    editor = editor_for(request, program)
    vocabularies = Vocabularies()
    try:
        changes = editor.changes()
        if changes is None and isinstance(editor, ShortEditor):
            return TemplateResponse(
                request, "programs/check.html", {"refusal": editor.first_error()}
            )
        record, profile = apply_changes(editor.base, changes or Changes(), vocabularies)
    except ArchiveError as error:
        refusal = error.message.render(gettext)
        return TemplateResponse(request, "programs/check.html", {"refusal": refusal})

    if program is None:
        complete_new_record(record, _STAND_IN_NUMBER)
    rules = request.POST.get("rules", "")
    if rules not in RULE_SETS:
        rules = "nanjing"
    remember_chosen_rules(request)
    derived = derive(record, profile, vocabularies)
    context: dict[str, object] = {
        "problems": [finding.render(gettext) for finding in findings_of(record, profile, rules)],
        "duplicates": duplicates_of_draft(derived, pk),
        "ticked": request.POST.getlist("proposed"),
        "names": {_as_ticked(name): name for name in proposed_names(derived.rows)},
    }
    has_a_box = not isinstance(editor, ShortEditor) or _CLASS_NUMBER in editor.template.inputs
    if has_a_box and not derived.rows["classifications"]:
        context["classes"] = suggested_classes(derived, vocabularies)
    return TemplateResponse(request, "programs/check.html", context)


def _as_ticked(name: ProposedName) -> str:
    """Return the value of a proposal's box, as ``posted_changes`` reads it."""
    return "|".join([name.tag, "、".join(name.roles), name.name])


def pinyin_view(request: HttpRequest) -> JsonResponse:
    """Answer with the pinyin proposed for ``text``, and the other readings of its characters.

    ``tag`` and ``code`` name the field and the subfield that it is for. Each ``r=INDEX:SYLLABLE``
    is a reading that the person has chosen: ``?text=行长&r=0:xing`` proposes ``xing zhang``.
    """
    require(request, "programs.view_program")
    text = clean_text(request.GET.get("text", ""))[:_LONGEST_TEXT]
    tag = request.GET.get("tag", "")
    code = request.GET.get("code") or settings.ARCHIVE_PINYIN_SUBFIELD
    readings = _chosen_readings(request)

    others = other_readings(text, is_name=is_personal_name(tag), readings=readings)
    offered = [
        {"index": index, "character": text[index], "reading": reading}
        for index, reading in others[:_MOST_READINGS]
    ]
    pinyin = proposed_pinyin(tag, text, code, readings) if has_hanzi(text) else ""
    return JsonResponse({"pinyin": pinyin, "others": offered})


def _chosen_readings(request: HttpRequest) -> dict[int, str]:
    readings = {}
    for choice in request.GET.getlist("r"):
        index, _colon, syllable = choice.partition(":")
        if syllable.isalpha():
            readings[whole_number(index)] = syllable
    return readings


def headings_view(request: HttpRequest) -> JsonResponse:
    """Answer with the most used names that match ``text``, or with none if it is blank."""
    require(request, "programs.view_heading")
    text = request.GET.get("text", "")[:_LONGEST_TEXT]
    if not text.strip():
        return JsonResponse({"results": []})
    headings = find_headings(text).order_by("-uses", "pk")[:_MOST_HEADINGS]
    attributes = ("kind", "name", "subordinate", "dates", "pinyin", "uses")
    return JsonResponse({"results": list(headings.values(*attributes))})
