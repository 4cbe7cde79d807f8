"""The manual, from the same files as in the repository."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markdown_it import MarkdownIt
from markupsafe import Markup

import service
from service.web.access import needs
from service.web.downloads import own_file

blueprint = Blueprint("manual", __name__)
_FIRST_PAGE = "README.md"
_TOPICS = {
    "admin": "service.md#users-and-tokens",
    "admin.status": "operating.md",
    "accounts": "service.md#users-and-tokens",
    "breakers": "changes.md#breakers",
    "certainty": "decisions.md#how-sure-the-ranking-is",
    "failure_data": "changes.md",
    "history": "service.md#studies-versions-and-runs",
    "inputs": "pages.md#bringing-files",
    "layouts": "networks.md",
    "overview": "pages.md#the-overview",
    "panel": "questionnaires.md#helping-an-inconsistent-expert",
    "plans": "pages.md#plans",
    "ranking": "pages.md#the-evidence",
    "reports": "reports.md",
    "settings": "settings.md",
    "studies": "tutorial.md",
    "substations": "pages.md#the-evidence",
    "tools": "commands.md",
    "tools.api_docs": "api.md",
    "work": "changes.md#work-done-and-money-spent",
    "previews": "decisions.md#what-if",
    "previews.failures": "risk.md",
}


@cache
def _files() -> dict[str, Path]:
    """A wheel has them inside the package, and a checkout beside it."""
    package = Path(service.__file__).parent
    root = package / "manual" if (package / "manual").is_dir() else package.parent
    found = [root / _FIRST_PAGE, *(root / "docs").glob("*.md"), *(root / "docs").glob("*.png")]
    return {path.name: path for path in found}


@cache
def _rendered(name: str) -> tuple[str, Markup]:
    """Its title and its body. All pages are served from one folder, so links lose theirs."""
    text = re.sub(r"<!--.*?-->", "", _files()[name].read_text("utf-8"))
    text = re.sub(r"\]\((docs/|\.\./)", "](", text)
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    _, title, _, *tokens = parser.parse(text)
    for token, inside in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", inside.content).lower().replace(" ", "-"))
    return title.content, Markup(parser.renderer.render(tokens, parser.options, {}))


@blueprint.get("/manual/", defaults={"name": _FIRST_PAGE})
@blueprint.get("/manual/<name>")
@needs("viewer")
def page(name: str) -> ResponseReturnValue:
    path = _files().get(name) or abort(404)
    if path.suffix != ".md":
        return own_file(path.parent, path.name)
    title, body = _rendered(name)
    return render_template("manual.html", title=title, body=body)


@blueprint.app_template_global()
def manual_link() -> str:
    """To the part that is about the page in view."""
    topic = _TOPICS.get(str(request.endpoint)) or _TOPICS.get(str(request.blueprint), _FIRST_PAGE)
    name, _, anchor = topic.partition("#")
    return url_for("manual.page", name=name, _anchor=anchor or None)
