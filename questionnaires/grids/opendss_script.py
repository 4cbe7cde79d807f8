"""Building the circuit of an OpenDSS script, without its solutions, reports and other commands.

A solution could blow a fuse and so change the circuit, and reports write files and open windows.
"""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from opendssdirect import DSSException, dss

from questionnaires import InputError, files_at, limits
from questionnaires.files import delimited
from questionnaires.problems import Place

_BUILDING = ("new", "edit", "open", "close", "enable", "disable", "batchedit", "select", "var")
_NESTING = ("redirect", "compile")
_NEEDED = re.compile(
    r"(circuit|vsource|line|linecode|transformer|autotrans|xfmrcode|reactor|capacitor|load|relay|"
    r"recloser|fuse|swtcontrol|energymeter)\.",
    re.IGNORECASE,
)
_DEEPEST = 20


class Script:
    """`engine` holds the circuit. `skipped` counts the commands that were not run."""

    def __init__(self, path: Path) -> None:
        self.engine: Any = dss.NewContext()
        for permission in ("AllowChangeDir", "AllowEditor", "AllowForms", "AllowDOScmd"):
            getattr(self.engine.Basic, permission)(False)
        self.skipped: Counter[str] = Counter()
        self._files, self._needed = 0, True
        self._follow(path, 0)
        if not self.engine.Basic.NumCircuits():
            message = "The script makes no circuit. Import the master file, which has New Circuit."
            raise InputError.at(Place(path.name), message)

    def _follow(self, path: Path, depth: int) -> None:
        self._files += 1
        if depth > _DEEPEST or self._files > limits.FILES:
            message = f"The scripts call each other over {_DEEPEST} deep or {limits.FILES:,} times."
            raise InputError.at(Place(path.name), f"{message} Look for a circle of Redirects.")
        [file] = files_at(path, ())
        text = file.data.decode(delimited.unicode_encoding(file.data) or "cp1252", "replace")
        in_comment, folder = False, path.resolve().parent
        for number, line in enumerate(map(str.strip, text.splitlines()), 1):
            if in_comment or line.startswith("/*"):
                in_comment = "*/" not in line
            elif line and not line.startswith(("!", "//")):
                folder = self._run(line, folder, Place(file.name, None, f"line {number}"), depth)

    def _run(self, line: str, folder: Path, place: Place, depth: int) -> Path:
        """Returns the folder against which later lines name their files."""
        word, rest = re.fullmatch(r"(~|[^\s=!]*)\s*(.*)", line, re.DOTALL).groups()  # type: ignore[union-attr]
        known = (*_BUILDING, *_NESTING, "clear")
        command = next((c for c in known if len(word) > 2 and c.startswith(word.lower())), "")
        if command in _NESTING:
            target = _located(folder, rest, place)
            self._follow(target, depth + 1)
            return target.parent if command == "compile" else folder
        continues, assigns = word.lower() in ("~", "more", "m"), rest.startswith("=")
        if not (command or continues or assigns):
            self.skipped[word.lower()[:30]] += 1
            return folder
        if not continues and (command or "." in word):
            subject = re.sub(r"(?i)^object\s*=\s*", "", rest if command else word).lstrip("\"'")
            self._needed = bool(_NEEDED.match(subject))
        try:
            if "file" in line.lower():
                self.engine.Basic.DataPath(str(folder))
            self.engine.Text.Command(line)
        except DSSException as error:
            # A load shape's missing file, or a newer kind of inverter, does not concern us.
            if self._needed:
                reason = " ".join(str(error.args[-1]).split())[:300]
                message = f"OpenDSS refuses this line ({reason}). Mend it in the script."
                raise InputError.at(place, message) from None
        return folder


def _located(folder: Path, rest: str, place: Place) -> Path:
    """Scripts come from Windows, where case does not count and folders are parted by \\."""
    named = re.match(r"""(?:file\s*=\s*)?(?:["'(\[{]([^"')\]}]*)|([^\s!]*))""", rest, re.IGNORECASE)
    name = (named[1] or named[2] or "").replace("\\", "/") if named else ""
    for candidate in (name, f"{name}.dss"):
        path = folder
        for part in Path(candidate).parts:
            if not (path / part).exists() and path.is_dir():
                alike = (p.name for p in path.iterdir() if p.name.lower() == part.lower())
                part = next(alike, part)
            path /= part
        if path.is_file():
            return path
    raise InputError.at(place, f"The file {name!r} is missing. Keep the feeder's files together.")
