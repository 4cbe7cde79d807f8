"""The layer that all readers share: any supported file becomes a list of sheets."""

from questionnaires.files.inputs import InputFile, files_at

__all__ = ["InputFile", "files_at"]
