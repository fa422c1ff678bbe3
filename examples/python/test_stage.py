"""Run with: pytest"""
import pytest

from stage import Stage, StageError


@pytest.fixture
def stage(rig):
    stage = Stage(rig.port())
    yield stage
    stage.close()
    # No command was refused, ignored or lost, other than by a fault that the test asked for.
    assert [note for note in rig.notes if note["level"] != "info"] == []


def test_homing_finds_the_flag_and_zeroes_the_counter(rig, stage):
    stage.home()
    assert stage.position() == 0
    # `physical` is where the carriage really is. The board stops at the first whole motor cycle, of 1024 microsteps,
    # inside the flag.
    assert -1024 <= rig.device().state()["axes"][0]["physical"] <= 0


def test_homing_a_jammed_axis_fails(rig, stage):
    rig.device().set_jammed(1, True)
    with pytest.raises(StageError, match="error 1$"):
        stage.home(max_steps=10_000)


def test_a_move_runs_once_when_its_reply_is_lost(rig, stage):
    rig.add_fault("lost-reply", match="A2000", count=1)
    stage.move_by(2000)
    assert "fault-struck" in [note["kind"] for note in rig.notes]
    assert rig.device().state()["axes"][0]["physical"] == 7000


def test_a_board_without_power_is_reported(rig, stage):
    rig.device().set_power("off")
    with pytest.raises(StageError, match="no reply"):
        stage.position()
