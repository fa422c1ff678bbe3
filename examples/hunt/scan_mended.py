"""The same scan, which gets to its places or fails."""
import os
import re
import sys
import time

import serial

port = serial.Serial(os.environ["VBUS_PORT_STAGE"], 9600, timeout=1)
REPLY = re.compile(rb"/0([@`])(-?\d*)\x03\r\n$")


def ask(command: str) -> tuple[bool, bytes]:
    """Returns whether the board is ready, and its answer. Only a command that is safe to repeat may come here."""
    for _ in range(5):
        port.reset_input_buffer()
        port.write(f"/1{command}\r".encode())
        reply = REPLY.search(port.readline())
        if reply:
            return reply[1] == b"`", reply[2]
    sys.exit(f"no good reply to {command}")


def move_to(target: int) -> None:
    # A move to a position can be sent twice. A move by a distance cannot.
    ask(f"A{target}R")
    while not ask("Q")[0]:
        time.sleep(0.05)


def check_position(expected: int) -> None:
    """A board that has lost power counts from 0 again, wherever the carriage is."""
    if ask("?0")[1] != str(expected).encode():
        sys.exit(f"the stage is not at {expected}")


def check_power() -> None:
    """It has also forgotten its speed."""
    if ask("?2")[1] != b"50000":
        sys.exit("the board has restarted")


ask("V50000R")
for reading in range(3):
    move_to(5000 * (reading + 1))
    check_position(5000 * (reading + 1))
    check_power()
    print("reading", reading)
