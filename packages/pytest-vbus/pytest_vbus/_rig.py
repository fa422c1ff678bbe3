"""What the fixture hands to a test."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, cast
from urllib.parse import quote

from ._control import Control, VbusError
from ._types import DeviceState, InputDrive, Note, PowerState

MAX_NAMES_SHOWN = 16


class Device:
    """The physical world around one board. Axes count from 1."""

    def __init__(self, control: Control, id: str) -> None:
        self.id = id
        self._control = control
        self._path = f"devices/{quote(id, safe='')}"

    def __repr__(self) -> str:
        return f"<vbus device {self.id}>"

    def state(self) -> DeviceState:
        """The board's pins, settings and axes, and where each carriage really is."""
        __tracebackhide__ = True
        return cast(DeviceState, self._control.call("GET", self._path))

    def set_inputs(self, drives: Mapping[str, InputDrive] | None = None, /, **named: InputDrive) -> None:
        """Drives inputs "low", "high" or to a number of volts. "auto" hands one back to the mechanism."""
        __tracebackhide__ = True
        self._control.call("PATCH", f"{self._path}/inputs", {**(drives or {}), **named})

    def set_power(self, state: PowerState) -> None:
        """Switches the board "off" or "on", or both with "cycle"."""
        __tracebackhide__ = True
        self._control.call("POST", f"{self._path}/power", {"state": state})

    def set_jammed(self, axis: int, jammed: bool = True) -> None:
        """Holds a carriage still, or lets it go."""
        __tracebackhide__ = True
        self._control.call("PATCH", self._axis_path(axis), {"jammed": jammed})

    def push(self, axis: int, steps: int) -> None:
        """Moves a carriage by hand, in motor steps, without the board's counter knowing."""
        __tracebackhide__ = True
        self._control.call("PATCH", self._axis_path(axis), {"push": steps})

    def _axis_path(self, axis: int) -> str:
        return f"{self._path}/axes/{quote(str(axis), safe='')}"


class Rig:
    """A rig on real serial ports. Each call takes effect after all that the test has written to them."""

    def __init__(self, control: Control) -> None:
        self._control = control

    def __repr__(self) -> str:
        return "<vbus rig>"

    @property
    def notes(self) -> list[Note]:
        """The notes of this test so far, oldest first."""
        __tracebackhide__ = True
        return cast("list[Note]", self._control.call("GET", "notes")["notes"])

    def port(self, bus: str | None = None) -> str:
        """The path of a bus's serial port. The name may be left out where the rig has one bus."""
        __tracebackhide__ = True
        paths = {each["name"]: each["path"] for each in self._control.call("GET", "rig")["buses"]}
        name = _choose("bus", bus, list(paths))
        if paths[name] is None:
            raise VbusError(f"{name} has no serial port, as this system has no pseudo-terminals")
        return str(paths[name])

    def device(self, id: str | None = None) -> Device:
        """One board. The id may be left out where the rig has one."""
        __tracebackhide__ = True
        ids = [each["id"] for each in self._control.call("GET", "devices")]
        return Device(self._control, _choose("device", id, ids))

    def advance(self, ms: float) -> None:
        """Runs board time at once, and returns when all output that is due is in the ports."""
        __tracebackhide__ = True
        self._control.call("POST", "clock", {"advanceMs": ms})

    def add_fault(self, kind: str, **keys: object) -> dict[str, Any]:
        """Sets a fault, and returns it with its `id`. A key may be written `delay_ms` or `delayMs`."""
        __tracebackhide__ = True
        fault = {_camel_case(key): value for key, value in keys.items() if value is not None}
        return cast("dict[str, Any]", self._control.call("POST", "faults", dict(fault, kind=kind)))

    def clear_faults(self, id: int | None = None) -> None:
        """Clears one fault, or with no id all of them."""
        __tracebackhide__ = True
        self._control.call("DELETE", "faults" if id is None else f"faults/{quote(str(id), safe='')}")


def _camel_case(key: str) -> str:
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), key)


def _choose(what: str, name: str | None, names: Sequence[str]) -> str:
    __tracebackhide__ = True
    shown = ", ".join(names[:MAX_NAMES_SHOWN])
    if name is None:
        if len(names) != 1:
            raise VbusError(f"say which {what}: {shown}")
        return names[0]
    if name not in names:
        near = get_close_matches(str(name), names, n=1)
        hint = f"Did you mean {near[0]!r}?" if near else f"The rig has {shown}"
        raise VbusError(f"there is no {what} {name!r}. {hint}")
    return name
