"""The sheets of feeders."""

from dataclasses import replace

from questionnaires.network.schema import COMPONENTS, IMPEDANCES, SOURCES
from questionnaires.tables.columns import Table, id_column
from questionnaires.tables.declaring import choice, flag, number, raw, share, text

DEVICE = choice(
    "device",
    "What stands at the From end. A feeder starts with a breaker or a recloser.",
    default="none",
    aliases=("protective device",),
    options={
        "breaker": ("circuit breaker", "cb"),
        "recloser": ("auto recloser", "line recloser"),
        "sectionalizer": ("sectionaliser",),
        "interrupter": (),
        "fuse": (),
        "switch": ("disconnector", "air break switch", "isolator"),
        "none": ("no",),
    },
)
_FROM = replace(COMPONENTS["from"], required=True, help="The node on the supply side.")
_TO = replace(COMPONENTS["to"], required=True, help="The node at the far end.")

SECTIONS = Table(
    "Sections",
    "One row for each section of a feeder. Placement uses the columns from Allowed, and sags "
    "those from R1.",
    (
        id_column("A name of its own.", "section", "line", "branch"),
        _FROM,
        _TO,
        DEVICE,
        choice(
            "end_switch",
            "yes if there is a switch at the To end as well.",
            default="no",
            options={"yes": ("y", "true", "1", "x", "switch"), "no": ("n", "false", "0", "none")},
        ),
        replace(
            COMPONENTS["failure_rate_per_yr"],
            required=False,
            help="Permanent faults a year.",
            blank="the next two are needed",
        ),
        number("length_km", "The section's length.", blank="failure_rate_per_yr is needed"),
        number(
            "failure_rate_per_km_yr",
            "Permanent faults per km and year.",
            label="Failure rate per km and yr",
            aliases=("failure rate (1/km/yr)", "faults per km yr", "failure rate per km"),
            blank="failure_rate_per_yr is needed",
        ),
        number(
            "temporary_rate_per_yr",
            "Temporary faults a year.",
            default=0.0,
            aliases=("temporary failure rate",),
        ),
        replace(
            COMPONENTS["repair_time_h"], help="The whole outage of those who wait for the repair."
        ),
        replace(
            COMPONENTS["switching_time_h"],
            help="Hours until a fault here is isolated.",
            blank="that of the nearest switch above, else the setting",
        ),
        flag(
            "remote",
            "yes if its switches are worked by remote control.",
            default=False,
            aliases=("remote controlled",),
        ),
        flag(
            "fuse_saving",
            "Whether fuses here and below are saved from temporary faults.",
            blank="as above, else the setting",
        ),
        flag(
            "can_clear",
            "no for a recloser that cannot break the fault current, and opens after the "
            "device above.",
            default=True,
        ),
        number(
            "transformer_failure_rate_per_yr",
            "Of a transformer in series with the section.",
            default=0.0,
        ),
        number(
            "transformer_repair_time_h",
            "Hours to repair or replace it.",
            blank="refused if the transformer has a rate",
        ),
        number(
            "customers",
            "At the To node.",
            default=0.0,
            aliases=("number of customers", "no of customers"),
        ),
        number(
            "load_kw",
            "The mean load at the To node.",
            default=0.0,
            aliases=("average load", "demand"),
        ),
        choice(
            "phases",
            "The number of phases.",
            default="3",
            options={"1": ("single",), "2": (), "3": ("three",)},
        ),
        flag("underground", "yes for a cable, on which every fault is permanent.", default=False),
        raw(
            "allowed",
            "The devices to choose from, as recloser|fuse|none.",
            blank="the device is kept",
        ),
        raw(
            "conflicts_with",
            "Sections that cannot have a recloser, or other switchgear, together with this "
            "one. Separate them by |.",
        ),
        raw(
            "fuse_conflicts_with",
            "Sections whose device cannot be coordinated with a fuse on this one.",
        ),
        *IMPEDANCES,
        number(
            "clearing_time_s",
            "The device's fixed time to clear a fault. Or give a curve.",
            low=0.001,
            high=3600,
            blank="sags need a curve",
        ),
        text(
            "curve",
            "IEC standard, very, extremely or long-time inverse; IEEE moderately, very or "
            "extremely inverse; fuse; or one from the Curves sheet.",
        ),
        number(
            "pickup_a",
            "The least current on which it operates.",
            low=0.001,
            blank="a fixed time holds for any current, and a built-in curve is refused",
        ),
        number(
            "time_dial",
            "A relay's time multiplier. For the curve 'fuse', the seconds that it takes at the "
            "pickup current.",
            low=0.001,
            aliases=("tms",),
            blank="a built-in curve is refused",
        ),
    ),
    aliases=("section", "feeders", "feeder"),
    by_headers=True,
)

TIES = Table(
    "Ties",
    "Normally open switches through which a feeder can be fed from elsewhere.",
    (
        id_column("A name of its own.", "tie"),
        replace(_FROM, help="A node of a feeder."),
        replace(_TO, required=False, help="The node on the other side.", blank="an outside supply"),
        replace(
            COMPONENTS["switching_time_h"],
            help="The total hours from the fault until it feeds.",
            blank="the faulted section's; after a failure in the substation, the setting",
        ),
        number(
            "capacity_kw",
            "The most load that it can take over.",
            blank="any load, the rest of the substation's too",
        ),
    ),
    aliases=("tie",),
)

FAULTS = Table(
    "Faults",
    "Your records of past interruptions, to set beside the model. Include every year between "
    "the first and the last.",
    (
        raw("date", "The date, or just the year.", required=True, aliases=("year",)),
        text(
            "section",
            "The faulted section, or any other of its feeder.",
            required=True,
            aliases=("feeder",),
        ),
        number("customers", "How many were interrupted.", required=True),
        number("duration_h", "Their mean time without supply.", required=True),
    ),
    aliases=("fault records",),
)

SUBTRANSMISSION = Table(
    "Subtransmission",
    "For sags: the lines and transformers between Sources and the feeders' supply nodes. They "
    "may be meshed.",
    (
        id_column("A name of its own.", "branch"),
        _FROM,
        _TO,
        choice(
            "type",
            "delta-star has its delta at From and its earthed star at To. star-star is earthed "
            "on both sides.",
            default="line",
            options={
                "line": ("cable",),
                "delta-star": ("dyn", "dyn1", "dyn11", "dy"),
                "star-star": ("ynyn", "ynyn0"),
            },
        ),
        replace(
            SOURCES["kv"],
            help="The voltage at the To end, at which the ohms are given.",
            required=True,
            blank="",
        ),
        *IMPEDANCES,
    ),
)

CURVES = Table(
    "Curves",
    "For sags: your own curves, a row for each point. Give a current for a fuse or relay, or a "
    "voltage for a tolerance curve.",
    (
        text("curve", "The curve's name.", required=True, aliases=("name",)),
        number(
            "time_s",
            "The clearing time, or how long the voltage is borne.",
            required=True,
            low=0.0001,
        ),
        number("current_a", "The fault current.", low=0.001, blank="the point needs a voltage"),
        share(
            "voltage_pu",
            "The remaining voltage, in pu.",
            label="Voltage",
            blank="the point needs a current",
        ),
    ),
)
