"""The list of records with problems, by the rules that the person chooses."""

from collections.abc import Mapping, Sequence

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from archive.marc.dialects import AUDIOVISUAL_TYPES
from archive.marc.rules import RULE_SETS
from archive.programs.admin.program_page import RULE_NAMES
from archive.programs.models import Program
from archive.programs.search.facets import YES
from archive.programs.search.query import Search
from archive.programs.station_settings import default_rules
from archive.programs.write.deriving import findings_of
from archive.web.pages import render_page, whole_number
from archive.web.permissions import require

PAGE_SIZE = 30
# Only the Nanjing findings are stored. The other rules run on the spot, over this many a page.
MOST_EXAMINED = 2000
_FETCHED_AT_ONCE = 100


def work_list(request: HttpRequest) -> HttpResponse:
    """List the records that break the ``rules``, latest first, each with its problems.

    ``rule`` keeps to the problems of one rule, and ``before`` continues below a program's id.
    """
    require(request, "programs.view_program")
    rules = request.GET.get("rules", "")
    if rules not in RULE_SETS:
        rules = default_rules()
    rule = request.GET.get("rule", "")
    programs = _programs_to_examine(rules)
    before = whole_number(request.GET.get("before", ""))
    if before:
        programs = programs.filter(pk__lt=before)

    listed = []
    last_examined = 0
    latest = programs.defer("original").order_by("-pk")[:MOST_EXAMINED]
    for program in latest.iterator(_FETCHED_AT_ONCE):
        problems = _problems_of(program, rules)
        if rule:
            problems = [problem for problem in problems if problem["rule"] == rule]
        if problems:
            listed.append((program, problems))
        last_examined = program.pk
        if len(listed) == PAGE_SIZE:
            break

    has_more = programs.filter(pk__lt=last_examined).exists()
    return render_page(
        request,
        "programs/work_list.html",
        gettext("Records with problems"),
        listed=listed,
        rules=rules,
        rule=rule,
        rule_names=RULE_NAMES.items(),
        following=last_examined if has_more else None,
    )


def _programs_to_examine(rules: str) -> QuerySet[Program]:
    if rules == "nanjing":
        return Search(facets=[("has_problems", YES)]).programs()
    programs = Search().programs()
    if rules == "foshan":
        return programs.filter(record_type__in=list(AUDIOVISUAL_TYPES))
    return programs


def _problems_of(program: Program, rules: str) -> Sequence[Mapping[str, object]]:
    if rules == "nanjing":
        return program.problems
    findings = findings_of(program.record, program.profile, rules)
    return [finding.render(gettext) for finding in findings]
