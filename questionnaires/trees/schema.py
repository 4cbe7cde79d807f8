"""The sheets of fault trees."""

from questionnaires.tables.columns import Column, Table, id_column

_DESCRIPTION = Column("description", "Description", "text", "In your own words.", default="")

EVENTS = Table(
    "Events",
    "The basic events of protection fault trees. Give an unavailability, a rate or an MTBF, "
    "or a state.",
    (
        id_column("A name of its own, without ; or a comma.", "event"),
        _DESCRIPTION,
        Column(
            "unavailability",
            "Unavailability",
            "number",
            "The chance that it has failed when it is needed.",
            unit="share",
            high=1,
            aliases=("probability", "q"),
        ),
        Column(
            "failure_rate_per_yr",
            "Failure rate",
            "number",
            "Failures a year. Without a down time it serves false trips only.",
            unit="per yr",
            aliases=("rate",),
        ),
        Column(
            "mtbf_yr",
            "MTBF",
            "number",
            "Mean years between failures, in place of the rate.",
            unit="yr",
            low=1e-6,
        ),
        Column(
            "down_time",
            "Down time",
            "raw",
            "Mean time until a failure is found and mended, as '48 h', or by way of detection, "
            "as '90 % 2 d; 5 % 1 month; 5 % 1 yr'.",
            unit="h",
        ),
        Column(
            "covered",
            "Covered",
            "flag",
            "yes if monitoring the breaker acts on it. It is then scaled like the breaker's "
            "failure rate, unless one of the next two is given.",
            aliases=("covered by monitoring",),
        ),
        Column(
            "monitored_down_time",
            "Monitored down time",
            "raw",
            "The down time once the breaker is monitored.",
            unit="h",
        ),
        Column(
            "monitored_unavailability",
            "Monitored unavailability",
            "number",
            "The unavailability once the breaker is monitored.",
            unit="share",
            high=1,
        ),
        Column(
            "channel",
            "Channel",
            "flag",
            "yes if it is part of the communication channel, which Zone 1 does not need.",
            default=False,
        ),
        Column(
            "common_cause_group",
            "Common cause group",
            "text",
            "The same name for events that can fail together.",
        ),
        Column(
            "beta",
            "Beta",
            "number",
            "The share of its failures that take the whole group.",
            unit="share",
            high=1,
            aliases=("beta factor",),
        ),
        Column(
            "state",
            "State",
            "flag",
            "yes or no makes it a house event: a switch for parts of a tree.",
            aliases=("house",),
        ),
    ),
    aliases=("basic events",),
)

GATES = Table(
    "Gates",
    "The gates of protection fault trees. The last four columns are for top gates.",
    (
        id_column("A name of its own. A breaker's Protection can name it.", "gate"),
        Column(
            "type",
            "Type",
            "choice",
            "atleast needs k of its inputs, and xor an odd number.",
            required=True,
            aliases=("gate type", "logic"),
            options={
                "and": (),
                "or": (),
                "atleast": ("k of n", "vote", "voting", "k out of n"),
                "not": (),
                "xor": (),
            },
        ),
        Column(
            "inputs",
            "Inputs",
            "raw",
            "Events and gates, separated by ; or by commas.",
            required=True,
        ),
        Column("k", "k", "number", "For atleast.", low=1, high=10_000),
        _DESCRIPTION,
        Column(
            "false_trip",
            "False trip",
            "flag",
            "yes to get its rate per year as well as its probability.",
            default=False,
        ),
        Column(
            "zone_1_coverage",
            "Zone 1 coverage",
            "number",
            "The share of faults that need no channel.",
            unit="share",
            high=1,
        ),
        Column(
            "faults_per_yr",
            "Faults",
            "number",
            "Faults a year that the scheme must clear.",
            unit="per yr",
        ),
        Column(
            "cost_per_fault",
            "Cost per fault",
            "number",
            "The cost of one fault that is not cleared in time.",
            unit="money",
        ),
    ),
)
