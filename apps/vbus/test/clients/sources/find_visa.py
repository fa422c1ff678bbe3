"""Asks board 1 who it is with PyVISA, on the first USB serial port in its list."""
import sys

import pyvisa

manager = pyvisa.ResourceManager("@py")
names = manager.list_resources("ASRL/dev/ttyUSB?*::INSTR")
if not names:
    sys.exit("no adapter")
port = manager.open_resource(names[0], write_termination="\r", encoding="latin-1", timeout=20_000)
print(port.query("/1&")[4:-3])
