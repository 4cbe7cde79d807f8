"""The formats in which a result can be saved."""

from collections.abc import Callable

from service.json_text import to_json
from service.reports.document import Document

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
}


def render(
    result: object,
    document: Callable[[], Document],
    format: str,
    warn: Callable[[str], None] = lambda text: None,
) -> bytes:
    """The document is built only for formats that need it, as are their libraries."""
    if format == "json":
        return to_json(result).encode()
    if format == "csv":
        from service.reports.formats.text import to_csv

        # Without the byte-order mark Excel reads UTF-8 as a local code page.
        return to_csv(document().main).encode("utf-8-sig")
    if format == "xlsx":
        from service.reports.formats.workbook import to_xlsx

        return to_xlsx(document())
    if format == "pdf":
        from service.reports.formats.pdf import to_pdf

        return to_pdf(document(), warn)
    from service.reports.formats.html import to_html

    return to_html(document()).encode()
