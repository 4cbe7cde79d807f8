"""The one list of what to buy: its sums, its range, and how sure each choice is."""

import math
import random
from datetime import date
from itertools import permutations
from statistics import NormalDist

import pytest

from service.decision import cut_sets, plan, rank
from service.decision.assessment.methods import assess_case
from service.decision.inputs import Case
from service.decision.ranking.priorities import ranking_of
from service.reports.documents.plan import plan_document
from service.reports.documents.ranking import ranking_document
from service.reports.formats.workbook import to_xlsx
from service.study.content import Adopted, Commitment
from tests.service.decision.assessment.studies import RISK, radial
from tests.service.decision.fleets import made_up_network, scaled, tables_of, yearly_cost
from tests.support import csv_files, workbook

THREE = radial({"id": "A", "kw": 3000}, {"id": "B", "kw": 2000}, {"id": "C", "kw": 10})
ONE_MONITOR = {"budget": 100, "monitoring_cost": 100, "samples": 4000}
SIGMA = math.log(3) / NormalDist().inv_cdf(0.95)
# Each rate has a lognormal error of its own, so their ratio has one too.
A_BEATS_B = NormalDist().cdf(math.log(3000 / 2000) / (SIGMA * math.sqrt(2)))


@pytest.mark.parametrize("more", [ONE_MONITOR, {"top_n": 1, "qualitative_share": 0}])
def test_a_choice_is_as_sure_as_its_rival_is_unlikely_to_beat_it(more):
    settings = {"samples": 4000, "benefit_cost_share": 1, "tort_cost_share": 1} | more
    [pick] = rank(THREE, [], settings).to_buy.picks
    assert (pick.id, pick.chance) == ("A", pytest.approx(A_BEATS_B, abs=0.025))


def test_without_doubt_every_choice_is_sure_and_the_range_is_a_point():
    advice = rank(THREE, [], ONE_MONITOR | {"budget": 200, "rate_error_factor": 1}).to_buy
    assert [(pick.id, pick.chance) for pick in advice.picks] == [("A", 1), ("B", 1)]
    assert advice.outlook.saving_per_yr == pytest.approx([advice.saving_per_yr] * 2)


def test_the_range_of_one_monitor_is_that_of_its_rate():
    advice = rank(THREE, [], ONE_MONITOR).to_buy
    usual = 0.004 * 10 * 3000 * 10 * (1 - 0.13 * 0.3)
    median = usual * math.exp(-(SIGMA**2) / 2)
    assert advice.saving_per_yr == pytest.approx(usual, rel=1e-3)
    assert advice.outlook.saving_per_yr == pytest.approx((median / 3, median * 3), rel=0.07)


@pytest.mark.parametrize("seed", range(3))
def test_each_saving_is_the_breakers_shapley_value(seed):
    network = made_up_network(random.Random(seed))
    breakers = [["id"], *([c.id] for c in network.components if c.type == "breaker")]
    study = csv_files({"Breakers": breakers} | tables_of(network))
    advice = rank(study, [], {"top_n": 3, "samples": 10}).to_buy
    names = [pick.id for pick in advice.picks]

    def cost(chosen):
        return yearly_cost(scaled(network, dict.fromkeys(chosen, 0.13), dict.fromkeys(chosen, 0.3)))

    orders = list(permutations(names))
    for pick in advice.picks:
        before = [order[: order.index(pick.id)] for order in orders]
        gains = [cost(others) - cost((*others, pick.id)) for others in before]
        assert pick.saving_per_yr == pytest.approx(sum(gains) / len(orders), rel=1e-6, abs=1e-9)
    assert advice.saving_per_yr == pytest.approx(cost(()) - cost(names), rel=1e-6)


def test_a_breaker_that_does_not_pay_is_not_at_the_top():
    advice = rank(THREE, [], RISK | {"monitoring_cost": 1000, "top_n": 3}).to_buy
    assert [pick.id for pick in advice.picks] == ["A", "B"]


def test_an_adopted_plan_keeps_its_list_and_tells_what_is_fitted_gone_or_better():
    monitors = [Commitment(name, "", 100) for name in ("B", "C", "D", "E")]
    adopted = Adopted(7, "Made up", "editor", date(2026, 1, 1), 300, "saving", monitors, {})
    study = radial(
        {"id": "A", "kw": 3000},
        {"id": "B", "kw": 2000},
        {"id": "C", "kw": 1000},
        {"id": "D", "kw": 10, "monitored": "yes"},
    )
    case = Case(study, settings={"monitoring_cost": 100, "budget": 100}, adopted=adopted)
    advice = ranking_of(assess_case(case)).to_buy
    assert (advice.basis, advice.cost) == ("adopted", 200)
    assert [pick.id for pick in advice.picks] == ["B", "C"]
    assert (advice.adoption.fitted, advice.adoption.gone) == (["D"], ["E"])
    assert advice.adoption.better_by == pytest.approx(5000 / 3000 - 1, rel=1e-3)


@pytest.mark.parametrize("method", ["paper", "risk"])
def test_the_rows_of_a_workbook_add_up_to_its_headline(method):
    breakers = (
        {"id": f"Q{n}", "kw": 900 * n, "substation": f"S{n}", "Maker": "X"} for n in range(1, 7)
    )
    study = radial(*breakers)
    settings = {"method": method, "budget": 5000, "monitoring_cost": 700, "substation_cost": 300}
    settings |= {"currency": "EUR"}
    ranking, found = rank(study, [], settings), plan(study, [], settings)
    for document, title, saving in (
        (ranking_document(ranking), "What to buy", "Saving (EUR/yr)"),
        (plan_document(found), "The plan", "Saving alone (EUR/yr)"),
        (
            plan_document(found),
            "The plan",
            "Share of the saving (EUR/yr)",
        ),
    ):
        sheet = workbook(to_xlsx(document))[title]
        columns = {cells[0].value: cells[1:] for cells in sheet.iter_cols()}
        assert [cell.value for cell in columns["Breaker"]].count("One-off cost") == 5
        assert columns["Maker"][0].value == "X"
        assert columns["Cost (EUR)"][0].number_format == "#,##0"
        for header, headline in (("Cost (EUR)", 5000), (saving, found.saving_per_yr)):
            *rows, total = (cell.value or 0 for cell in columns[header])
            assert (sum(rows), total) == pytest.approx((headline, headline))


def test_results_come_as_data_frames():
    ranking = rank(THREE, [], ONE_MONITOR)
    tables = ranking.tables()
    assert list(tables["breakers"]["id"]) == ["A", "B", "C"]
    assert tables["breakers"]["priority"].sum() == pytest.approx(1)
    assert list(tables["to_buy.picks"]["id"]) == ["A"]
    assert tables["summary"]["to_buy.cost"].item() == 100
    assert set(tables["schematics.parts"]["schematics.substation"]) == {"Network of A"}
    loads = cut_sets(THREE).tables()["loads"]
    assert list(loads["frequency_per_yr"]) == pytest.approx([0.004] * 3)


def test_the_first_page_says_when_few_breakers_stand_for_all():
    known = {"id": "A", "kw": 3000, "location": "outdoor"}
    study = radial(known, *({"id": f"B{n}"} for n in range(9)))
    document = ranking_document(rank(study, [], RISK | {"top_n": 1}))
    assert any("the other 9 are taken to save like those" in text for text in document.alerts)
    assert any("Location is known for only 1 " in text for text in document.blocks[2].items)
