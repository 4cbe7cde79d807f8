"""All that people fill in: readers, templates and examples."""

from questionnaires.files import InputFile, files_at
from questionnaires.problems import InputError, Problem

__all__ = ["InputError", "InputFile", "Problem", "files_at"]
