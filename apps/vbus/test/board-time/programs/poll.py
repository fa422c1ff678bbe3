"""Reads the position every 50 ms while a motor turns. Usage: poll.py PORT SECONDS [blocks]

pyserial's readline reads a byte at a time. With `blocks` it reads all that is waiting instead.
Prints the number of polls, a digest of every reply, and its own processor time.
"""
import hashlib
import sys
import time

import serial

port = serial.Serial(sys.argv[1], 9600, timeout=1)


def read_blocks():
    reply = port.read(1)
    while reply and not reply.endswith(b"\n"):
        reply += port.read(port.in_waiting or 1)
    return reply


read_reply = read_blocks if sys.argv[3:] == ["blocks"] else port.readline
port.write(b"/1V9973P0R\r")
assert port.readline()
polls, digest, end = 0, hashlib.sha256(), time.monotonic() + float(sys.argv[2])
while time.monotonic() < end:
    port.write(b"/1?0\r")
    reply = read_reply()
    assert reply.endswith(b"\n"), reply
    digest.update(reply)
    polls += 1
    time.sleep(0.05)
print(polls, digest.hexdigest()[:16], time.process_time())
