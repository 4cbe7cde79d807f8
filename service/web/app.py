"""Putting the Flask application together."""

from pathlib import Path

from flask import Flask, Response, request
from jinja2 import FileSystemLoader
from werkzeug.routing import IntegerConverter, Map

from questionnaires import limits
from questionnaires.settings import SPECS
from questionnaires.words import counted, listed
from service import __version__
from service.reports.formats import html
from service.store import clock
from service.store.database import Database
from service.web import access, api, errors, monitoring, pages
from service.web.downloads import own_file
from service.web.navigation import StudyNavigation
from service.web.server import LARGEST_ID, MAX_REQUEST_MB

_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


class _Id(IntegerConverter):
    regex = "[0-9]{1,10}"

    def __init__(self, map: Map) -> None:
        super().__init__(map, max=LARGEST_ID)


def create_app(database: Database) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_MB * limits.MB,
        MAX_FORM_PARTS=limits.FILES + 500,
        PROVIDE_AUTOMATIC_OPTIONS=False,
    )
    app.url_map.converters["id"] = _Id
    app.url_map.merge_slashes = False
    app.jinja_loader = FileSystemLoader([f"{app.root_path}/templates", html.TEMPLATES])
    app.jinja_env.filters.update(html.FILTERS, when=clock.readable, listed=listed, counted=counted)
    app.jinja_env.globals.update(
        product_version=__version__, navigation=StudyNavigation(), specs=SPECS
    )
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    rule, methods = "/static/<path:filename>", ["GET", "OPTIONS"]
    app.add_url_rule(rule, "static", _static, methods=methods, provide_automatic_options=True)
    app.add_url_rule("/static/report.css", "report_css", _report_css)
    for blueprint in (*pages.BLUEPRINTS, api.blueprint):
        app.register_blueprint(blueprint)
    monitoring.register(app, database)
    if database.config.oidc_issuer:
        from service.web.identity_provider import Provider

        app.extensions["provider"] = Provider(database.config)
    errors.register(app)
    access.register(app, database)
    app.after_request(_protect)
    return app


def _static(filename: str) -> Response:
    return own_file(Path(__file__).parent / "static", filename)


@access.needs(access.PUBLIC)
def _report_css() -> Response:
    return own_file(html.TEMPLATES, "report.css")


def _protect(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    if request.is_secure:
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    return response
