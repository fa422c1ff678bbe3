"""Asks board 1 who it is with pyserial, after using the modem lines. Usage: ask.py PORT"""
import sys

import serial

with serial.Serial(sys.argv[1], 9600, timeout=20) as port:
    port.dtr = False
    port.rts = True
    assert port.cts
    port.write(b"/1&\r")
    print(port.readline()[4:-3].decode())
