"""Where the tabs, the names and the long lists of a study's pages lead."""

from urllib.parse import quote

from flask import g, get_template_attribute, request
from markupsafe import Markup

from questionnaires.settings import SPECS
from questionnaires.words import slug
from service.reports.formats.html import Navigation
from service.store import results, runs
from service.store.memory import cached
from service.store.results import Result
from service.web.access import database
from service.web.mentions import Names
from service.web.pages.forms import link, number_argument
from service.web.server import LARGEST_ID


@cached(256)
def _tabs(study_id: int, past: int | None, here: str) -> Markup:
    return Markup(get_template_attribute("study_tabs.html", "tabs")(study_id, past, here))


def _study_id() -> int | None:
    return (request.view_args or {}).get("study_id")


@cached(8)
def _names_in(result: Result | None) -> Names:
    if not result:
        return Names(())
    return Names([*result.positions, *result.ranking.monitored, *result.ranking.out_of_service])


def _names(study_id: int) -> Names:
    """Those of the ranking in view, or else of the study's last."""
    if "result" not in g:
        last = runs.last_ranked(database(), study_id, LARGEST_ID)
        g.result = last and results.result(database(), last.id)
    return _names_in(g.result)


class StudyNavigation(Navigation):
    def tabs(self, study_id: int, past: int | None) -> Markup:
        return _tabs(study_id, past, str(request.endpoint))

    def link(self, kind: str, name: str) -> str:
        """Spelt out, since a page has hundreds of them and url_for is slow."""
        if not (study_id := _study_id()):
            return ""
        key, run = "id" if kind == "breaker" else "name", g.get("run") or number_argument("run")
        address = f"{request.script_root}/studies/{study_id}/{kind}?{key}={quote(name, safe='')}"
        return address + f"&run={run}" * bool(run)

    def linked(self, text: str, any_name: bool = False) -> str:
        if not (study_id := _study_id()) or not g.get("caller"):
            return text
        names = _names(study_id)

        def anchor(name: str) -> Markup:
            if name in names.breakers:
                return Markup('<a href="{}">{}</a>').format(self.link("breaker", name), name)
            address = f"{request.script_root}/studies/{study_id}/settings#{name}"
            return Markup('<a href="{}" title="{}">{}</a>').format(address, SPECS[name].label, name)

        pieces = names.split(text, any_name)
        return Markup().join(anchor(part) if named else part for part, named in pieces)

    def page_of(self, title: str, pages: int) -> int:
        if request.method != "GET":
            return 0
        own = request.args.get("table") == slug(title) and number_argument("rows")
        return min(own or 1, pages)

    def page_link(self, title: str, page: int) -> str:
        return link(table=slug(title), rows=page, _anchor=slug(title))
