"""A pytest plugin whose fixture `rig` gives each test a reset vbus rig."""

from ._control import VbusError
from ._rig import Device, Rig
from ._types import AxisState, DeviceState, Note

__all__ = ["AxisState", "Device", "DeviceState", "Note", "Rig", "VbusError"]

pytest_plugins = ["pytest_vbus._plugin"]
