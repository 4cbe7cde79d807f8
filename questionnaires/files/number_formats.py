"""What the number format of a cell tells about its value."""

import re

PERCENT = "% of 1"
"""The suffix of a cell that shows its value as a percentage."""


def format_suffix(code: str) -> str:
    """The text that an Excel number format adds to a positive number; none if it also scales it."""
    code = code.split(";")[0]
    texts = re.findall(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$€£¥¢‰])', code)
    bare = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]', "", code)
    plain = re.search("[0#]|General", bare) and not re.search(r"[0#],+(?![0#,])", bare)
    if "%" in bare:
        return PERCENT
    return "".join(map("".join, texts)).strip() if plain else ""


def is_dotted(code: str) -> bool:
    """Whether an Excel number format shows a day and a month like a decimal number."""
    bare = re.sub(r'["\\]|\[[^\]]*\]', "", code.split(";")[0]).lower()
    return bool(re.match(r"(dd?[.,]mm?|mm?[.,]dd?)(?![md])", bare))
