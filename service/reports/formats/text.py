"""A document as plain text for a terminal, and a table as CSV."""

import re
import textwrap

from rich.cells import cell_len

from service.reports.document import Document, Notes, Table

_WIDTH = 100
_FORMULA = r"\s*[=+\-@]"


def to_text(document: Document, most_rows: int | None = None) -> str:
    """Warnings are left to the caller, which prints them on standard error."""
    parts = [_wrapped(f"WARNING: {alert}") for alert in document.alerts]
    parts.append(_wrapped(document.lead))
    if document.facts:
        width = max(len(label) for label, _ in document.facts)
        parts.append("\n".join(f"{label:<{width}}  {value}" for label, value in document.facts))
    for block in document.blocks:
        if isinstance(block, Table) and block.in_terminal and block.rows:
            parts.append(_table(block, most_rows or len(block.rows)))
        elif isinstance(block, Notes) and block.in_terminal and block.items:
            items = [_wrapped(item, "- ") for item in block.items[:most_rows]]
            parts.append("\n".join([block.title, *items]))
    return "\n\n".join(parts) + "\n"


def _wrapped(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return textwrap.fill(text, _WIDTH, initial_indent=bullet, subsequent_indent=indent)


def _table(table: Table, most: int) -> str:
    rows = [
        [text.replace("–", "-") for text in row]
        for row in (*table.shown_rows(most), *table.shown_footer())
    ]
    columns = []
    for index, field in enumerate(table.shown_fields):
        cells = [row[index] for row in rows]
        if not any(cells):
            continue
        cells = [field.label, field.subtitle, *cells]
        width = max(map(cell_len, cells))
        gaps = [" " * (width - cell_len(cell)) for cell in cells]
        cells = [g + c if field.numeric else c + g for c, g in zip(cells, gaps, strict=True)]
        columns.append([*cells[:2], "-" * width, *cells[2:]])
    lines = ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]
    return "\n".join(filter(None, [table.title, *lines, table.remainder(most)]))


def to_csv(table: Table) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    import pandas as pd

    frame = pd.DataFrame(list(table.rows), columns=[f.key for f in table.fields], dtype=object)
    for field in table.fields:
        if not field.numeric:
            column = frame[field.key].fillna("").astype(str)
            frame[field.key] = column.mask(column.str.match(_FORMULA), "'" + column)
    headers = [re.sub(rf"^(?={_FORMULA})", "'", field.key) for field in table.fields]
    return str(frame.to_csv(index=False, header=headers, lineterminator="\n"))
