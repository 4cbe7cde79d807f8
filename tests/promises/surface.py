"""All that a user's program can rely on, a line for each thing: python -m tests.promises.surface"""

import dataclasses
import importlib
import inspect
import tempfile
from contextlib import closing

import click
from click.testing import CliRunner

from fahp import DEFAULT_CRITERIA
from questionnaires import examples
from questionnaires.settings import SPECS, Settings
from questionnaires.sheets import all_tables
from service.cli import main
from service.config import Config
from service.store.database import Database
from service.web import create_app
from service.web.api import openapi

PACKAGES = (
    *("fahp", "reliability.substation", "reliability.faulttree", "reliability.feeder"),
    *("questionnaires", "service.decision"),
)
CSV_OF = {
    "paper-substation.xlsx": ("rank", "plan", "robustness", "cutsets", "simulate", "check"),
    "paper-panel.xlsx": ("weights",),
    "pott-schemes.xlsx": ("faulttree",),
    "feeders.xlsx": ("feeder", "place", "sags"),
}


def commands(command=main, name="breakerrank"):
    yield f"command {name}"
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for place, argument in enumerate(arguments):
        yield f"command {name}: argument {place} takes {argument.nargs}"
    needed = ("argument" if p in arguments else p.opts[-1] for p in command.params if p.required)
    yield f"command {name}: needs {sorted(needed)}"
    for option in (p for p in command.params if p not in arguments):
        value = " VALUE" * (not option.is_flag) + "..." * option.multiple
        for flag in option.opts:
            yield f"command {name}: {flag}{value}"
            yield from (f"command {name}: {flag} {c}" for c in getattr(option.type, "choices", ()))
    for own, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {own}")


def routes():
    with tempfile.TemporaryDirectory() as home, closing(Database.open(Config(home=home))) as store:
        for rule in create_app(store).url_map.iter_rules():
            yield from (f"route {method} {rule.rule}" for method in rule.methods - {"HEAD"})
    yield from (f"variable {field.name}" for field in dataclasses.fields(Config))


def _keys(schema, path, schemas, within=()):
    """Keys are followed through the schemas, whose own names are no promise."""
    if name := schema.get("$ref", "").rpartition("/")[2]:
        yield from () if name in within else _keys(schemas[name], path, schemas, (*within, name))
        return
    if "type" in schema:
        yield f"{path} is {schema['type']}"
    yield from (f"{path} may be {value}" for value in schema.get("enum", ()))
    for key, inner in schema.get("properties", {}).items():
        yield from _keys(inner, f"{path}.{key}", schemas, within)
    for inner in (schema.get("items"), schema.get("additionalProperties")):
        yield from _keys(inner, f"{path}[]", schemas, within) if isinstance(inner, dict) else ()
    for inner in (*schema.get("anyOf", ()), *schema.get("prefixItems", ())):
        yield from _keys(inner, path, schemas, within)


def api():
    document = openapi.document()
    schemas = document["components"]["schemas"]
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            name = f"{method.upper()} {path.removeprefix('/api/v1')}"
            for parameter in operation.get("parameters", ()):
                yield from _keys(parameter["schema"], f"{name} ?{parameter['name']}", schemas)
            for body in operation.get("requestBody", {}).get("content", {}).values():
                yield f"{name} needs {sorted(body['schema'].get('required', ()))}"
                yield from _keys(body["schema"], f"{name} takes ", schemas)
            for status, answer in operation["responses"].items():
                yield f"{name} {status}"
                # Every route has the same document for errors.
                if status < "4" or (name, status) == ("POST /rank", "422"):
                    for kind, body in answer.get("content", {}).items():
                        shown = status if "json" in kind else f"{status} {kind}"
                        yield from _keys(body["schema"], f"{name} {shown} ", schemas)


def sheets():
    for table in all_tables(DEFAULT_CRITERIA):
        yield from (f"sheet {table.name}: also {alias}" for alias in table.aliases)
        yield f"sheet {table.name}: needs {[c.name for c in table.columns if c.required]}"
        for column in table.columns:
            name = f"sheet {table.name}: {column.name}"
            yield f"{name} in {column.unit or 'no unit'}"
            if column.unit and column.name.endswith(column.unit.replace(" ", "_")):
                # Declaring the unit that the name already states changes nothing.
                yield f"{name} in no unit"
            headers = (column.header, *column.aliases, *getattr(column, "fallbacks", ()))
            yield from (f"{name} under {header}" for header in headers)
            for option, aliases in column.options.items():
                yield from (f"{name} reads {text} as {option}" for text in (option, *aliases))


def settings():
    for name, spec in SPECS.items():
        yield f"setting {name}: {spec.kind}, by default {getattr(Settings(), name)!r}"
        yield from (f"setting {name}: may be {option}" for option in spec.options)


def csv_columns():
    small = ("budget=20000", "samples=10", "simulation_years=10", "placement_curve=no")
    options = ["--format", "csv", *(part for text in small for part in ("--set", text))]
    for file, names in CSV_OF.items():
        for name in names:
            path = f"{examples.__path__[0]}/{file}"
            header = CliRunner().invoke(main, [name, path, *options]).stdout.splitlines()[0]
            yield from (
                f"csv {name}: column {n} is {key}" for n, key in enumerate(header.split(","))
            )


def _signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"{name}: needs {[p.name for p in parameters if p.default is p.empty]}"
    for place, p in enumerate(parameters):
        where = "by name" if p.kind == p.KEYWORD_ONLY else f"at {place}"
        plain = isinstance(p.default, int | float | str | tuple | None)
        yield f"{name}: {p.name} {where}" + f" = {p.default!r}" * plain


def python():
    for package in map(importlib.import_module, PACKAGES):
        for own in package.__all__:
            thing, name = getattr(package, own), f"python {package.__name__}.{own}"
            yield name
            if inspect.isfunction(thing) or inspect.isclass(thing):
                built_in = inspect.isclass(thing) and issubclass(thing, Exception)
                if not built_in or "__init__" in vars(thing):
                    yield from _signature(name, thing)
            for attribute, value in vars(thing).items() if inspect.isclass(thing) else ():
                if not attribute.startswith("_"):
                    yield f"{name}.{attribute}"
                    if inspect.isfunction(value):
                        yield from _signature(f"{name}.{attribute}", value)


def surface():
    parts = (commands, routes, api, sheets, settings, csv_columns, python)
    return sorted({line for part in parts for line in part()})


if __name__ == "__main__":
    print("\n".join(surface()))
