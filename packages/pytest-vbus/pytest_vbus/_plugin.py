"""The fixture, and the hooks that add a rig's notes and report to a failure."""

from __future__ import annotations

import os
import shlex
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from ._control import Control, VbusError
from ._failure import describe_notes, write_report
from ._process import RigProcess
from ._rig import Rig

DEFAULT_RIG_FILE = "vbus.yaml"
# A mark's label holds 1000 UTF-16 units, and a character can take two.
MAX_LABEL_CHARACTERS = 500


@dataclass
class _Use:
    """One test's use of the rig."""

    control: Control
    mark: int
    turn: ExitStack


_USE = pytest.StashKey[_Use]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("vbus_rig", "the rig that the fixture `rig` starts: a rig file, or models such as ezhr17en@1,2")


def _is_under_exec() -> bool:
    return bool(os.environ.get("VBUS_CONTROL"))


def _rig_words(config: pytest.Config, folder: Path) -> list[str]:
    value = config.getini("vbus_rig")
    if isinstance(value, list) and value:
        return [str(word) for word in value]
    if os.path.isfile(folder / (value or DEFAULT_RIG_FILE)):
        return [str(folder / (value or DEFAULT_RIG_FILE))]
    if not value:
        raise VbusError("there is no rig. Put `vbus_rig = rig.yaml` in pytest.ini, or run: vbus exec RIG -- pytest")
    try:
        return shlex.split(value, comments=True)
    except ValueError as error:
        raise VbusError(f"cannot read vbus_rig = {value}: {error}") from None


@contextmanager
def _plain_failure() -> Iterator[None]:
    """A rig that cannot be set up is no fault of the test's code, so its failure has no traceback."""
    try:
        yield
    except VbusError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None


@pytest.fixture(scope="session")
def _vbus_control(pytestconfig: pytest.Config) -> Control:
    if _is_under_exec():
        return Control(os.environ["VBUS_CONTROL"], os.environ.get("VBUS_TOKEN", ""))
    folder = pytestconfig.inipath.parent if pytestconfig.inipath else pytestconfig.rootpath
    with _plain_failure():
        process = RigProcess(_rig_words(pytestconfig, folder), folder)
    # A fixture's own teardown would come before the report of a failure in the last test's teardown.
    pytestconfig.add_cleanup(process.close)
    return process.control


@contextmanager
def _take_turn(folder: Path) -> Iterator[None]:
    import fcntl  # Windows has none, and must still be able to load the plugin.

    with open(folder / "vbus.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@pytest.fixture
def rig(request: pytest.FixtureRequest, _vbus_control: Control, tmp_path_factory: pytest.TempPathFactory) -> Rig:
    """A vbus rig, reset for this test: that of `vbus exec`, or else the one that the ini option `vbus_rig` names."""
    with ExitStack() as turn, _plain_failure():
        if _is_under_exec() and hasattr(request.config, "workerinput"):
            # Parallel workers share the one rig of `vbus exec`, and would reset it under each other.
            turn.enter_context(_take_turn(tmp_path_factory.getbasetemp().parent))
        _vbus_control.call("POST", "reset", {})
        mark = _vbus_control.call("POST", "marks", {"label": request.node.nodeid[:MAX_LABEL_CHARACTERS]})
        request.node.stash[_USE] = _Use(_vbus_control, mark["id"], turn.pop_all())
    return Rig(_vbus_control)


def _explain(item: pytest.Item, use: _Use) -> str:
    lines = []
    folder = item.config.invocation_params.dir / (os.environ.get("VBUS_REPORT_DIR") or "vbus-reports")
    try:
        lines.append(describe_notes(use.control.call("GET", "notes?ended=true")["notes"]))
        html = use.control.fetch("GET", f"report?mark={use.mark}")
        lines.append(f"Report: {write_report(folder, item.nodeid, html)}")
    except (VbusError, OSError) as error:
        lines.append(f"There is no report: {error}")
    return "\n".join(lines)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    use = item.stash.get(_USE, None)
    if use is None:
        return
    if report.failed:
        text = report.vbus_notes = _explain(item, use)
        # As part of the failure itself, it also shows under --show-capture=no and in JUnit XML.
        if hasattr(report.longrepr, "addsection"):
            report.longrepr.addsection("vbus notes", text)
        else:
            report.sections.append(("vbus notes", text))
    if report.when == "teardown":
        del item.stash[_USE]
        use.turn.close()


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    """These styles of traceback leave out what is added to a failure."""
    outcomes = {"line": ["failed"], "no": ["failed", "error"]}.get(config.getoption("tbstyle"), [])
    for report in [each for outcome in outcomes for each in terminalreporter.getreports(outcome)]:
        if hasattr(report, "vbus_notes"):
            terminalreporter.write_sep("-", f"vbus notes of {report.nodeid}")
            terminalreporter.write_line(report.vbus_notes)
