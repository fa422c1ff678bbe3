"""Run with: vbus exec rig.yaml -- python3 -m unittest"""
import json
import os
import unittest
import urllib.request

from stage import Stage, StageError

# The control API is on this machine, so a proxy from the environment must not be used.
http = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def control(method, path, body=None):
    request = urllib.request.Request(
        os.environ["VBUS_CONTROL"] + path,
        method=method,
        data=None if body is None else json.dumps(body).encode(),
        headers={"Authorization": "Bearer " + os.environ["VBUS_TOKEN"], "Content-Type": "application/json"},
    )
    with http.open(request) as response:
        return json.load(response)


def carriage():
    """Where the carriage really is, which the board cannot tell."""
    return control("GET", "/api/devices/x")["axes"][0]["physical"]


class StageTest(unittest.TestCase):
    def setUp(self):
        control("POST", "/api/reset", {})
        self.stage = Stage(os.environ["VBUS_PORT_STAGE"])
        self.addCleanup(self.stage.close)

    def test_homing_finds_the_flag_and_zeroes_the_counter(self):
        self.stage.home()
        self.assertEqual(self.stage.position(), 0)
        # The board stops at the first whole motor cycle, of 1024 microsteps, inside the flag.
        self.assertTrue(-1024 <= carriage() <= 0)

    def test_homing_a_jammed_axis_fails(self):
        control("PATCH", "/api/devices/x/axes/1", {"jammed": True})
        with self.assertRaisesRegex(StageError, "error 1$"):
            self.stage.home(max_steps=10_000)

    def test_a_move_runs_once_when_its_reply_is_lost(self):
        control("POST", "/api/faults", {"kind": "lost-reply", "device": "x", "match": "A2000", "count": 1})
        self.stage.move_by(2000)
        self.assertEqual(control("GET", "/api/faults"), [], "the fault has struck and is spent")
        self.assertEqual(carriage(), 7000)

    def test_a_board_without_power_is_reported(self):
        control("POST", "/api/devices/x/power", {"state": "off"})
        with self.assertRaisesRegex(StageError, "no reply"):
            self.stage.position()
