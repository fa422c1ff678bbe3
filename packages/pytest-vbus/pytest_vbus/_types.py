"""The control API's answers, which reach a test as plain dictionaries with the API's own keys."""

from typing import Literal, Optional, TypedDict, Union

InputDrive = Union[Literal["low", "high", "auto"], float]
PowerState = Literal["off", "on", "cycle"]


class _NoteOfBus(TypedDict):
    id: int
    kind: str
    level: Literal["error", "warning", "info"]
    count: int
    timeMs: float
    bus: str
    text: str


class Note(_NoteOfBus, total=False):
    """Why something was ignored, refused or lost. A note about a whole bus has no `device`."""

    device: str


class AxisState(TypedDict):
    """`position` is the board's counter, and `physical` is where the carriage really is."""

    position: int
    physical: float
    velocity: float
    moving: bool
    jammed: bool
    encoder: int
    lost: int


class _StateOfEveryDevice(TypedDict):
    id: str
    model: str
    address: Optional[int]
    bus: str
    powered: bool
    ready: bool
    baudRate: int
    axes: list[AxisState]
    inputs: dict[str, float]
    driven: list[str]
    outputs: dict[str, float]


class DeviceState(_StateOfEveryDevice, total=False):
    """One board and its mechanism."""

    error: str
    settings: dict[str, Union[str, float]]
    programs: dict[str, str]
    running: dict[str, Union[str, int]]
