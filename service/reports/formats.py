"""The formats in which a result can be saved."""

from collections.abc import Callable

from service.decision.results import to_json
from service.reports.document import Document

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
}


def render(result: object, document: Callable[[], Document], format: str) -> bytes:
    """The document is built only for formats that need it, as are their libraries."""
    if format == "json":
        return to_json(result).encode()
    if format == "csv":
        from service.reports.text import to_csv

        # Without the byte-order mark Excel reads UTF-8 as a local code page.
        return to_csv(document().main).encode("utf-8-sig")
    if format == "xlsx":
        from service.reports.workbook import to_xlsx

        return to_xlsx(document())
    from service.reports.html import to_html

    return to_html(document()).encode()
