"""What a failed test leaves behind: its notes as text, and a report to open in a browser."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from ._types import Note

MAX_NOTES_SHOWN = 20
MAX_NAME_CHARACTERS = 120


def describe_notes(notes: Sequence[Note]) -> str:
    """The last notes, and the first of each kind and level among those before them."""
    firsts = {(note["kind"], note["level"]): note["id"] for note in reversed(notes)}
    wanted = {*firsts.values(), *(note["id"] for note in notes[-MAX_NOTES_SHOWN:])}
    lines = [_describe(note) for note in notes if note["id"] in wanted]
    if len(lines) < len(notes):
        lines.append(f"{len(notes) - len(lines)} more of these kinds are not shown")
    return "\n".join(lines) or "This test has no notes."


def _describe(note: Note) -> str:
    place = "  ".join(filter(None, [note["bus"], note.get("device")]))
    repeats = f" ({note['count']} times)" if note["count"] > 1 else ""
    return f"{note['timeMs'] / 1000:.4f}  {note['level']}  {note['kind']}  {place}  {note['text']}{repeats}"


def write_report(folder: Path, test_id: str, html: bytes) -> Path:
    if not folder.exists():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / ".gitignore").write_text("*\n")
    # The digest parts tests whose ids differ only in what a file's name cannot hold.
    digest = hashlib.sha256(test_id.encode(errors="backslashreplace")).hexdigest()[:8]
    name = re.sub(r"[^A-Za-z0-9_.]+", "-", test_id)[-MAX_NAME_CHARACTERS:].strip("-.")
    path = folder / f"{name}-{digest}.html"
    path.write_bytes(html)
    return path
