"""Undoing a change of plan."""

from datetime import time

import pytest

from archive.broadcast.airings import save_airing
from archive.broadcast.models import Airing
from archive.broadcast.planning.proposals import carry_out
from archive.broadcast.planning.rippling import propose_drop
from archive.broadcast.planning.undoing import foresee_undo, undo_plan_change
from archive.broadcast.store.states import state_of
from archive.notation.messages import ConflictError
from tests.broadcast.factories import lineup, plan_serial, serial, titled
from tests.broadcast.planning.test_pre_empting import pre_empt


def states():
    return {airing.pk: (state_of(airing), airing.kind) for airing in Airing.objects.all()}


def test_changes_undone_in_turn_give_back_each_earlier_plan(db):
    program_set = serial(4)
    seen = [states()]
    changes = [plan_serial(program_set, "2040-03-05 20:00", per_day=2, rerun_time=time(9))]
    seen.append(states())
    changes.append(pre_empt(program_set, "2040-03-06 20:00", instead="球赛"))
    seen.append(states())
    changes.append(
        carry_out(lambda: propose_drop(Airing.objects.earliest("start")), author=None)[0]
    )

    for change, earlier in zip(reversed(changes), reversed(seen), strict=True):
        assert undo_plan_change(change, author=None).kept == []
        assert states() == earlier


def test_an_airing_that_has_changed_since_is_kept_and_named_beforehand(archivist):
    change = plan_serial(serial(2), "2040-03-05 20:00")
    moved = Airing.objects.latest("start")
    save_airing(moved.program, moved, {"time": "2040-03-06 21:00"})
    url = f"/api/v1/schedule/changes/{change.pk}/undo/"

    foreseen = foresee_undo(change)
    answer = archivist.post(url).json()

    assert answer == {"reverted": 1, "kept": ["2040-03-06 20:00:00 一套 渡口 第2集"]}
    assert foreseen.kept == answer["kept"]
    assert lineup() == ["03-06 21:00 渡口 第2集"]
    assert archivist.post(url).status_code == 409


def test_what_has_been_entered_again_is_not_doubled(db):
    dropped = titled("甲", "2040-03-05 18:00")
    change, _seen = carry_out(lambda: propose_drop(dropped), author=None)
    titled("甲", "2040-03-05 18:00")

    assert undo_plan_change(change, author=None).kept_count == 1
    assert lineup() == ["03-05 18:00 甲"]


def test_a_change_that_a_later_one_builds_on_must_wait_for_that(db):
    program_set = serial(2)
    planned = plan_serial(program_set, "2040-03-05 20:00")
    pushed = pre_empt(program_set, "2040-03-06 20:00")

    with pytest.raises(ConflictError, match=f"Change {pushed.pk} has changed"):
        undo_plan_change(planned, author=None)

    assert len(lineup()) == 2
