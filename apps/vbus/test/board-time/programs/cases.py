"""One case of board time in each function, which prints the numbers that it finds. Usage: cases.py NAME [ARGUMENT]"""
import ctypes
import http.server
import json
import mmap
import os
import random
import signal
import socket
import subprocess
import sys
import termios
import threading
import time
import urllib.request

import serial

PORT = os.environ.get("VBUS_PORT_EZHR17EN")
now = time.monotonic


def timed(action):
    start = now()
    action()
    return now() - start


def call(method, path, body=None):
    headers = {"Authorization": "Bearer " + os.environ["VBUS_TOKEN"]}
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(os.environ["VBUS_CONTROL"] + path, data, headers, method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=5) as response:
        return json.load(response)


def ask(port, command):
    port.write(command)
    return port.readline()


def watchdog(seconds):
    """Fails the run if this much board time passes."""
    timer = threading.Timer(seconds, os._exit, [99])
    timer.daemon = True
    timer.start()


def work(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


def computing():
    def spin_on_clock():
        end = now() + 0.001
        while now() < end:
            pass

    def spin_on_flag():
        flag = []
        threading.Timer(0.2, flag.append, [1]).start()
        while not flag:
            pass

    def work_and_sleep():
        for _ in range(100):
            work(0.002)
            time.sleep(0.01)

    return [timed(lambda: work(0.1)), timed(spin_on_clock), timed(spin_on_flag), timed(work_and_sleep)]


def counted_spin():
    port = serial.Serial(PORT)
    port.write(b"/1aP1000R\r")
    time.sleep(2)
    port.reset_input_buffer()
    port.write(b"/1Q\r")
    return [int(any(port.in_waiting for _ in range(2000)))]


def late_spin():
    """Whether a spin with a timeout sees a reply that takes 16.46 ms."""
    port = serial.Serial(PORT)

    def sees_reply(timeout):
        port.write(b"/1Q\r")
        deadline = now() + timeout
        while now() < deadline:
            if port.in_waiting:
                return 1
        return 0

    found = []
    for timeout in (1, 1, 0.0164, 0.0166):
        found.append(sees_reply(timeout))
        time.sleep(1)
        port.reset_input_buffer()
    return found


def unread():
    """The bytes that wait just after each of 200 replies, none of which is read."""
    port = serial.Serial(PORT)
    counts = []
    for _ in range(200):
        port.write(b"/1Q\r")
        time.sleep(0.0165)
        counts.append(port.in_waiting)
    return [int(counts == list(range(7, 1401, 7)))]


def terminal(vmin, vtime):
    fd = os.open(PORT, os.O_RDWR | os.O_NOCTTY)
    settings = termios.tcgetattr(fd)
    settings[6][termios.VMIN], settings[6][termios.VTIME] = vmin, vtime
    termios.tcsetattr(fd, termios.TCSANOW, settings)
    return fd


def gap():
    fd = terminal(100, 200)
    os.write(fd, b"/1Q\r")
    start = now()
    return [len(os.read(fd, 200)), now() - start]


def drain():
    port = serial.Serial(PORT)
    port.write(b"/1Q\r" * 240)
    return [timed(port.flush)]


def reopen():
    """The time that 40 opens and flushes take, less what the program itself has computed."""
    time.sleep(1)
    used = time.process_time()
    taken = timed(lambda: [serial.Serial(PORT).flush() for _ in range(40)])
    return [max(taken - (time.process_time() - used), 0)]


def real_timeouts():
    """Timeouts of 0.3 s that the kernel counts, beside a sleeper that would let time jump."""
    threading.Thread(target=time.sleep, args=[5000], daemon=True).start()
    libc = ctypes.CDLL(None)
    libc.fdopen.restype = ctypes.c_void_p
    stream = ctypes.c_void_p(libc.fdopen(terminal(0, 3), b"r"))
    ours, _theirs = socket.socketpair()
    ours.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, bytes(ctypes.c_long(0)) + bytes(ctypes.c_long(300_000)))
    return [timed(lambda: libc.fgetc(stream)), timed(lambda: libc.recv(ours.fileno(), bytes(1), 1, 0))]


def outside_server(port):
    watchdog(60)
    with socket.create_connection(("127.0.0.1", int(port)), timeout=30) as connection:
        connection.setblocking(False)
        replies = b""
        while len(replies) < 2:
            time.sleep(0.01)
            try:
                replies += connection.recv(2)
            except BlockingIOError:
                pass
    os._exit(0)


def standard_input():
    watchdog(60)
    print("waiting", flush=True)
    return [int(input())]


