"""The HTTP API. Importing a module of endpoints adds them to the blueprint."""

from service.web.api import analyses, meta, rankings, reports, studies
from service.web.api.endpoints import blueprint

__all__ = ["analyses", "blueprint", "meta", "rankings", "reports", "studies"]
