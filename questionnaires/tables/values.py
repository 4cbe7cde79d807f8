"""One cell as a name or as yes or no. A ValueError carries the message for the user."""

import re

from questionnaires import limits
from questionnaires.files.sheet import Value
from questionnaires.words import key, quoted, tidy

_YES = {"yes", "y", "true", "1", "x", "on", "tak", "ja", "oui", "si", "sí", "evet", "да", "wahr"}
_NO = {"no", "n", "false", "0", "off", "nie", "nein", "non", "hayır", "нет", "falsch"}
_TICKS = ("✓", "✔", "☑")


def to_text(value: Value) -> str:
    """11 and 11.0 in a number cell are the text 11; text stays as it is typed."""
    if isinstance(value, str):
        text = tidy(value)
        if len(text) > limits.NAME_LENGTH:
            raise ValueError(
                f"The text is longer than {limits.NAME_LENGTH} characters. Shorten it."
            )
        if not text.isprintable():
            raise ValueError(f"{text!a} holds a control character. Type it again.")
        return text
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:.15g}"
    raise ValueError(
        f"The cell holds a date or time ({value}), perhaps made by Excel from what was typed. "
        "Format the cell as Text and type it again."
    )


def to_texts(value: Value, separators: str) -> list[str]:
    """The names in a cell that lists several."""
    parts = re.split(f"[{separators}]", value) if isinstance(value, str) else (value,)
    return list(filter(None, map(to_text, parts)))


def to_flag(value: Value) -> bool:
    text = to_text(value)
    if text in _TICKS or key(text) in _YES:
        return True
    if key(text) in _NO:
        return False
    raise ValueError(f"{quoted(text)} is neither yes nor no. Enter one of the two.")
