"""One rule for every undo: it takes back only what its action did, and keeps what came since.

Imports, bulk edits, renames, edits and reverts are interleaved at random with their undos.
"""

from dataclasses import dataclass

import hypothesis
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from archive.exchange.imports import foreseeing
from archive.exchange.imports.undoing import undo_import
from archive.exchange.models import ImportBatch
from archive.notation.messages import ArchiveError
from archive.programs.authorities.renaming import save_heading
from archive.programs.bulk_edits.running import foresee_undo, queue_bulk_edit
from archive.programs.editing import (
    restore_program,
    revert_program,
    undo_revision,
    withdraw_program,
)
from archive.programs.models import Heading, Name, Program
from archive.programs.search.totals import wrong_totals
from archive.programs.verifying import check_programs
from tests.factories import change, finish_jobs, import_bytes, lines, record_of, tagged, write
from tests.programs.bulk_edits.helpers import undo

NUMBERS = st.sampled_from(["A", "B", "C"])
WORDS = st.sampled_from("甲乙丙丁")
CHOICES = st.integers(0, 20)


def contents():
    """Return what each program says and whether it is withdrawn, by id."""
    return {
        program.pk: (
            [line for line in lines(program.record) if not line.startswith("005")],
            bool(program.withdrawn_at),
        )
        for program in Program.objects.filter(is_vacant=False)
    }


def one_of(things, choice):
    things = list(things)
    return things[choice % len(things)] if things else None


def live_program(choice):
    return one_of(Program.objects.filter(withdrawn_at=None).order_by("pk"), choice)


@dataclass
class Action:
    """An import or a bulk edit, and what all programs said before and after it."""

    done: object
    before: dict
    after: dict
    is_rename: bool = False

    def changed_ids(self):
        return {pk for pk in self.after if self.after[pk] != self.before.get(pk)}


class Catalog(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.actions = []
        self.atomic = transaction.atomic()
        self.atomic.__enter__()

    def teardown(self):
        transaction.set_rollback(True)
        self.atomic.__exit__(None, None, None)

    @initialize()
    def start_with_two_programs(self):
        self.import_records({"A", "B"}, "甲")

    @rule(numbers=st.sets(NUMBERS, min_size=1), word=WORDS)
    def import_records(self, numbers, word):
        texts = [
            f"001 {n}\n200 1#$a{n}{word}\n701 #0$a张{word}\n801 #0$bOLD" for n in sorted(numbers)
        ]
        before = contents()
        batch = import_bytes(write(map(record_of, texts)), on_match="update")
        self.actions.append(Action(batch, before, contents()))

    @rule(word=WORDS, choice=CHOICES)
    def edit_in_bulk(self, word, choice):
        asked = {"block": "details", "column": "column", "action": "set", "value": word}
        ids = list(contents())[choice % 2 :]
        before = contents()
        edit = queue_bulk_edit("value", asked, ids, summary=word, author=None)
        finish_jobs()
        self.actions.append(Action(edit, before, contents()))

    @rule(word=WORDS, choice=CHOICES)
    def rename(self, word, choice):
        heading = one_of(Heading.objects.order_by("pk"), choice)
        heading.name = f"李{word}"
        before = contents()
        try:
            edit = save_heading(heading)
        except ArchiveError:
            # Another heading has that name.
            return
        finish_jobs()
        if edit:
            self.actions.append(Action(edit, before, contents(), is_rename=True))

    @rule(word=WORDS, choice=CHOICES)
    def review(self, word, choice):
        if program := live_program(choice):
            change(program, "reviews", None, {"opinion": f"禁播{word}"})

    @rule(choice=CHOICES)
    def withdraw_or_restore(self, choice):
        if program := one_of(Program.objects.filter(is_vacant=False).order_by("pk"), choice):
            toggle = restore_program if program.withdrawn_at else withdraw_program
            toggle(program, revision=program.revision)

    @rule(choice=CHOICES, back=CHOICES)
    def revert(self, choice, back):
        if program := live_program(choice):
            number = one_of(range(1, program.revision + 1), back)
            old = Program(marc=program.revisions.get(number=number).marc)
            reverted = revert_program(program, number, revision=program.revision)

            assert tagged(reverted, "200") == tagged(old, "200")
            assert set(opinions(program)) <= set(opinions(reverted))

    @rule(word=WORDS, choice=CHOICES)
    def edit_twice_and_undo_the_first(self, word, choice):
        if program := live_program(choice):
            titled = change(program, "titles", 0, {"title": f"改{program.revision}"})
            noted = change(titled, "notes", None, {"tag": "300", "paragraphs": [word]})
            undone = undo_revision(noted, titled.revision, revision=noted.revision)

            assert tagged(undone, "200") == tagged(program, "200")
            assert tagged(undone, "300") == tagged(noted, "300")

    @precondition(lambda self: self.actions)
    @rule(choice=CHOICES)
    def undo_an_action(self, choice):
        action = self.actions.pop(-1 - choice % len(self.actions))
        was = contents()
        foreseen, outcomes = take_back(action.done)
        now = contents()

        assert foreseen.reverted == outcomes.count("reverted")
        assert foreseen.kept_count == outcomes.count("kept")
        is_entry_kept = action.is_rename and action.done.kept_entry
        for pk, (text, is_withdrawn) in was.items():
            is_its_own = pk in action.changed_ids() and text == action.after[pk][0]
            if not is_its_own or is_entry_kept or (is_withdrawn and not action.is_rename):
                assert now.get(pk) == was[pk]
            elif pk in action.before:
                assert now[pk] == (action.before[pk][0], is_withdrawn)
            else:
                assert pk not in now

    @invariant()
    def all_that_is_derived_agrees_with_the_records(self):
        assert list(check_programs(lambda _share: None)) == []
        assert wrong_totals() == []
        for row in Name.objects.filter(program__is_vacant=False).select_related("heading"):
            assert row.name in [row.heading.name, *row.heading.variants.splitlines()]


def opinions(program):
    return [text for field in program.record.get_fields("962") for text in field.get_subfields("c")]


def take_back(done):
    """Undo an import or a bulk edit. Return what was foreseen, and what became of its items."""
    done.refresh_from_db()
    if isinstance(done, ImportBatch):
        foreseen = foreseeing.foresee_undo(done)
        undo_import(done)
        return foreseen, list(done.items.values_list("undone", flat=True))
    foreseen = foresee_undo(done)
    undo(done)
    done.refresh_from_db()
    return foreseen, list(done.items.values_list("outcome", flat=True))


def test_actions_and_their_undos_in_any_order(db):
    settings = hypothesis.settings(max_examples=12, stateful_step_count=14)
    run_state_machine_as_test(Catalog, settings=settings)
