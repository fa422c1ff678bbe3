"""What a program may expect of a serial port. `port_checks.py CHECK...` prints the findings as JSON."""

import fcntl
import json
import os
import select
import signal
import struct
import sys
import termios
import time
import urllib.request

import serial

TIOCSERGETLSR = 0x5459
QUERY = b"/1?0\r"


def control(path, body):
    request = urllib.request.Request(
        os.environ["VBUS_CONTROL"] + path,
        json.dumps(body).encode(),
        {"Authorization": "Bearer " + os.environ["VBUS_TOKEN"], "Content-Type": "application/json"},
    )
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
        return json.loads(answer.read() or "null")


def advance(milliseconds):
    return control("/api/clock", {"advanceMs": milliseconds})


def number(port, request, index=0):
    return struct.unpack("20i", fcntl.ioctl(port, request, bytes(80)))[index]


def answer_to(port, command):
    """On a hand-stepped clock."""
    port.write(command)
    advance(100)
    return port.read(99).decode("latin1")


def framing(path):
    found = {}
    for name in ["7E1", "7E1", "8O1", "7N2", "5M1", "8N2", "7S1", "8N1"]:
        with serial.Serial(path, 9600, int(name[0]), name[1], int(name[2]), timeout=0) as port:
            flags = termios.tcgetattr(port)[2]
            parity = "NNNNEOSM"[bool(flags & termios.PARENB) * 4 + (flags >> 30 & 1) * 2 + bool(flags & termios.PARODD)]
            read_back = f"{5 + (flags >> 4 & 3)}{parity}{2 if flags & termios.CSTOPB else 1}"
            found[name] = [read_back, answer_to(port, QUERY)]
    return found


def old_framing(path):
    """Through `struct termio`."""
    port = serial.Serial(path, 9600, timeout=0)
    found = []
    for wanted in [termios.CS7 | termios.PARENB, termios.CS8]:
        settings = list(struct.unpack("9H", fcntl.ioctl(port, termios.TCGETA, bytes(18))))
        settings[2] = settings[2] & ~(termios.CSIZE | termios.PARENB) | wanted
        packed = struct.pack("9H", *settings)
        fcntl.ioctl(port, termios.TCSETAW, packed)
        found.append([fcntl.ioctl(port, termios.TCGETA, bytes(18)) == packed, answer_to(port, QUERY)])
    return found


def queue(path):
    port = serial.Serial(path, 9600, timeout=0)
    before = number(port, termios.TIOCGICOUNT, 5)
    port.write(b" " * 95 + b"\r")
    found = []
    for milliseconds in [0, 50, 50]:
        advance(milliseconds)
        found.append([port.out_waiting, number(port, TIOCSERGETLSR), number(port, termios.TIOCGICOUNT, 5) - before])
    port.write(QUERY)
    port.flush()
    return {"steps": found, "afterDrain": port.out_waiting}


def drain(path):
    port = serial.Serial(path, 9600, timeout=20)
    before = advance(0)["nowMs"]
    port.write(b" " * 95 + b"\r")
    port.flush()
    found = {"tookWireTime": advance(0)["nowMs"] - before >= 100, "left": port.out_waiting, "replies": 0}
    for _ in range(20):
        port.write(QUERY)
        port.flush()
        port.reset_output_buffer()
        found["replies"] += port.read_until(b"\n").endswith(b"0\x03\r\n")
    return found


def error_of_drain(port):
    try:
        return termios.tcdrain(port)
    except termios.error as error:
        return os.strerror(error.args[0])


def interrupted_drain(path):
    port = serial.Serial(path, 9600)
    port.write(b" " * 30_000)
    signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    found = error_of_drain(port)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return found


def restarted_setting(path):
    port = serial.Serial(path, 9600)
    signal.signal(signal.SIGALRM, lambda *_: None)
    signal.siginterrupt(signal.SIGALRM, False)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    port.write(b" " * 95 + b"\r")
    termios.tcsetattr(port, termios.TCSADRAIN, termios.tcgetattr(port))
    signal.setitimer(signal.ITIMER_REAL, 0)
    return port.out_waiting


