"""Usage: move.py PORT plain|threads|asyncio|spin"""
import asyncio
import os
import queue
import sys
import threading
import time

import serial

port = serial.serial_for_url(sys.argv[1], 9600, timeout=1)


def is_ready(reply):
    assert reply.endswith(b"\n"), f"timed out with {reply}"
    return reply[3] & 0x20


def move(ask):
    assert ask(b"/1V1000A600000R\r")
    start, polls = time.monotonic(), 1
    while not is_ready(ask(b"/1Q\r")):
        polls += 1
        time.sleep(0.5)
    end = time.monotonic()
    assert not ask(b"/2Q\r")
    print(end - start, polls, time.monotonic() - end)


def plain():
    def ask(command):
        port.write(command)
        return port.readline()

    move(ask)


def spin():
    def ask(command):
        port.write(command)
        reply, deadline = b"", time.monotonic() + 1
        while not reply.endswith(b"\n") and time.monotonic() < deadline:
            if port.in_waiting:
                reply += port.read(port.in_waiting)
        return reply

    move(ask)


def threads():
    replies, alive = queue.Queue(), threading.Event()

    def read():
        while True:
            if line := port.readline():
                replies.put(line)

    def watch():
        while alive.wait(1.5):
            alive.clear()
        print("the watchdog fired", file=sys.stderr, flush=True)
        os._exit(1)

    def ask(command):
        alive.set()
        port.write(command)
        try:
            return replies.get(timeout=1)
        except queue.Empty:
            return b""

    for job in (read, watch):
        threading.Thread(target=job, daemon=True).start()
    move(ask)


async def with_asyncio():
    loop, reader = asyncio.get_running_loop(), asyncio.StreamReader()
    loop.add_reader(port.fileno(), lambda: reader.feed_data(port.read(port.in_waiting)))

    async def ask(command):
        port.write(command)
        try:
            return await asyncio.wait_for(reader.readline(), 1)
        except asyncio.TimeoutError:
            return b""

    assert await ask(b"/1V1000A600000R\r")
    start, polls = loop.time(), 1
    while not is_ready(await ask(b"/1Q\r")):
        polls += 1
        await asyncio.sleep(0.5)
    end = loop.time()
    assert not await ask(b"/2Q\r")
    print(end - start, polls, loop.time() - end)


styles = {"plain": plain, "spin": spin, "threads": threads, "asyncio": lambda: asyncio.run(with_asyncio())}
styles[sys.argv[2]]()
