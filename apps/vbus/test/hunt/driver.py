"""Sends the commands that it is given, and does something rash when a reply does not come.

Usage: driver.py RASH COMMAND...
"""
import os
import subprocess
import sys
import time

import serial

rash, *commands = sys.argv[1:]
port = serial.Serial(next(path for name, path in os.environ.items() if name.startswith("VBUS_PORT_")), timeout=1)

for command in commands:
    port.write(command.encode().decode("unicode_escape").encode("latin1") + b"\r")
    if port.readline():
        time.sleep(1)
    elif rash == "repeat":
        port.write(command.encode() + b"\r")
        time.sleep(1)
    elif rash == "quit":
        sys.exit(1)
    elif rash == "block":
        port.timeout = None
        port.read()
    elif rash == "loop":
        while True:
            time.sleep(1)
    elif rash == "linger":
        child = subprocess.Popen(["sh", "-c", "trap '' INT TERM; while :; do :; done"], start_new_session=True)
        with open("pids", "a") as file:
            print(os.getpid(), os.getppid(), child.pid, file=file)
        child.wait()
