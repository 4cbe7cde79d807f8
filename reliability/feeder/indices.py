"""The indices of IEEE 1366, and how much one year's SAIDI can differ from its mean."""

from dataclasses import dataclass

import numpy as np

from reliability.feeder.interruptions import Interruptions
from reliability.feeder.model import Feeders, Floats


@dataclass(frozen=True)
class Indices:
    """An index is None where there are no customers, no load or no interruption to divide by."""

    customers: float
    load_kw: float
    saifi: float | None
    saidi_h: float | None
    caidi_h: float | None
    asai: float | None
    maifi: float | None
    asifi: float | None
    asidi_h: float | None
    ens_mwh: float


def indices(feeders: Feeders, found: Interruptions, nodes: slice = slice(None)) -> Indices:
    """Eq. 6 to 11 of Koner and Ledwich, whose eq. 9 is SAIDI although it is printed as SAIFI."""
    customers, load = feeders.customers[nodes], feeders.load_kw[nodes]

    def mean(values: Floats, weights: Floats) -> float | None:
        return float(values[nodes] @ weights / weights.sum()) if weights.any() else None

    saifi, saidi = mean(found.frequency_per_yr, customers), mean(found.outage_h_per_yr, customers)
    return Indices(
        float(customers.sum()),
        float(load.sum()),
        saifi,
        saidi,
        saidi / saifi if saifi and saidi else None,
        None if saidi is None else 1 - saidi / 8760,
        mean(found.momentary_per_yr, customers),
        mean(found.frequency_per_yr, load),
        mean(found.outage_h_per_yr, load),
        float(found.outage_h_per_yr[nodes] @ load / 1000),
    )


def sample_years(
    rates: Floats, sizes: Floats, years: int, rng: np.random.Generator, varying: bool
) -> Floats:
    """Each year's total, when events of these sizes come at these rates.

    With `varying`, a size is only the mean of an exponential distribution.
    """
    if not (total := rates.sum()):
        return np.zeros(years)
    if total > 2000:
        # So many events add up to a normal distribution.
        spread = np.sqrt((1 + varying) * rates @ sizes**2)
        return np.asarray(rng.normal(rates @ sizes, spread, years).clip(0))
    counts = rng.poisson(total, years)
    drawn = rng.choice(sizes, counts.sum(), p=rates / total)
    drawn = drawn * rng.exponential(size=len(drawn)) if varying else drawn
    return np.bincount(np.repeat(np.arange(years), counts), drawn, years).astype(float)
