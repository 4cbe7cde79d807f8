"""The layer that all readers share: any supported file becomes a list of sheets."""

from questionnaires.files.inputs import InputFile, files_at
from questionnaires.files.opening import open_sheets

__all__ = ["InputFile", "files_at", "open_sheets"]
