"""The formats in which a result can be saved."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from service.decision.results import RankedBreaker, Ranking, to_json
from service.reports.document import Document

T = TypeVar("T")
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
        from service.reports.text import to_csv

        # Without the byte-order mark Excel reads UTF-8 as a local code page.
        return to_csv(document().main).encode("utf-8-sig")
    if format == "xlsx":
        from service.reports.workbook import to_xlsx

        return to_xlsx(document())
    if format == "pdf":
        from service.reports.pdf import to_pdf

        return to_pdf(document(), warn)
    from service.reports.html import to_html

    return to_html(document()).encode()


def render_analysis(
    analyse: Callable[..., T],
    arguments: tuple[Any, ...],
    document: Callable[[T], Document],
    format: str,
) -> bytes:
    result = analyse(*arguments)
    return render(result, lambda: document(result), format)


def render_selection(
    ranking: Ranking, chosen: list[RankedBreaker], title: str, format: str
) -> bytes:
    """A ranking under a study's name, listing only the chosen breakers."""
    from service.reports.documents.ranking import ranking_document

    document = replace(ranking_document(ranking, chosen), subtitle=title)
    return render(replace(ranking, breakers=chosen, total=len(chosen)), lambda: document, format)


@dataclass(frozen=True)
class Shown:
    """A result for a page that stores nothing, so its exports travel with it as data URLs."""

    title: str
    body: str
    exports: dict[str, str]


def render_page(
    analyse: Callable[..., T], arguments: tuple[Any, ...], layout: Callable[[T], Document]
) -> Shown:
    from service.reports.html import data_url, to_html

    result = analyse(*arguments)
    document = layout(result)
    exports = {
        f: data_url(render(result, lambda: document, f), MEDIA_TYPES[f])
        for f in ("pdf", "xlsx", "csv")
    }
    return Shown(document.title, to_html(document, "body.html"), exports)
