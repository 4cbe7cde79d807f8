"""Results worked out and rendered in one call, as a child process does it for a request."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from service.decision.ranking.results import RankedBreaker, Ranking
from service.reports.document import Document
from service.reports.formats import MEDIA_TYPES, render

T = TypeVar("T")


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
    from service.reports.formats.html import data_url, to_html

    result = analyse(*arguments)
    document = layout(result)
    exports = {
        f: data_url(render(result, lambda: document, f), MEDIA_TYPES[f])
        for f in ("pdf", "xlsx", "csv")
    }
    return Shown(document.title, to_html(document, "body.html"), exports)
