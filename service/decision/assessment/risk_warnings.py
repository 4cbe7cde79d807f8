"""What a valuation lacks or guesses, in words."""

from collections.abc import Sequence
from functools import partial
from itertools import compress

import numpy as np

from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breakers import Breaker
from questionnaires.settings import Settings
from questionnaires.words import counted, listed
from reliability.valuation.monitors import Valuation
from service.decision.assessment.results import MOSTLY_GUESSED, WITHOUT_LOADS


def report_valuation(
    valuation: Valuation, breakers: Sequence[Breaker], settings: Settings, diagnostics: Diagnostics
) -> None:
    outside, flows = valuation.unmodelled, valuation.cash_flows
    notice, warn = partial(diagnostics.notice, Place()), partial(diagnostics.warning, Place())

    def names(chosen: np.ndarray) -> str:
        ids = [breaker.id for breaker in compress(breakers, chosen)]
        return f"{counted(len(ids), 'breaker')} ({listed(ids, 5)})"

    if outside.loaded.any():
        notice(
            "Outside the network, and taken as the only way to their load_kw: "
            f"{names(outside.loaded)}. That overstates the saving where the load can be fed "
            "another way."
        )
        if valuation.priced and settings.cost_per_kwh is None:
            fault = "Loads outside the network have the mean prices of those in it."
            warn(f"{fault} Set cost_per_kwh to give them their own.")
    if outside.guessed.any() and outside.peers.any():
        warn(
            "With neither a place in the network nor a load_kw, and so taken to save like the "
            f"median breaker of their duty: {names(outside.guessed)}. Give load_kw."
        )
    if 0 < outside.peers.sum() < outside.guessed.sum():
        warn(
            f"{MOSTLY_GUESSED} Only {counted(int(outside.peers.sum()), 'breaker')} have a known "
            f"load, and the other {outside.guessed.sum():,} are taken to save like those. Give "
            "each its load in kW, or describe its substation, before you rely on the sums."
        )
    if np.isnan(valuation.effects.cost_benefit).all():
        warn(f"{WITHOUT_LOADS} Give each its load in kW (load_kw), or describe its substation.")
    if valuation.ranked_by == "saving":
        effect = "the rank is by the energy saved, and no sum of money counts"
        warn(f"Lost supply has no price, so {effect}. Set cost_per_kwh.")
    elif valuation.ranked_by == "net saving":
        warn(
            f"There is no monitoring_cost for {names(np.isnan(flows.cost))}, so the "
            "rank is by saving, not by net value. Fill it in, or give the setting of that name."
        )
    elif valuation.ranked_by == "failure rate":
        warn("No saving is known, so the rank is by failure rate.")
    if (short := flows.life_yr < settings.monitoring_life_yr).any():
        notice(f"Retired before a monitor's life is over, and so worth less: {names(short)}.")
