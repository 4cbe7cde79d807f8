"""What a user may choose about an import. The same holds for every format."""

from collections.abc import Mapping
from dataclasses import dataclass

from questionnaires.numbers import to_number
from questionnaires.problems import InputError, Place
from questionnaires.words import listed, quoted

CHOICES = {
    "assume_breakers": ("bays", "all", "none"),
    "wind_and_solar": ("drop", "count"),
    "length_unit": ("km", "mi"),
}
"""The first of each is the default."""
OPTIONS = (*CHOICES, "min_source_mw")


@dataclass(frozen=True)
class Policy:
    """`min_source_mw` is by default the mean load. `length_unit` is for files that name none."""

    assume_breakers: str = "bays"
    min_source_mw: float | None = None
    wind_and_solar: str = "drop"
    length_unit: str = "km"

    @classmethod
    def typed(cls, given: Mapping[str, str | None]) -> "Policy":
        """From a form or a command line. A blank means the default."""
        chosen = {name: given.get(name) or options[0] for name, options in CHOICES.items()}
        for name, text in chosen.items():
            if text not in CHOICES[name]:
                message = f"{name} is {quoted(text)}. Choose one of {listed(CHOICES[name])}."
                raise InputError.at(Place(), message)
        text = (given.get("min_source_mw") or "").strip()
        try:
            limit = to_number(text, None if "," in text else ".") if text else None
        except ValueError:
            limit = -1
        if limit is not None and not 0 <= limit <= 1e9:
            message = f"min_source_mw is {quoted(text)}. Enter megawatts, such as 12.5."
            raise InputError.at(Place(), message)
        return cls(min_source_mw=limit, **chosen)
