"""The HTTP API. Importing a module of endpoints adds them to the blueprint."""

from service.web.api import analyses, meta, plans, rankings, reports, studies, work
from service.web.api.endpoints import blueprint

__all__ = ["analyses", "blueprint", "meta", "plans", "rankings", "reports", "studies", "work"]
