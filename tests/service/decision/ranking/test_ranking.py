import random
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.fleet import meshed_grid, with_all_modes
from questionnaires.examples import paper_example
from questionnaires.problems import Diagnostics
from reliability.substation.limits import Work, WorkLimitError
from reliability.substation.modes import Wanted, island_events
from service.decision import NoAnswerError, rank
from service.decision.network.load_points import read_network
from tests.networks import random_network
from tests.support import (
    PAPER_PRIORITIES,
    assert_paper_ranking,
    csv_files,
    paper_tables,
    priorities,
    set_cell,
)


def test_the_example_gives_the_reference_ranking():
    ranking = rank(*paper_example())
    assert_paper_ranking(ranking)
    assert round(ranking.consistency_ratio, 4) == 0.0175


def test_without_a_questionnaire_the_papers_panel_is_used_and_named():
    ranking = rank(csv_files(paper_tables()))
    assert_paper_ranking(ranking)
    assert "panel in the paper" in ranking.warnings[0]


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_the_order_of_rows_and_columns_changes_not_a_digit(seed):
    rng = random.Random(seed)
    network = random_network(rng)
    tables = {
        "Breakers": [["id", "age_yr", "location"], ["spare", 1, "indoor"]]
        + [
            [c.id, rng.randint(0, 60), "outdoor"] for c in network.components if c.type == "breaker"
        ],
        "Components": [["id", "type", "failure_rate_per_yr", "repair_time_h", "from", "to"]]
        + [c[:6] for c in network.components],
        "Sources": [["id", "node"], *network.sources],
        "Loads": [["id", "node", "load_kw", "importance"]] + [x[:4] for x in network.loads],
    }
    shuffled = {}
    for name, (header, *rows) in tables.items():
        order = rng.sample(range(len(header)), len(header))
        shuffled[name] = [[row[i] for i in order] for row in [header, *rng.sample(rows, len(rows))]]
    assert rank(csv_files(shuffled)).breakers == rank(csv_files(tables)).breakers


def test_without_a_network_condition_alone_decides_and_ties_share_a_rank():
    ranking = rank(csv_files({"Breakers": paper_tables()["Breakers"]}))
    assert [(b.rank, b.id) for b in ranking.breakers[:3]] == [(1, "CB2"), (1, "CB4"), (3, "CB5")]
    assert ranking.breakers[0].priority == pytest.approx(0.1857075, rel=1e-5)
    assert any("condition alone" in warning for warning in ranking.warnings)


def test_a_breaker_outside_the_network_is_flagged_and_gets_the_mean_impact():
    tables = paper_tables()
    tables["Breakers"].append(list(tables["Breakers"][1]))
    set_cell(tables, "Breakers", 7, "id", "CB7")
    ranking = rank(csv_files(tables))
    stray = next(b for b in ranking.breakers if b.id == "CB7")
    assert (stray.quantitative, stray.saving_per_yr, stray.estimated) == (
        pytest.approx(1 / 7),
        None,
        ["impact"],
    )
    assert sum(priorities(ranking).values()) == pytest.approx(1)
    assert "'CB7' is not in the network" in ranking.warnings[0]


def test_a_monitored_breaker_stays_in_the_network_but_is_not_ranked():
    tables = paper_tables()
    before = {b.id: b.saving_per_yr for b in rank(csv_files(tables)).breakers}
    set_cell(tables, "Breakers", 3, "monitored", "yes")
    ranking = rank(csv_files(tables))
    del before["CB3"]
    assert {b.id: b.saving_per_yr for b in ranking.breakers} == before
    assert ranking.monitored == ["CB3"]
    assert sum(priorities(ranking).values()) == pytest.approx(1)


def test_prices_give_money_only_if_every_load_has_one():
    tables = paper_tables()
    plain = rank(csv_files(tables))
    set_cell(tables, "Loads", 1, "cost_per_kwh", 5)
    partly = rank(csv_files(tables))
    assert (partly.priced, partly.breakers) == (False, plain.breakers)
    assert "Only some loads have prices" in partly.warnings[0]
    set_cell(tables, "Loads", 2, "cost_per_kwh", 5)
    priced = rank(csv_files(tables))
    assert priced.priced
    assert priced.breakers[0].saving_per_yr == pytest.approx(5 * plain.breakers[0].saving_per_yr)


def test_an_index_that_is_zero_throughout_leaves_its_share_to_the_other():
    ranking = rank(*paper_example(), {"worst_rate_factor": 1})
    assert [b.quantitative for b in ranking.breakers] == [b.benefit for b in ranking.breakers]
    assert list(priorities(ranking)) == list(PAPER_PRIORITIES)


def test_a_search_that_cannot_fit_is_refused_before_a_fifth_of_the_limit_is_spent():
    network, _ = read_network(csv_files(meshed_grid()), (), {}, Diagnostics())
    [shape], work = network.graph.islands(), Work(1_000_000)
    with pytest.raises(WorkLimitError):
        island_events(shape, Wanted(6, False, False, False), work)
    assert work.spent < work.limit / 5


def test_past_the_work_limit_there_is_no_ranking_and_the_advice_works():
    files, tight = csv_files(with_all_modes(meshed_grid(16))), {"work_limit_millions": 0.15}
    with pytest.raises(NoAnswerError, match="work_limit_millions") as refusal:
        rank(files, settings=tight | {"max_cut_set_order": 6})
    order = re.search(r"fits with max_cut_set_order=(\d)", str(refusal.value))[1]
    assert rank(files, settings=tight | {"max_cut_set_order": order}).total == 160
    with pytest.raises(NoAnswerError, match="No lower max_cut_set_order fits"):
        rank(files, settings={"work_limit_millions": 0.001})


def test_the_same_questionnaire_twice_counts_once():
    study, [panel] = paper_example()
    assert len(rank(study, [panel, panel]).experts) == 1
    assert "also answers in" in rank(study, [panel, replace(panel, name="copy.xlsx")]).warnings[0]
