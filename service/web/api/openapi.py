"""The OpenAPI 3.1 document, made from the declared endpoints and the types of the results."""

import inspect
import re
from functools import cache
from http import HTTPStatus
from typing import Any

from pydantic import TypeAdapter

from service import __version__
from service.reports.formats import MEDIA_TYPES
from service.web.access import PUBLIC
from service.web.api.endpoints import ENDPOINTS, FORM_FIELDS, Endpoint
from service.web.errors import ProblemDocument
from service.web.server import LARGEST_ID

_PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")
_FILE = {"schema": {"type": "string", "format": "binary"}}
_TAGS = ("Studies", "Rankings", "Plans", "Reports", "Analyses", "Meta")


@cache
def document() -> dict[str, Any]:
    kinds = [ProblemDocument, *(k for e in ENDPOINTS for k in (e.body, *e.responses.values()))]
    found, definitions = TypeAdapter.json_schemas(
        [(k, "validation", TypeAdapter(k)) for k in dict.fromkeys(kinds) if k not in (None, bytes)],
        ref_template="#/components/schemas/{model}",
    )
    schemas = {kind: schema for (kind, _), schema in found.items()}
    paths: dict[str, dict[str, Any]] = {}
    for endpoint in ENDPOINTS:
        path = _PARAMETER.sub(r"{\2}", endpoint.rule)
        paths.setdefault(path, {})[endpoint.method.lower()] = _operation(endpoint, schemas)
    return {
        "openapi": "3.1.0",
        "info": {"title": "breakerrank", "version": __version__},
        "security": [{"token": []}],
        "tags": [{"name": name} for name in _TAGS],
        "paths": paths,
        "components": {
            "schemas": definitions["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(endpoint: Endpoint, schemas: dict[Any, Any]) -> dict[str, Any]:
    summary, _, description = (inspect.getdoc(endpoint.view) or "").partition("\n\n")
    problem = {"application/problem+json": {"schema": schemas[ProblemDocument]}}
    operation: dict[str, Any] = {
        "operationId": endpoint.view.__name__,
        "summary": summary,
        "description": " ".join(description.split()),
        "tags": [endpoint.view.__module__.rpartition(".")[2].title()],
        "x-role": endpoint.role,
        "parameters": _parameters(endpoint),
        "responses": {
            **{str(s): _response(endpoint, s, schemas) for s in endpoint.responses},
            "default": {"description": "A problem document (RFC 9457)", "content": problem},
        },
    }
    if endpoint.role == PUBLIC:
        operation["security"] = []
    if endpoint.body:
        content = {"application/json": {"schema": schemas[endpoint.body]}}
        operation["requestBody"] = {"required": True, "content": content}
    if endpoint.form:
        fields = {name.rstrip("!"): FORM_FIELDS[name.rstrip("!")] for name in endpoint.form}
        needed = [name[:-1] for name in endpoint.form if name.endswith("!")]
        schema = {"type": "object", "properties": fields, "required": needed}
        content = {"multipart/form-data": {"schema": schema}}
        operation["requestBody"] = {"required": True, "content": content}
    return operation


def _parameters(endpoint: Endpoint) -> list[dict[str, Any]]:
    number = {"type": "integer", "minimum": 1, "maximum": LARGEST_ID}
    text = {"type": "string", "minLength": 1}
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": number if kind == "id" else text}
        for kind, name in _PARAMETER.findall(endpoint.rule)
    ]
    query = endpoint.query.model_json_schema() if endpoint.query else {}
    return parameters + [
        {
            "name": name,
            "in": "query",
            "required": name in query.get("required", ()),
            "description": schema.get("description", ""),
            # A query string has no null: such a parameter is simply left out.
            "schema": schema.get("anyOf", [schema])[0],
        }
        for name, schema in query.get("properties", {}).items()
    ]


def _response(endpoint: Endpoint, status: int, schemas: dict[Any, Any]) -> dict[str, Any]:
    kind = endpoint.responses[status]
    content: dict[str, Any] = {}
    if kind is bytes:
        content = {"*/*": _FILE}
    elif kind:
        content = {"application/json": {"schema": schemas[kind]}}
        if status == 200 and endpoint.query and "format" in endpoint.query.model_fields:
            content = dict.fromkeys(MEDIA_TYPES.values(), _FILE) | content
    return {"description": HTTPStatus(status).phrase} | ({"content": content} if content else {})
