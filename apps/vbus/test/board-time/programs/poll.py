"""Reads the position every 50 ms while a motor turns. Usage: poll.py PORT SECONDS

Prints the number of polls, a digest of every reply, and its own processor time.
"""
import hashlib
import sys
import time

import serial

port = serial.Serial(sys.argv[1], 9600, timeout=1)
port.write(b"/1V9973P0R\r")
assert port.readline()
polls, digest, end = 0, hashlib.sha256(), time.monotonic() + float(sys.argv[2])
while time.monotonic() < end:
    port.write(b"/1?0\r")
    reply = port.readline()
    assert reply.endswith(b"\n"), reply
    digest.update(reply)
    polls += 1
    time.sleep(0.05)
print(polls, digest.hexdigest()[:16], time.process_time())
