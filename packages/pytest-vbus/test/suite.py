"""Runs inside plugin.test.ts, on the rig `ezhr17en@1,2 kta290 --clock manual`."""
import pytest
import serial

from pytest_vbus import VbusError


@pytest.fixture
def ask(rig):
    with serial.Serial(rig.port("ezhr17en"), 9600, timeout=0) as port:

        def ask(command, ms=100):
            port.write(command.encode() + b"\r")
            rig.advance(ms)
            return port.read(100)

        yield ask


@pytest.mark.parametrize("time", range(2))
def test_each_test_has_a_reset_rig(rig, ask, time):
    assert rig.notes == []
    assert ask("/1?0") == b"\xff/0`0\x03\r\n"
    ask("/1A100R")
    ask("/3Q")
    ask("/3Q")
    assert [(note["kind"], note["level"], note["count"]) for note in rig.notes] == [("no-board", "error", 2)]
    rig.add_fault("lost-command", bus="ezhr17en")


def test_the_world_around_a_board(rig, ask):
    device = rig.device("ezhr17en-2")
    device.set_inputs({"switch1": "low"}, switch2=1.25)
    assert [device.state()["inputs"][name] for name in ("switch1", "switch2")] == [0, 1.25]
    start = device.state()["axes"][0]["physical"]
    device.push(1, 40)
    device.set_jammed(1, True)
    ask("/2A100R")
    assert [device.state()["axes"][0][key] for key in ("position", "physical")] == [100, start + 40]
    device.set_power("off")
    assert ask("/2Q") == b""
    assert {note["level"] for note in rig.notes} == {"info"}


def test_faults(rig, ask):
    fault = rig.add_fault("delay", device="ezhr17en-1", delay_ms=500)
    assert fault["delayMs"] == 500
    assert ask("/1Q") == b""
    assert ask("", 500) == b"\xff/0`\x03\r\n"
    rig.clear_faults(fault["id"])
    assert ask("/1Q") == b"\xff/0`\x03\r\n"


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda rig: rig.port(), "say which bus: ezhr17en, kta290"),
        (lambda rig: rig.device(), "say which device"),
        (lambda rig: rig.device("kta290-l"), "Did you mean 'kta290-1'"),
        (lambda rig: rig.device("ezhr17en-1").set_inputs(swich1="low"), "switch1"),
        (lambda rig: rig.device("ezhr17en-1").push(2, 10), "has no axis 2"),
        (lambda rig: rig.add_fault("lost-replies", bus="kta290"), "lost-reply"),
        (lambda rig: rig.advance(-1), "advanceMs"),
    ],
)
def test_a_wrong_call_names_its_cause(rig, call, cause):
    with pytest.raises(VbusError, match=cause):
        call(rig)
