"""Declaring an endpoint once, for its route, its role, its checks and its OpenAPI entry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Annotated, Any, Literal

from flask import Blueprint, Response, request
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from werkzeug.exceptions import UnsupportedMediaType

from questionnaires import InputError, Problem
from questionnaires.grids.policy import CHOICES, OPTIONS
from service.json_text import to_json
from service.web.access import needs
from service.web.server import LARGEST_ID

blueprint = Blueprint("api", __name__)
Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Format = Literal["json", "csv", "xlsx", "html", "pdf"]
FILES = {"type": "array", "items": {"type": "string", "format": "binary"}}
STUDY_FORM = ("study!", "registers", *OPTIONS, "set")
FORM_FIELDS: dict[str, dict[str, Any]] = {
    "name": {"type": "string", "description": "The study's name."},
    "study": {
        **FILES,
        "description": "A workbook, a .zip of CSV files, the CSV files, or a grid model to import.",
    },
    "registers": {**FILES, "description": "Breakers' attributes, to join to the study."},
    **{
        name: {"type": "string", "enum": list(CHOICES[name]), "description": text}
        for name, text in (
            ("assume_breakers", "For a grid model: where to assume the breakers that it lacks."),
            ("wind_and_solar", "For a grid model: whether they can be sources."),
            ("length_unit", "For a PSS/E model: the unit of its lines' lengths."),
        )
    },
    "min_source_mw": {
        "type": "string",
        "description": "For a grid model: the least generation at a node that is a source.",
    },
    "questionnaires": {**FILES, "description": "Repeat it for each file."},
    "expert": {
        "type": "array",
        "items": {"type": "string"},
        "description": "Whose the answers are. Repeat it for each expert, in the files' order.",
    },
    "same_name": {
        "type": "string",
        "enum": ["replace", "add"],
        "description": "What to do with answers under the name of an expert who has answered.",
    },
    "files": {**FILES, "description": "Open-PSA XML files, or a study with Events and Gates."},
    "budget": {"type": "string", "description": "The money to spend."},
    "set": {
        "type": "array",
        "items": {"type": "string"},
        "description": "A setting, as KEY=VALUE.",
    },
}


class Strict(BaseModel):
    """A misspelt name is refused, since ignoring it would give another answer than was meant."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Paging(Strict):
    limit: int = Field(100, ge=1, le=1000, description="The most entries to return.")
    offset: int = Field(0, ge=0, le=LARGEST_ID, description="The number of entries to skip.")


class Formatted(Strict):
    format: Format = Field("json", description="Any but json comes as a file.")


@dataclass(frozen=True)
class Endpoint:
    """`form` names multipart fields; a ! marks a required one. A response of `bytes` is a file."""

    method: str
    rule: str
    role: str
    responses: Mapping[int, Any]
    view: Callable[..., Any]
    query: type[BaseModel] | None = None
    body: type[BaseModel] | None = None
    form: tuple[str, ...] = field(default=())


ENDPOINTS: list[Endpoint] = []


def endpoint(
    method: str, path: str, role: str, responses: Mapping[int, Any], **inputs: Any
) -> Callable[[Callable[..., Any]], Any]:
    """The view gets `query` and `body` checked, and may return any result with a JSON form."""

    def register(view: Callable[..., Any]) -> Callable[..., Any]:
        rule = path if path in ("/healthz", "/readyz", "/metrics") else f"/api/v1{path}"
        declared = Endpoint(method, rule, role, responses, view, **inputs)

        @wraps(view)
        def run(**arguments: Any) -> Response:
            answer = view(**arguments, **_checked(declared))
            return answer if isinstance(answer, Response) else json_response(answer, min(responses))

        ENDPOINTS.append(declared)
        blueprint.add_url_rule(rule, view.__name__, needs(role)(run), methods=[method])
        return view

    return register


def json_response(value: object, status: int) -> Response:
    return Response(to_json(value), status, mimetype="application/json")


def _checked(declared: Endpoint) -> dict[str, BaseModel]:
    found = {}
    try:
        if declared.query:
            found["query"] = declared.query.model_validate(request.args.to_dict())
        if declared.body:
            if not request.is_json:
                raise UnsupportedMediaType("Send JSON, with the Content-Type application/json.")
            found["body"] = declared.body.model_validate_json(request.get_data(), strict=True)
    except ValidationError as error:
        advice = "See /api/v1/openapi.json."
        texts = [
            f"{'.'.join(map(str, e['loc']))[:200] or 'The body'}: {e['msg']}. {advice}"
            for e in error.errors()[:100]
        ]
        raise InputError([Problem(None, None, None, text) for text in texts]) from None
    return found
