import time

import serial

port = serial.Serial("/dev/ttyUSB0", 9600, timeout=1)
for minute in range(60):
    port.write(b"/1P1000R\r")  # Board 1: go forwards by 1000 steps
    port.readline()
    time.sleep(60)
port.write(b"/1?0\r")  # Board 1: give your position
print("at", int(port.readline()[4:-3]), "steps")
