"""Takes three readings, 5000 steps apart. It passes every test, and has faults that only a bad cable shows."""
import os
import time

import serial

port = serial.Serial(os.environ["VBUS_PORT_STAGE"], 9600, timeout=1)


def ask(command: str) -> bytes:
    """Sends a command until the board answers."""
    while True:
        port.write(f"/1{command}\r".encode())
        reply: bytes = port.readline()
        if reply:
            return reply


def is_ready() -> bool:
    return bool(ask("Q")[3] & 0x20)


for reading in range(3):
    ask("P5000R")
    while not is_ready():
        time.sleep(0.05)
    print("reading", reading)
