"""The records of a PSS/E RAW or RAWX file, under the names that RAWX gives tables and fields."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from questionnaires import InputFile
from questionnaires.files import delimited

Record = dict[str, Any]
Records = defaultdict[str, list[Record]]
Line = list[str]

_OLDEST, _NEWEST = 30, 35
_FIELD = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^\s,/]*))\s*(,?)""")


def read_records(file: InputFile) -> Records:
    encoding = delimited.unicode_encoding(file.data) or delimited.guess_code_page([file.data])
    text = file.data.decode(encoding, "replace")
    return _from_rawx(text) if text.lstrip().startswith("{") else _from_raw(text)


def _from_rawx(text: str) -> Records:
    found: Records = defaultdict(list)
    for name, table in json.loads(text)["network"].items():
        rows = (row for row in table.get("data", ()) if isinstance(row, list))
        found[name] = [dict(zip(table["fields"], row, strict=False)) for row in rows]
    return found


def _fields(line: str) -> Line:
    """They are parted by commas or spaces, and a slash begins a comment."""
    fields, at, line = [], 0, line.rstrip()
    while at < len(line) and line[at] != "/" and (match := _FIELD.match(line, at)):
        if match[1] is not None or match[2] is not None or match[3] or match[4]:
            fields.append((match[1] or match[2] or match[3] or "").strip())
        at = match.end()
    return fields


def _sections(lines: Sequence[str]) -> Iterator[list[Line]]:
    """Each ends at a lone 0, and the file at Q."""
    section: list[Line] = []
    for fields in filter(None, map(_fields, lines)):
        if fields == ["Q"]:
            break
        if fields == ["0"]:
            yield section
            section = []
        else:
            section.append(fields)
    if section:
        raise ValueError("it ends in the middle of a section")


def _named(names: str, fields: Line) -> Record:
    """A name such as *12 skips that many fields."""
    expanded = re.sub(r"\*(\d+)", lambda skip: " _" * int(skip[1]), names).split()
    return dict(zip(expanded, fields, strict=False))


def _from_raw(text: str) -> Records:
    head, _, _, *lines = (line for line in text.splitlines() if not line.startswith("@!"))
    revision = int(float(_named("*2 revision", _fields(head)).get("revision") or _OLDEST))
    if not _OLDEST <= revision <= _NEWEST:
        raise ValueError(f"it is of revision {revision}, not {_OLDEST} to {_NEWEST}")
    sections = list(_sections(lines))
    if revision >= 34 and sections and not (sections[0] and sections[0][0][0].isdigit()):
        del sections[0]  # System-wide data
    rest = iter(sections)

    def take(present: bool = True) -> list[Line]:
        return next(rest, []) if present else []

    found: Records = defaultdict(list)
    found["bus"] = [_named("ibus name baskv ide", line) for line in take()]
    found["load"] = [_named("ibus loadid stat *2 pl *1 ip *1 yp", line) for line in take()]
    found["fixshunt"] = [_named("ibus shntid", line) for line in take(revision > 30)]
    layout = "*12 stat *1 pt *10 wmod" if revision >= 35 else "*11 stat *1 pt *9 wmod"
    found["generator"] = [_named(f"ibus machid pg {layout}", line) for line in take()]
    ratings = "*1 name *16" if revision >= 34 else "*8"
    layout = f"ibus jbus ckt rpu xpu {ratings} stat {'met' * (revision > 30)} len"
    found["acline"] = [_named(layout, line) for line in take()]
    layout = "ibus jbus ckt *13 stat *2 stype name"
    found["sysswd"] = [_named(layout, line) for line in take(revision >= 34)]
    found["transformer"] = list(_transformers(take()))
    take()  # Areas
    found["twotermdc"] = _of_three_lines(take(), "name mdc", "ipr", "ipi")
    converters = "ibus1 type1 *1 dcset1", "ibus2 type2 *1 dcset2"
    found["vscdc"] = _of_three_lines(take(), "name mdc", *converters)
    if revision > 30:
        take()  # Impedance corrections
        found["ntermdc"] = [_named("name", line) for line in take()[:1]]
    if revision >= 34:
        _add_substations(found, list(rest)[8:])
    return found


def _transformers(lines: list[Line]) -> Iterator[Record]:
    at = 0
    while at < len(lines):
        record = _named("ibus jbus kbus ckt *6 name stat", lines[at])
        at += 5 if int(record["kbus"] or 0) else 4
        yield record


def _of_three_lines(lines: list[Line], first: str, second: str, third: str) -> list[Record]:
    records = zip(lines[::3], lines[1::3], lines[2::3], strict=True)
    return [_named(first, a) | _named(second, b) | _named(third, c) for a, b, c in records]


def _add_substations(found: Records, sections: list[list[Line]]) -> None:
    """Each has three sections: itself with its nodes, its switches, and its terminals."""
    for at in range(0, len(sections) - 2, 3):
        (head, *nodes), switches, terminals = sections[at : at + 3]
        found["sub"].append(_named("isub name", head))
        own = {"isub": head[0]}
        found["subnode"] += [own | _named("inode name ibus stat", line) for line in nodes]
        found["subswd"] += [own | _named("inode jnode swdid name type stat", x) for x in switches]
        found["subterm"] += [
            own | _named("ibus inode type jbus kbus", line[:-1]) | {"eqid": line[-1]}
            for line in terminals
        ]
