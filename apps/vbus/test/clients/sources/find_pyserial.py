"""Finds an FTDI adapter by its USB id with pyserial, and asks board 1 who it is."""
import sys

import serial
from serial.tools.list_ports import comports

names = [port.device for port in comports() if (port.vid, port.pid) == (0x0403, 0x6001)]
if not names:
    sys.exit("no adapter")
with serial.Serial(names[0], 9600, timeout=20) as port:
    port.write(b"/1&\r")
    print(port.readline()[4:-3].decode())
