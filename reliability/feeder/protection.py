"""Which devices act on a fault in each section."""

from typing import NamedTuple

from reliability.feeder.model import PROTECTIVE, RECLOSING, Feeders, Practice


class Response(NamedTuple):
    """Sections by number. `opens` stays open on a permanent fault. `blinks` opens and recloses
    first, and is all that acts on a temporary fault; it is None if that blows a fuse as well."""

    opens: int
    blinks: int | None


def responses(feeders: Feeders, practice: Practice) -> list[Response]:
    saved = feeders.fuse_saving(practice)
    found: list[Response] = []
    # For each section, the nearest device that can break a fault, and the nearest that recloses.
    clearing: list[int] = []
    reclosing: list[int] = []
    for i, (section, above) in enumerate(zip(feeders.sections, feeders.parent, strict=True)):
        device = section.device
        if above < 0 or (device in RECLOSING and section.can_clear):
            own = Response(i, i), i, i
        elif device in ("fuse", "interrupter"):
            blinks = reclosing[above] if device == "fuse" and saved[i] else None
            own = Response(i, blinks), i, reclosing[above]
        elif device in PROTECTIVE and clearing[above] == reclosing[above]:
            # It opens while the recloser above holds the line dead.
            own = Response(i, reclosing[above]), clearing[above], reclosing[above]
        else:
            own = found[above], clearing[above], reclosing[above]
        found.append(own[0])
        clearing.append(own[1])
        reclosing.append(own[2])
    return found


class Calls(NamedTuple):
    """Faults a year on which a feeder's first device must open: for good, or only to reclose."""

    lasting: float
    passing: float


def calls_on_heads(feeders: Feeders, practice: Practice) -> dict[int, Calls]:
    """By each feeder's first section."""
    lasting, passing = dict.fromkeys(feeders.heads, 0.0), dict.fromkeys(feeders.heads, 0.0)
    for section, (opens, blinks) in zip(
        feeders.sections, responses(feeders, practice), strict=True
    ):
        if blinks in passing:
            permanent = lasting if opens == blinks else passing
            permanent[blinks] += section.permanent_faults_per_yr
            passing[blinks] += section.temporary_faults
    return {head: Calls(lasting[head], passing[head]) for head in feeders.heads}
