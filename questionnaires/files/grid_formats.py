"""Telling the grid models of other programs from workbooks and CSV files, and from each other."""

import io
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile

from questionnaires.files.archives import ZIP
from questionnaires.files.inputs import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, InputFile

_BY_SUFFIX = {
    **dict.fromkeys((".m", ".mat"), "MATPOWER"),
    **dict.fromkeys((".raw", ".rawx"), "PSS/E"),
    **dict.fromkeys((".xiidm", ".iidm", ".jiidm", ".biidm"), "XIIDM"),
    ".uct": "UCTE",
    ".dss": "OpenDSS",
}


def grid_format(file: InputFile) -> str | None:
    """The format's name, or 'zip' for an archive that seems to hold a grid model."""
    start = file.data[:4000].lstrip(b"\xef\xbb\xbf \t\r\n")
    if start.startswith(ZIP):
        return "zip" if _holds_grid(file.data) else None
    if start.startswith(b"{") and (b"pandapowerNet" in start or b'"caseid"' in start):
        return "pandapower" if b"pandapowerNet" in start else "PSS/E"
    if start.startswith(b"<") and (b"iidm" in start or b"rdf:RDF" in start):
        return "CGMES" if b"rdf:RDF" in start else "XIIDM"
    return _BY_SUFFIX.get(PurePosixPath(file.name).suffix.lower())


def _holds_grid(data: bytes) -> bool:
    try:
        names = [name.lower() for name in ZipFile(io.BytesIO(data)).namelist()]
    except (BadZipFile, ValueError, NotImplementedError):
        return False
    if {"[content_types].xml", "meta-inf/manifest.xml", "xl/workbook.xml"} & set(names):
        return False
    tables = any(name.endswith(TEXT_SUFFIXES[:2] + WORKBOOK_SUFFIXES) for name in names)
    models = any(name.endswith((".xml", ".zip", ".json", *_BY_SUFFIX)) for name in names)
    return models and not tables