def full_output():
    watchdog(60)
    print("waiting", file=sys.stderr, flush=True)
    sys.stdout.write("x" * 2_000_000)
    return []


def child_without_library():
    watchdog(60)
    return [timed(lambda: subprocess.run(["/bin/sleep", "0.8"], env={}))]


def inside_server():
    class Slow(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            for _ in range(10):
                time.sleep(10)
                self.wfile.write(b"x")
                self.wfile.write(b"y")

        def log_message(self, *_):
            pass

    server = http.server.HTTPServer(("127.0.0.1", 0), Slow)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return [timed(lambda: opener.open(f"http://127.0.0.1:{server.server_port}", timeout=10.01).read())]


def children():
    """A pipeline, and an orphan that outlives its parent."""
    script = "(sleep 300; echo late) & sleep 100 | cat"
    return [timed(lambda: subprocess.run(["sh", "-c", script], stdout=subprocess.PIPE, check=True))]


def transports():
    tcp, rfc2217 = os.environ["VBUS_TCP_B"], os.environ["VBUS_RFC2217_C"]
    urls = ["/dev/ttyUSB0", f"socket://127.0.0.1:{tcp}", f"rfc2217://127.0.0.1:{rfc2217}"]
    ports = [serial.serial_for_url(url, timeout=0.1) for url in urls]
    start, polls = now(), 0
    for port in ports:
        assert ask(port, b"/1V1000A100000R\r")
    while not all([ask(port, b"/1Q\r")[3] & 0x20 for port in ports]):
        polls += 1
        time.sleep(0.5)
    return [now() - start, polls]


def faults():
    port = serial.Serial(PORT, timeout=30)
    call("POST", "/api/faults", {"kind": "delay", "delayMs": 20_000, "count": 1})
    late = timed(lambda: ask(port, b"/1Q\r"))
    call("POST", "/api/faults", {"kind": "lost-reply", "count": 1})
    lost = timed(lambda: ask(port, b"/1Q\r"))
    call("POST", "/api/faults", {"kind": "unplug", "delayMs": 7000, "durationMs": 100_000})
    start = now()
    try:
        port.read()
    except serial.SerialException:
        unplugged = now() - start
    while not os.path.exists(PORT):
        time.sleep(1)
    assert ask(serial.Serial(PORT, timeout=1), b"/1Q\r")
    return [late, lost, unplugged, now() - start]


def control():
    ticks = []

    def tick():
        while True:
            time.sleep(1)
            ticks.append(1)

    threading.Thread(target=tick, daemon=True).start()
    clock = call("GET", "/api/clock")
    assert clock["mode"] == "auto"
    calls = timed(lambda: [call("GET", "/api/devices") for _ in range(5)])
    advanced = timed(lambda: call("POST", "/api/clock", {"advanceMs": 600_000}))
    assert call("POST", "/api/clock", {"mode": "manual"})["mode"] == "manual"
    paused = timed(lambda: work(0.1))
    stepped = timed(lambda: call("POST", "/api/clock", {"advanceMs": 250}))
    assert call("POST", "/api/clock", {"mode": "real"})["mode"] == "auto"
    count = len(ticks)
    time.sleep(100)
    return [calls, advanced, count, paused, stepped, (call("GET", "/api/clock")["nowMs"] - clock["nowMs"]) / 1000]


def interrupt():
    signal.signal(signal.SIGINT, lambda *_: sys.exit(3))
    print("waiting", flush=True)
    while True:
        time.sleep(0.01)


def abandoned():
    """Sleeps, waits on a lock, and spins, while or after vbus is killed."""
    call("POST", "/api/clock", {"mode": "manual"})
    print("waiting", flush=True)
    start = now()
    time.sleep(0.2)
    threading.Event().wait(0.2)
    signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    signal.pause()
    subprocess.run(["sleep", "0.1"], check=True)
    return [int(now() - start >= 0.7)]


def scribble(seed):
    """Writes rubbish, and a bystander's id, all over the shared memory, and tries to cut it short."""
    chance, bystander = random.Random(int(seed)), int(os.environ["BYSTANDER"])
    with open(os.environ["VBUS_CLOCK"], "r+b") as file:
        memory = mmap.mmap(file.fileno(), 0)
        try:
            file.truncate(0)
        except PermissionError:
            pass
    for word in [bystander, 0x7FFFFFFF, 0xFFFFFFFF, 0x80000000, 1, 0]:
        memory[:] = word.to_bytes(4, "little") * (len(memory) // 4)
        work(0.02)
        memory[:] = chance.randbytes(len(memory))
        work(0.02)
    os._exit(0)


print(*globals()[sys.argv[1]](*sys.argv[2:]))
