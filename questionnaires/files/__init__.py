"""The layer that all readers share: any supported file becomes a list of sheets."""

from questionnaires.files.inputs import InputFile, files_at
from questionnaires.files.sheet import Value

__all__ = ["InputFile", "Value", "files_at"]
