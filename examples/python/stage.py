"""A small driver for an AllMotion stepper board. It knows nothing of vbus: this is the code under test."""
import time

import serial

READY = 0x20
ERROR_BITS = 0x0F
# Error 15: the board is busy, and has dropped the command.
BUSY_ERROR = 15
ATTEMPTS = 3


class StageError(Exception):
    pass


class Stage:
    def __init__(self, path, address=1, reply_timeout_s=1.0):
        self.port = serial.Serial(path, 9600, timeout=reply_timeout_s)
        self.address = address

    def close(self):
        self.port.close()

    def home(self, max_steps=100_000):
        self._run(f"Z{max_steps}")

    def move_to(self, position):
        self._run(f"A{position}")

    def move_by(self, steps):
        # After a lost reply, a relative move that is sent again would run twice. An absolute one is safe to repeat.
        self.move_to(self.position() + steps)

    def position(self):
        return int(self._ask("?0")[1])

    def _run(self, command):
        # The status of an acknowledgement tells of what went before, so only later ones count.
        self._ask(f"{command}R")
        while True:
            status, _ = self._ask("Q")
            error = status & ERROR_BITS
            if error not in (0, BUSY_ERROR):
                raise StageError(f"{command} failed with error {error}")
            if status & READY:
                return
            time.sleep(0.01)

    def _ask(self, command):
        """Returns the status byte and the data of the reply, which is FF / 0 status data ETX CR LF."""
        for _ in range(ATTEMPTS):
            self.port.reset_input_buffer()
            self.port.write(f"/{self.address}{command}\r".encode())
            reply = self.port.readline().partition(b"/0")[2]
            if reply.endswith(b"\x03\r\n"):
                return reply[0], reply[1:-3].decode()
        raise StageError(f"no reply to {command}")
