"""The sheets of feeders."""

from dataclasses import replace

from questionnaires.network.schema import COMPONENTS, IMPEDANCES
from questionnaires.tables.columns import Column, Table, id_column

DEVICE = Column(
    "device",
    "Device",
    "choice",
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
    blank="none",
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
        Column(
            "end_switch",
            "End switch",
            "choice",
            "yes if there is a switch at the To end as well.",
            default="no",
            options={"yes": ("y", "true", "1", "x", "switch"), "no": ("n", "false", "0", "none")},
            blank="no",
        ),
        replace(
            COMPONENTS["failure_rate_per_yr"],
            required=False,
            help="Permanent faults a year.",
            blank="the next two are needed",
        ),
        Column(
            "length_km",
            "Length",
            "number",
            "The section's length.",
            unit="km",
            blank="failure_rate_per_yr is needed",
        ),
        Column(
            "failure_rate_per_km_yr",
            "Failure rate per km and yr",
            "number",
            "Permanent faults per km and year.",
            unit="per km yr",
            aliases=("failure rate (1/km/yr)", "faults per km yr", "failure rate per km"),
            blank="failure_rate_per_yr is needed",
        ),
        Column(
            "temporary_rate_per_yr",
            "Temporary rate",
            "number",
            "Temporary faults a year.",
            unit="per yr",
            default=0.0,
            aliases=("temporary failure rate",),
            blank="0",
        ),
        replace(
            COMPONENTS["repair_time_h"], help="The whole outage of those who wait for the repair."
        ),
        replace(
            COMPONENTS["switching_time_h"],
            help="Hours until a fault here is isolated.",
            blank="that of the nearest switch above, else the setting",
        ),
        Column(
            "remote",
            "Remote",
            "flag",
            "yes if its switches are worked by remote control.",
            default=False,
            aliases=("remote controlled",),
            blank="no",
        ),
        Column(
            "fuse_saving",
            "Fuse saving",
            "flag",
            "Whether fuses here and below are saved from temporary faults.",
            blank="as above, else the setting",
        ),
        Column(
            "can_clear",
            "Can clear",
            "flag",
            "no for a recloser that cannot break the fault current, and opens after the "
            "device above.",
            default=True,
            blank="yes",
        ),
        Column(
            "transformer_failure_rate_per_yr",
            "Transformer failure rate",
            "number",
            "Of a transformer in series with the section.",
            unit="per yr",
            default=0.0,
            blank="0",
        ),
        Column(
            "transformer_repair_time_h",
            "Transformer repair time",
            "number",
            "Hours to repair or replace it.",
            unit="h",
            blank="refused if the transformer has a rate",
        ),
        Column(
            "customers",
            "Customers",
            "number",
            "At the To node.",
            default=0.0,
            aliases=("number of customers", "no of customers"),
            blank="0",
        ),
        Column(
            "load_kw",
            "Load",
            "number",
            "The mean load at the To node.",
            unit="kW",
            default=0.0,
            aliases=("average load", "demand"),
            blank="0",
        ),
        Column(
            "phases",
            "Phases",
            "choice",
            "The number of phases.",
            default="3",
            options={"1": ("single",), "2": (), "3": ("three",)},
            blank="3",
        ),
        Column(
            "underground",
            "Underground",
            "flag",
            "yes for a cable, on which every fault is permanent.",
            default=False,
            blank="no",
        ),
        Column(
            "allowed",
            "Allowed",
            "raw",
            "The devices to choose from, as recloser|fuse|none.",
            blank="the device is kept",
        ),
        Column(
            "conflicts_with",
            "Conflicts with",
            "raw",
            "Sections that cannot have a recloser, or other switchgear, together with this "
            "one. Separate them by |.",
        ),
        Column(
            "fuse_conflicts_with",
            "Fuse conflicts with",
            "raw",
            "Sections whose device cannot be coordinated with a fuse on this one.",
        ),
        *IMPEDANCES,
        Column(
            "clearing_time_s",
            "Clearing time",
            "number",
            "The device's fixed time to clear a fault. Or give a curve.",
            unit="s",
            low=0.001,
            high=3600,
            blank="sags need a curve",
        ),
        Column(
            "curve",
            "Curve",
            "text",
            "IEC standard, very, extremely or long-time inverse; IEEE moderately, very or "
            "extremely inverse; fuse; or one from the Curves sheet.",
        ),
        Column(
            "pickup_a",
            "Pickup",
            "number",
            "The least current on which it operates.",
            unit="A",
            low=0.001,
            blank="a fixed time holds for any current, and a built-in curve is refused",
        ),
        Column(
            "time_dial",
            "Time dial",
            "number",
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
        Column(
            "capacity_kw",
            "Capacity",
            "number",
            "The most load that it can take over.",
            unit="kW",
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
        Column(
            "date", "Date", "raw", "The date, or just the year.", required=True, aliases=("year",)
        ),
        Column(
            "section",
            "Section",
            "text",
            "The faulted section, or any other of its feeder.",
            required=True,
            aliases=("feeder",),
        ),
        Column("customers", "Customers", "number", "How many were interrupted.", required=True),
        Column(
            "duration_h",
            "Duration",
            "number",
            "Their mean time without supply.",
            unit="h",
            required=True,
        ),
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
        Column(
            "type",
            "Type",
            "choice",
            "delta-star has its delta at From and its earthed star at To. star-star is earthed "
            "on both sides.",
            default="line",
            options={
                "line": ("cable",),
                "delta-star": ("dyn", "dyn1", "dyn11", "dy"),
                "star-star": ("ynyn", "ynyn0"),
            },
            blank="line",
        ),
        Column(
            "kv",
            "kV",
            "number",
            "The voltage at the To end, at which the ohms are given.",
            required=True,
            low=0.1,
            high=2000,
            aliases=("voltage (kV)",),
        ),
        *IMPEDANCES,
    ),
)

CURVES = Table(
    "Curves",
    "For sags: your own curves, a row for each point. Give a current for a fuse or relay, or a "
    "voltage for a tolerance curve.",
    (
        Column("curve", "Curve", "text", "The curve's name.", required=True, aliases=("name",)),
        Column(
            "time_s",
            "Time",
            "number",
            "The clearing time, or how long the voltage is borne.",
            unit="s",
            required=True,
            low=0.0001,
        ),
        Column(
            "current_a",
            "Current",
            "number",
            "The fault current.",
            unit="A",
            low=0.001,
            blank="the point needs a voltage",
        ),
        Column(
            "voltage_pu",
            "Voltage",
            "number",
            "The remaining voltage, in pu.",
            unit="share",
            high=1,
            blank="the point needs a current",
        ),
    ),
)
