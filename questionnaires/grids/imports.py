"""From a grid model's files to a study workbook, whatever the format."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from questionnaires import InputError, InputFile, files_at, limits
from questionnaires.files.archives import unpacked
from questionnaires.files.grid_formats import grid_format
from questionnaires.grids import matpower, pandapower_json, psse
from questionnaires.grids.feeder_workbook import feeder_rows
from questionnaires.grids.model import Grid, Notes
from questionnaires.grids.policy import Policy
from questionnaires.grids.workbook import study_rows
from questionnaires.problems import Place
from questionnaires.sheets import IMPORTED
from questionnaires.templates.study import Rows, study_template
from questionnaires.words import counted, listed

_CELL = 30_000
"""The most characters that are put in one."""
_FORMATS = "pandapower JSON, MATPOWER, PSS/E RAW, XIIDM, UCTE, zipped CGMES profiles, or OpenDSS"


@dataclass(frozen=True)
class Imported:
    origin: str
    rows: Rows
    notes: Notes

    def summary(self) -> str:
        rows = self.rows
        loads = rows.get("Loads") or [row for row in rows.get("Sections", ()) if row.get("load_kw")]
        megawatts = sum(float(str(row["load_kw"])) for row in loads) / 1000
        counts = [
            counted(len(rows[sheet]), sheet[:-1].lower())
            for sheet in ("Breakers", "Components", "Sources", "Sections", "Ties")
            if sheet in rows
        ]
        total = f"{counted(len(loads), 'load')} of {megawatts:,.6g} MW in all"
        return f"{IMPORTED} {self.origin}: {', '.join(counts)}, and {total}."

    def remarks(self, most: int = 8) -> list[str]:
        found = [
            f"{what} ({len(things):,}): {listed(map(str, things), most)}."
            for what, things in self.notes.items()
            if things
        ]
        if "Sections" in self.rows:
            found.append("Loads are the script's kW, usually peaks. Impedances are not imported.")
            return found
        return [
            *found,
            "All failure data are defaults, with rates of lines and cables scaled by length. "
            "Replace them on the Types and Components sheets. Loads are those of the file's case.",
            "The breakers' attributes are blank. Join a register, or fill in the Breakers sheet."
            if self.rows["Breakers"]
            else "The grid has no breaker, so there is nothing to rank. Import it with assumed "
            "breakers, or set the switches' type in Components and list them in Breakers.",
        ]

    def workbook(self) -> bytes:
        note = f"{self.summary()} The Notes sheet lists all that was dropped or assumed."
        remarks = [text[:_CELL] + "..." * (len(text) >= _CELL) for text in self.remarks(1000)]
        return study_template(self.rows, note, [self.summary(), *remarks])


def import_path(path: Path, policy: Policy) -> Imported:
    """A file, or a folder of CGMES profiles. Raises InputError."""
    files = files_at(path, (".xml", ".zip"), most_mb=limits.GRID_MODEL_MB)
    if grid_format(files[0]) != "OpenDSS":
        return import_files(files, policy, path.name)
    with _refusing(path.name, "opendss"):
        from questionnaires.grids import opendss

        circuit = opendss.read(path)
        rows = feeder_rows(circuit)
    if not rows["Sections"]:
        raise InputError.at(Place(path.name), "No line leaves the source. Check the script.")
    return Imported(_origin(path.name, files), rows, circuit.notes)


def import_files(files: Sequence[InputFile], policy: Policy, name: str) -> Imported:
    """The formats that are data alone. An OpenDSS script can name any file on the machine."""
    with _refusing(name, "pypowsybl"):
        grid = _read([member for file in files for member in unpacked(file)], policy, name)
    rows = study_rows(grid, policy)
    for sheet, lack in (
        ("Components", "nothing in service. Check the export"),
        ("Sources", "no source. Mark its slack, lower min_source_mw, or count wind and solar"),
        ("Loads", "no load that a source reaches. Export it with its loads (for CGMES, with SSH)"),
    ):
        if not rows[sheet]:
            raise InputError.at(Place(name), f"The grid has {lack}.")
    return Imported(_origin(name, files), rows, grid.notes)


def uploaded_grid(files: Sequence[InputFile], policy: Policy) -> InputFile:
    name = files[0].name
    if other := next((file for file in files if not grid_format(file)), None):
        message = "Give a grid model by itself as the study, and this in the field that it is for."
        raise InputError.at(Place(other.name), message)
    data = import_files(files, policy, name).workbook()
    return InputFile(f"{PurePosixPath(name).stem}.xlsx", data)


def _origin(name: str, files: Sequence[InputFile]) -> str:
    return name + f" (SHA-256 {files[0].sha256[:16]})" * (len(files) == 1)


def _read(files: Sequence[InputFile], policy: Policy, name: str) -> Grid:
    models = [file for file in files if grid_format(file)] or list(files)
    formats = set(map(grid_format, models))
    if "OpenDSS" in formats:
        advice = "Run: breakerrank import MASTER.dss -o study.xlsx, and use that workbook."
        raise InputError.at(Place(name), f"An OpenDSS script is run where its files are. {advice}")
    if len(models) != 1 and formats != {"CGMES"}:
        raise ValueError("it holds several models, or none")
    [format] = formats
    if format == "pandapower":
        return pandapower_json.read(models[0])
    if format == "MATPOWER":
        return matpower.read(models[0])
    if format == "PSS/E":
        return psse.read(models[0], policy.length_unit == "mi")
    # On import it tells of optional parts that we do not use.
    logging.getLogger("powsybl").setLevel(logging.ERROR)
    from questionnaires.grids import powsybl

    return powsybl.read(models, format)


@contextmanager
def _refusing(name: str, extra: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except ImportError:
        advice = f'In the folder of breakerrank, run: pip install ".[{extra}]"'
        raise InputError.at(Place(name), f"Reading this file needs {extra}. {advice}") from None
    except InputError:
        raise
    except Exception as error:  # Each format's parser fails on bad files in ways of its own.
        lacks = f"it lacks {error}, or names it without defining it"
        reason = lacks if isinstance(error, KeyError) else str(error)
        message = f"The file cannot be read as a grid ({reason[:200]}). Export it as {_FORMATS}."
        raise InputError.at(Place(name), message) from error
