"""The simulation beside the analysis."""

from service.decision.network.results import Simulation
from service.reports.document import Document, Field, Table

_FIELDS = (
    Field("id", "Load"),
    Field("frequency_per_yr", "Interruptions", "number", "per yr"),
    Field("frequency_low", "From", "number", "per yr"),
    Field("frequency_high", "To", "number", "per yr"),
    Field("analysis_frequency_per_yr", "Analysis", "number", "per yr"),
    Field("outage_h_per_yr", "Outage time", "number", "h/yr"),
    Field("outage_low", "From", "number", "h/yr"),
    Field("outage_high", "To", "number", "h/yr"),
    Field("analysis_outage_h_per_yr", "Analysis", "number", "h/yr"),
    Field("agrees", "Agrees"),
)


def simulation_document(result: Simulation) -> Document:
    rows = [
        (
            *(x.id, x.frequency_per_yr, *x.frequency_interval, x.analysis_frequency_per_yr),
            *(x.outage_h_per_yr, *x.outage_interval, x.analysis_outage_h_per_yr),
            {True: "yes", False: "no", None: ""}[x.agrees],
        )
        for x in result.loads
    ]
    level = f"{100 * result.confidence:g} %"
    main = Table("Load points", _FIELDS, rows)
    lead = (
        f"The analysis lies within the {level} intervals at "
        f"{sum(bool(x.agrees) for x in result.loads):,} of {len(rows):,} loads."
    )
    lead += f" By chance alone, {100 * (1 - result.confidence):.2g} % of figures fall outside."
    facts = [("Years simulated", f"{result.years:,.10g}"), ("Seed", str(result.seed))]
    return Document("Simulation", lead, main, [main], result.warnings, facts=facts)
