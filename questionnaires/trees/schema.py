"""The sheets of fault trees."""

from questionnaires.tables.columns import Table, id_column
from questionnaires.tables.declaring import choice, flag, number, raw, share, text

_DESCRIPTION = text("description", "In your own words.", default="")

EVENTS = Table(
    "Events",
    "The basic events of protection fault trees. Give an unavailability, a rate or an MTBF, "
    "or a state.",
    (
        id_column("A name of its own, without ; or a comma.", "event"),
        _DESCRIPTION,
        share(
            "unavailability",
            "The chance that it has failed when it is needed.",
            aliases=("probability", "q"),
            blank="it follows from the rate and the down time",
        ),
        number(
            "failure_rate_per_yr",
            "Failures a year. Without a down time it serves false trips only.",
            aliases=("rate",),
            blank="the event needs an unavailability, an MTBF or a state",
        ),
        number(
            "mtbf_yr",
            "Mean years between failures, in place of the rate.",
            label="MTBF",
            low=1e-6,
            blank="the event needs an unavailability, a rate or a state",
        ),
        raw(
            "down_time",
            "Mean time until a failure is found and mended, as '48 h', or by way of detection, "
            "as '90 % 2 d; 5 % 1 month; 5 % 1 yr'.",
            unit="h",
            blank="an event with a rate lasts no time",
        ),
        flag(
            "covered",
            "yes if monitoring the breaker acts on it. It is then scaled like the breaker's "
            "failure rate, unless one of the next two is given.",
            aliases=("covered by monitoring",),
            blank="yes if a monitored figure is given, else no",
        ),
        raw(
            "monitored_down_time",
            "The down time once the breaker is monitored.",
            unit="h",
            blank="see covered",
        ),
        share(
            "monitored_unavailability",
            "The unavailability once the breaker is monitored.",
            blank="see covered",
        ),
        flag(
            "channel",
            "yes if it is part of the communication channel, which Zone 1 does not need.",
            default=False,
        ),
        text("common_cause_group", "The same name for events that can fail together."),
        share(
            "beta",
            "The share of its failures that take the whole group.",
            aliases=("beta factor",),
            blank="refused if there is a group",
        ),
        flag(
            "state",
            "yes or no makes it a house event: a switch for parts of a tree.",
            aliases=("house",),
            blank="an ordinary event",
        ),
    ),
    aliases=("basic events",),
)

GATES = Table(
    "Gates",
    "The gates of protection fault trees. The last four columns are for top gates.",
    (
        id_column("A name of its own. A breaker's Protection can name it.", "gate"),
        choice(
            "type",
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
        raw("inputs", "Events and gates, separated by ; or by commas.", required=True),
        number("k", "For atleast.", label="k", low=1, high=10_000, blank="refused for atleast"),
        _DESCRIPTION,
        flag(
            "false_trip", "yes to get its rate per year as well as its probability.", default=False
        ),
        share(
            "zone_1_coverage",
            "The share of faults that need no channel.",
            blank="no result with Zone 1",
        ),
        number(
            "faults_per_yr", "Faults a year that the scheme must clear.", blank="no yearly figures"
        ),
        number(
            "cost_per_fault",
            "The cost of one fault that is not cleared in time.",
            unit="money",
            blank="no cost",
        ),
    ),
)
