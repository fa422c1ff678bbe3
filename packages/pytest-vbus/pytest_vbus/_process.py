"""Starts and ends the vbus of a pytest process that is not under `vbus exec`."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ._control import Control, VbusError

# The shell ends vbus when its own standard input closes, which it also does if pytest is killed. It has a process
# group to itself, so `kill 0` reaches a vbus behind a wrapper script, and nothing else.
KEEPER = """
folder=$1; shift
"$@" &
exec >&-
read -r _
trap '' TERM
kill 0
wait
rm -rf -- "$folder"
"""
END_TIMEOUT_S = 10
MAX_LOG_CHARACTERS = 4000


class RigProcess:
    """A `vbus up` whose ports are in a folder of its own, so that rigs side by side cannot clash."""

    def __init__(self, words: Sequence[str], cwd: Path) -> None:
        program = shutil.which("vbus")
        if program is None:
            raise VbusError("vbus is not on the PATH. Put it there, or start pytest by it: vbus exec RIG -- pytest")
        folder = tempfile.mkdtemp(prefix="vbus-")
        command = [os.path.abspath(program), "up", *words, "--json", "--dir", os.path.join(folder, "ports")]
        self._log = tempfile.TemporaryFile()
        self._keeper = subprocess.Popen(
            ["/bin/sh", "-c", KEEPER, "sh", folder, *command],
            cwd=cwd,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,
        )
        try:
            self.control = self._await_ready(words)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        try:
            self._keeper.communicate(timeout=END_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            os.killpg(self._keeper.pid, signal.SIGKILL)
            self._keeper.communicate()
        self._log.close()

    def _await_ready(self, words: Sequence[str]) -> Control:
        # A board of the user's own may print before the line that says that the rig is ready.
        for line in self._keeper.stdout or ():
            try:
                ready = json.loads(line)
                return Control(ready["control"], ready["token"])
            except (ValueError, KeyError, TypeError):
                continue
        self._log.seek(0)
        log = self._log.read().decode(errors="replace").strip()[-MAX_LOG_CHARACTERS:]
        raise VbusError(f"vbus could not start the rig {' '.join(words)}:\n{log}")
