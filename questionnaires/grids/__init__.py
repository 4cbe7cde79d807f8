"""Grid models of other programs, turned into a study workbook for the user to complete."""

import logging
import warnings
from pathlib import Path

from questionnaires.files import files_at
from questionnaires.grids.draft import Draft
from questionnaires.problems import InputError, Place


def import_grid(path: Path) -> Draft:
    """Read pandapower JSON, or CGMES or XIIDM. Raises InputError."""
    if path.is_dir():
        raise InputError.at(
            Place(str(path)), "This is a folder. Pack the CGMES profiles into one .zip."
        )
    [file] = files_at(path)
    extra = (
        "pandapower"
        if file.data.lstrip()[:1] == b"{" and b"pandapowerNet" in file.data[:2000]
        else "pypowsybl"
    )
    logging.getLogger("pandapower").setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            if extra == "pandapower":
                from questionnaires.grids.from_pandapower import read

                return read(file).finished()
            from questionnaires.grids.from_powsybl import read

            return read(file).finished()
    except ImportError:
        advice = f'In the folder of breakerrank, run: pip install ".[{extra}]"'
        raise InputError.at(
            Place(file.name), f"Reading this file needs {extra}. {advice}"
        ) from None
    except InputError:
        raise
    except Exception as error:  # Both libraries fail on bad files in many ways.
        advice = "Export it as pandapower JSON, as XIIDM, or as a .zip of CGMES profiles."
        raise InputError.at(
            Place(file.name), f"The file cannot be read as a grid ({str(error)[:200]}). {advice}"
        ) from error
