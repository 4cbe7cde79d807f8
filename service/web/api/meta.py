"""Endpoints about the service itself."""

from dataclasses import dataclass
from typing import Any

from service.store import audit
from service.web.access import PUBLIC, database
from service.web.api import openapi
from service.web.api.endpoints import Paging, endpoint


@dataclass(frozen=True)
class Health:
    status: str


@dataclass(frozen=True)
class AuditLog:
    entries: list[audit.AuditEntry]


@endpoint("GET", "/healthz", PUBLIC, {200: Health})
def healthz() -> Health:
    """Whether the server answers."""
    return Health("ok")


@endpoint("GET", "/openapi.json", "viewer", {200: dict[str, Any]})
def openapi_document() -> dict[str, Any]:
    """This API, as OpenAPI 3.1."""
    return openapi.document()


@endpoint("GET", "/audit", "admin", {200: AuditLog}, query=Paging)
def audit_log(query: Paging) -> AuditLog:
    """The audit log, the newest entry first."""
    return AuditLog(audit.entries(database(), query.limit, query.offset))
