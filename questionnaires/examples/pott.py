"""The components (Table 1) and schemes of Schweitzer, Fleming, Lee and Anderson (1997)."""

from typing import Any

from questionnaires.templates.study import Rows, study_template

_NOTE = (
    "Six permissive overreaching transfer trip (POTT) schemes for a line from S to R, with the "
    "component data of Schweitzer, Fleming, Lee and Anderson (1997). Edit Events and Gates."
)
_TOP_EVENT = "A fault on the line is not cleared in time"
_PER_END = {
    "breaker": 300,
    "relay": 100,
    "misapplication": 100,
    "relay 2": 100,
    "misapplication 2": 100,
    "DC": 50,
    "CTs": 30,
    "VTs": 30,
}
_CHANNEL_PER_END = {
    "tone": 100,
    "microwave": 200,
    "channel DC": 50,
    "modem": 30,
    "multiplexer": 100,
    "transceiver": 10,
}
_PATHS = {"microwave path": 100, "leased line": 1000, "fibre": 100}
SCHEMES = {
    "One relay, microwave": ("one relay", "microwave channel"),
    "Two relays, microwave": ("two relays", "microwave channel"),
    "One relay, two channels": ("one relay", "two channels"),
    "Two relays, two channels": ("two relays", "two channels"),
    "One relay, multiplexed fibre": ("one relay", "multiplexed fibre"),
    "One relay, direct fibre": ("one relay", "direct fibre"),
}


def _ends(*parts: str) -> list[str]:
    return [f"{end} {part}" for end in "SR" for part in parts]


def gate(name: str, kind: str, *inputs: str, **more: Any) -> dict[str, Any]:
    return {"id": name, "type": kind, "inputs": "; ".join(inputs), **more}


def rows() -> Rows:
    events: list[dict[str, Any]] = [
        {"id": f"{end} {part}", "unavailability": q / 1e6}
        for end in "SR"
        for part, q in _PER_END.items()
    ]
    channel = {f"{end} {part}": q for end in "SR" for part, q in _CHANNEL_PER_END.items()} | _PATHS
    events += [
        {"id": name, "unavailability": q / 1e6, "channel": "yes"} for name, q in channel.items()
    ]
    top = {"zone_1_coverage": 0.45, "faults_per_yr": 10, "description": _TOP_EVENT}
    gates = [
        gate(name.replace(",", " with"), "or", *_ends(relays), link, **top)
        for name, (relays, link) in SCHEMES.items()
    ]
    for end in "SR":
        common = [f"{end} {part}" for part in ("breaker", "DC", "CTs", "VTs")]
        gates += [
            gate(f"{end} one relay", "or", *common, f"{end} main"),
            gate(f"{end} two relays", "or", *common, f"{end} both relays"),
            gate(f"{end} both relays", "and", f"{end} main", f"{end} backup"),
            gate(f"{end} main", "or", f"{end} relay", f"{end} misapplication"),
            gate(f"{end} backup", "or", f"{end} relay 2", f"{end} misapplication 2"),
        ]
    gates += [
        gate("microwave link", "or", *_ends("tone", "microwave"), "microwave path"),
        gate("leased link", "or", *_ends("modem"), "leased line"),
        gate("both links", "and", "microwave link", "leased link"),
        gate("microwave channel", "or", *_ends("channel DC"), "microwave link"),
        gate("two channels", "or", *_ends("channel DC"), "both links"),
        gate("multiplexed fibre", "or", *_ends("multiplexer", "channel DC"), "fibre"),
        gate("direct fibre", "or", *_ends("transceiver"), "fibre"),
    ]
    return {"Events": events, "Gates": gates}


def workbooks() -> dict[str, bytes]:
    return {"pott-schemes.xlsx": study_template(rows(), _NOTE, only=(*rows(), "Settings"))}