def killed_drain(path):
    port = serial.Serial(path, 9600)
    vbus = os.getppid()
    # This takes the drain well past the first of a supervisor's calls.
    for _ in range(1500):
        termios.tcgetattr(port)
    port.write(b" " * 30_000)
    if os.fork() == 0:
        while port.out_waiting > 29_900:
            time.sleep(0.01)
        os.kill(vbus, signal.SIGKILL)
        os._exit(0)
    return error_of_drain(port)


def own_link(path):
    os.symlink(path, "own-link")
    for flags in [os.O_RDONLY | os.O_NOCTTY, os.O_WRONLY] * 10:
        fd = os.open("own-link", flags)
        fcntl.ioctl(fd, termios.TIOCEXCL)
        os.close(fd)
    return "opened"


def ended_drain(path):
    port = serial.Serial(path, 9600)
    found = []
    for call in [("/api/reset", {}), ("/api/faults", {"kind": "unplug"})]:
        port.write(b" " * 30_000)
        if os.fork() == 0:
            while port.out_waiting > 29_900:
                time.sleep(0.01)
            control(*call)
            os._exit(0)
        found.append(error_of_drain(port))
        os.wait()
    return found


def discard(path):
    port = serial.Serial(path, 9600, timeout=0)
    port.write(b"/1?0   \r" * 100)
    port.reset_output_buffer()
    return port.out_waiting


def lines(path):
    port = serial.Serial(path, 9600, timeout=0)
    port.dtr = False
    found = {"inputs": [port.cts, port.dsr, port.cd, port.ri], "outputs": [number(port, termios.TIOCMGET) & 6]}
    port.close()
    with open(path, "rb", buffering=0) as plain:
        found["outputs"].append(number(plain, termios.TIOCMGET) & 6)
    port.open()
    before = number(port, termios.TIOCGICOUNT, 4)
    found["counted"] = [len(answer_to(port, QUERY)), number(port, termios.TIOCGICOUNT, 4) - before]
    found["baudBase"] = number(port, termios.TIOCGSERIAL, 7)
    return found


def latency(path):
    def read():
        with open(timer) as file:
            return file.read()

    port = serial.Serial(path)
    timer = f"/sys/bus/usb-serial/devices/{os.path.basename(path)}/latency_timer"
    found = [read()]
    with open(timer, "w") as file:
        file.write("4\n")
    for low in [True, False]:
        port.set_low_latency_mode(low)
        found.append(read())
    return found


def custom_divisor(path):
    port = serial.Serial(path, 38400, timeout=0)
    found = [answer_to(port, QUERY)]
    settings = list(struct.unpack("18i", fcntl.ioctl(port, termios.TIOCGSERIAL, bytes(72))))
    settings[4], settings[6] = 0x30, settings[7] // 9600
    fcntl.ioctl(port, termios.TIOCSSERIAL, struct.pack("18i", *settings))
    return found + [answer_to(port, QUERY)]


def reopen(path):
    found = {"stale": 0}
    for _ in range(50):
        fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
        fcntl.ioctl(fd, termios.TIOCEXCL)
        found["stale"] += len(select.select([fd], [], [], 0)[0])
        os.write(fd, QUERY)
        select.select([fd], [], [], 20)
        os.close(fd)
    holder = os.open(path, os.O_RDWR | os.O_NOCTTY)
    fcntl.ioctl(holder, termios.TIOCEXCL)
    try:
        os.open(path, os.O_RDWR | os.O_NOCTTY)
    except OSError as error:
        found["whileHeld"] = error.strerror
    os.close(holder)
    return found


def replug(path):
    old = serial.Serial(path)
    control("/api/faults", {"kind": "unplug"})
    control("/api/reset", {})
    found = [serial.Serial(path).cts]
    for fd in [old.fd, os.openpty()[1]]:
        try:
            number(fd, termios.TIOCMGET)
        except OSError as error:
            found.append(error.strerror)
    return found


def other_user(path):
    device = os.path.realpath(path)
    os.chmod(device, 0o666)
    os.setuid(65534)
    return reopen(device)


def run(check):
    control("/api/reset", {})
    return globals()[check](os.environ["VBUS_PORT_EZHR17EN"])


print(json.dumps({check: run(check) for check in sys.argv[1:]}))
