"""A document as PDF. Its text reaches typst as JSON data, and so is never read as markup."""

import heapq
import json
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from questionnaires.words import listed
from service import __version__
from service.config import PREFIX
from service.reports.document import Block, Chart, Document, Field, Table
from service.reports.formats.html import TEMPLATES

_MOST_NOTES = 40


def to_pdf(document: Document, warn: Callable[[str], None]) -> bytes:
    import matplotlib
    import typst

    # matplotlib brings DejaVu Sans, which has the Latin, Greek and Cyrillic scripts.
    folders = [Path(matplotlib.get_data_path()) / "fonts" / "ttf"]
    folders += [Path(folder) for folder in [os.environ.get(f"{PREFIX}FONTS")] if folder]
    data: dict[str, Any] = {
        "title": document.title,
        "subtitle": _breakable(document.subtitle),
        "lead": _breakable(document.lead),
        "alerts": list(map(_breakable, document.alerts)),
        "facts": [(label, _breakable(value)) for label, value in document.facts],
        "first_page": document.first_page,
        "product": f"breakerrank {__version__}",
        "blocks": [_block(block) for block in document.with_warnings()],
    }
    if missing := _without_glyph(json.dumps(data, ensure_ascii=False), folders):
        warning = (
            f"No font has {listed(f'U+{code:04X}' for code in missing)}, so the PDF shows "
            "boxes for "
            f"them. Set {PREFIX}FONTS to a folder with a font that does, or use XLSX or HTML."
        )
        warn(warning)
        data["alerts"].append(warning)
    return bytes(
        typst.compile(
            str(TEMPLATES / "report.typ"),
            font_paths=list(map(str, folders)),
            ignore_system_fonts=True,
            sys_inputs={"data": json.dumps(data)},
        )
    )


def _column(field: Field, cells: Sequence[str]) -> dict[str, Any]:
    """With its longest words and cells, by which the template finds its width."""
    label, unit = _breakable(field.label), _breakable(field.subtitle)
    words = cells if field.numeric else [w for cell in cells for w in re.split("[ \u200b]", cell)]
    return {
        "label": label,
        "unit": unit,
        "numeric": field.numeric,
        "words": heapq.nlargest(5, dict.fromkeys(words), key=len),
        "cells": heapq.nlargest(5, dict.fromkeys(cells), key=len),
    }


def _block(block: Block) -> dict[str, Any]:
    common = {"kind": block.kind, "title": _breakable(block.title)}
    if isinstance(block, Chart):
        return common | {"svg": block.draw().decode(), "note": block.note}
    if isinstance(block, Table):
        rows = [list(map(_breakable, row)) for row in (*block.shown_rows(), *block.shown_footer())]
        columns = list(map(_column, block.shown_fields, zip(*rows, strict=True)))
        return common | {
            "columns": columns,
            "rows": rows[:-1] if block.footer else rows,
            "total": rows[-1] if block.footer else [],
            "note": _breakable(f"{block.note} {block.remainder()}".strip()),
        }
    items = list(map(_breakable, block.items[:_MOST_NOTES]))
    if more := len(block.items) - len(items):
        items.append(f"{more:,} more are in the XLSX export.")
    return common | {"items": items}


def _breakable(text: str) -> str:
    """Let a very long word wrap instead of running over its neighbours. A hash stays whole."""
    if re.fullmatch("[0-9a-f]{64}", text):
        return text
    return re.sub(r"(\S{12,23}_|\S{24})(?=\S{6})", "\\1\u200b", text)


def _without_glyph(text: str, folders: list[Path]) -> list[int]:
    missing = {ord(c) for c in set(text) if not c.isascii() and c.isprintable()}
    files = (path for folder in folders for path in folder.rglob("*"))
    fonts = [path for path in files if path.suffix.lower() in (".ttf", ".otf", ".ttc")]
    for path in (folders[0] / "DejaVuSans.ttf", *fonts):
        # A last-resort font draws a box for every character.
        if missing and "LastResort" not in path.name:
            missing -= _coverage(path)
    return sorted(missing)


def _coverage(path: Path) -> set[int]:
    from fontTools.ttLib import TTFont, TTLibError

    with suppress(TTLibError, OSError, KeyError), TTFont(path, lazy=True, fontNumber=0) as font:
        return set(font.getBestCmap() or ())
    return set()
