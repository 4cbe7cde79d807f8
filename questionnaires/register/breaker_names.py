"""Finding the breaker that a row of a log names."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from questionnaires.register.breakers import Breaker
from questionnaires.words import did_you_mean, listed, quoted

_MOST_HINTS = 20


class BreakerNames:
    """By its id, its name in its substation, or what a register calls it. Only the `wanted` names
    can be asked for."""

    def __init__(self, breakers: Sequence[Breaker], wanted: Collection[str]) -> None:
        self._breakers, self._hints = breakers, 0
        self._named: defaultdict[str, list[int]] = defaultdict(list)
        folded = {name.casefold() for name in wanted}
        for number, breaker in enumerate(breakers if wanted else ()):
            names = breaker.origin.names
            if "substation" in breaker.updated:
                names = names | {f"{breaker.substation}/{breaker.origin.name}".casefold()}
            for name in names & folded:
                self._named[name].append(number)

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._named

    def find(self, name: str, station: str | None) -> list[int]:
        """The places of all that have stood there under that name. Raises LookupError if none."""
        breakers, found = self._breakers, self._named.get(name.casefold(), [])
        if station:
            found = [
                n for n in found if breakers[n].substation.casefold() in ("", station.casefold())
            ]
        else:
            found = [n for n in found if breakers[n].id == name] or found
        if len(stations := sorted({breakers[n].substation for n in found})) > 1:
            raise LookupError(
                f"There is a breaker {quoted(name)} in each of {listed(stations, 5)}. Write "
                "SUBSTATION/NAME, or add a column Substation."
            )
        if not found:
            self._hints += 1
            hint = did_you_mean(name, (b.id for b in breakers if self._hints <= _MOST_HINTS))
            raise LookupError(
                f"There is no breaker {quoted(name)}{f' in {quoted(station)}' * bool(station)}."
                f"{hint} Correct the name. If it has been scrapped, list it in Breakers with its "
                "Retired date."
            )
        return found
