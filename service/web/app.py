"""Putting the Flask application together."""

from flask import Flask, Response, send_from_directory
from jinja2 import FileSystemLoader

from questionnaires import limits
from service import __version__
from service.reports import html
from service.web import api, errors, pages
from service.web.server import MAX_REQUEST_MB

_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


def create_app() -> Flask:
    app = Flask(__name__)
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_MB * limits.MB, MAX_FORM_PARTS=limits.FILES + 500
    )
    app.jinja_loader = FileSystemLoader([f"{app.root_path}/templates", html.TEMPLATES])
    app.jinja_env.filters.update(html.FILTERS)
    app.jinja_env.globals["product_version"] = __version__
    app.add_url_rule("/healthz", "healthz", lambda: {"status": "ok"})
    app.add_url_rule("/static/report.css", "report_css", _report_css)
    app.register_blueprint(pages.blueprint)
    app.register_blueprint(api.blueprint)
    errors.register(app)
    app.after_request(_protect)
    return app


def _report_css() -> Response:
    return send_from_directory(html.TEMPLATES, "report.css")


def _protect(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
