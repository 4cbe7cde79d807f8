"""A document as one HTML file that needs nothing else. Pages use the same macros and styles."""

import base64
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from service.reports.document import Document, figure, percent

TEMPLATES = Path(__file__).parent / "templates"


def data_url(data: bytes, media_type: str = "image/svg+xml") -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


FILTERS = {"figure": figure, "percent": percent, "data_url": data_url, "grouped": "{:,}".format}


def to_html(document: Document, template: str = "standalone.html") -> str:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined
    )
    environment.filters.update(FILTERS)
    return environment.get_template(template).render(document=document)
