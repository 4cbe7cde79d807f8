"""Names that users give to what they store."""

from questionnaires import InputError, limits
from questionnaires.problems import Place
from questionnaires.words import tidy


def checked_name(name: str, of: str) -> str:
    """The name on one line, or an InputError."""
    name = tidy(name)
    if not 0 < len(name) <= limits.NAME_LENGTH or not name.isprintable():
        message = f"Give the {of} a name of 1 to {limits.NAME_LENGTH} printable characters."
        raise InputError.at(Place(), message)
    return name
