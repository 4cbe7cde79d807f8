import csv
import random
import re
import subprocess
import sys

import pytest

from questionnaires import InputFile
from questionnaires.examples import example
from questionnaires.trees.mef_writer import to_mef
from reliability.faulttree import analyse
from service.decision import NoAnswerError, fault_tree, rank
from service.decision.protection.fault_trees import export_tree
from tests.networks import hard_tree, random_tree
from tests.support import (
    CASES,
    case,
    csv_files,
    on_disk,
    problems_of,
    run,
    run_json,
    sqlite_only,
    tool,
)

BREAKER = "90 % in 2 days; 5 % 1 month; 5 % 1 yr"
REFERENCE = (
    list(csv.DictReader(path.read_text().splitlines()))
    if (path := CASES / "fault-trees" / "expected.csv").exists()
    else [{}]
)


def sheets(events, gates):
    """Rows as dictionaries, which may differ in their keys."""
    tables = {}
    for name, rows in (("Events", events), ("Gates", gates)):
        header = list(dict.fromkeys(column for row in rows for column in row))
        tables[name] = [header, *([row.get(column) for column in header] for row in rows)]
    return tables


def solve(events, kind="or", **top):
    gate = {"id": "top", "type": kind, "inputs": "; ".join(event["id"] for event in events), **top}
    return fault_tree(csv_files(sheets(events, [gate])))


def test_the_papers_first_two_trees_and_its_breaker():
    chances = {
        "breaker": 0.01,
        "ct": 1e-4,
        "battery": 0.01,
        "wiring": 1e-4,
        "relay": 1e-3,
        "relay 2": 1e-3,
    }
    gates = [
        {"id": "one", "type": "OR", "inputs": "breaker, ct, battery, wiring, relay"},
        {"id": "two", "type": "OR", "inputs": "breaker, ct, battery, wiring, relays"},
        {"id": "relays", "type": "k-of-n", "k": 2, "inputs": "relay; relay 2"},
    ]
    found = fault_tree(
        csv_files(sheets([{"id": n, "unavailability": q} for n, q in chances.items()], gates))
    )
    assert [round(scheme.rare_event_sum, 4) for scheme in found.schemes] == [0.0212, 0.0202]
    assert (
        round(1e6 * solve([{"id": "breaker", "mtbf_yr": 200, "down_time": BREAKER}]).probability)
        == 295
    )


def test_all_twelve_values_of_table_2():
    schemes = fault_tree([example("pott-schemes.xlsx")]).schemes
    found = [
        1e6 * value for s in schemes for value in (s.rare_event_sum, s.rare_event_sum_with_zone_1)
    ]
    assert found == pytest.approx(
        [2020, 1660, 1620, 1260, 1320, 1275, 920, 875, 1620, 1440, 1340, 1286], abs=1
    )


def test_uncleared_faults_and_their_cost():
    found = solve([{"id": "a", "unavailability": 2000e-6}], faults_per_yr=1000, cost_per_fault=5)
    assert (found.uncleared_faults_per_yr, found.cost_per_yr) == pytest.approx((2, 10))


def test_a_common_cause_undoes_part_of_the_redundancy():
    pair = [
        {"id": n, "unavailability": 0.01, "common_cause_group": "relays", "beta": "10 %"}
        for n in "ab"
    ]
    assert solve(pair, "and").probability == pytest.approx(0.001 + 0.999 * 0.009**2)


def test_false_trips_add_through_or_and_need_a_duration_through_and():
    rates = [{"id": "a", "failure_rate_per_yr": 0.02}, {"id": "b", "mtbf_yr": 10}]
    assert solve(rates).trips_per_yr == pytest.approx(0.12)
    assert "rates alone cannot coincide" in problems_of(solve, rates, "and")[0].message
    lasting = [rates[0] | {"down_time": 10}, rates[1] | {"down_time": "1 d"}]
    assert solve(lasting, "and", false_trip="yes").trips_per_yr == pytest.approx(
        0.02 * 0.1 * 34 / 8760, rel=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: row.get("files"))
def test_the_reference_trees(row):
    folder = case("fault-trees")
    found = run_json("faulttree", *(folder / name for name in row["files"].split("+")))
    assert found["minimal_cut_sets"] == int(row["minimal_cut_sets"])
    assert found["probability"] == pytest.approx(float(row["probability"]), rel=1e-5, abs=0)


def scram(path):
    done = subprocess.run(
        [tool("scram"), "--bdd", "--probability", "true", path], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return [
        float(p) for p in re.findall(r'<sum-of-products[^>]* probability="([^"]+)', done.stdout)
    ]


def test_scram_accepts_our_export_and_agrees(tmp_path):
    [study] = on_disk(tmp_path, example("pott-schemes.xlsx"))
    ours = [
        s["probability"]
        for s in run_json("faulttree", study, "--export", tmp_path / "pott.xml")["schemes"]
    ]
    assert sorted(scram(tmp_path / "pott.xml")) == pytest.approx(sorted(ours), rel=1e-5)
    rng = random.Random(3)
    for tree in (random_tree(rng) for _ in range(30)):
        [path] = on_disk(tmp_path, file := InputFile("random.xml", to_mef(tree, ["g0"])))
        assert fault_tree([file]).probability == pytest.approx(analyse(tree, "g0").probability)
        assert scram(path) == pytest.approx([fault_tree([file]).probability], rel=1e-5)


def model(body, head=""):
    return InputFile(
        "tree.xml",
        (
            f"{head}<opsa-mef>\n<define-fault-tree "
            f'name="t">\n{body}\n</define-fault-tree></opsa-mef>'
        ).encode(),
    )


def single(expression):
    return model(
        '<define-gate name="g"><event name="e"/></define-gate>\n<define-basic-event '
        f'name="e">{expression}</define-basic-event>'
    )


def call(tag, *values):
    return (
        f"<{tag}>"
        + "".join(f'<float value="{v}"/>' if v != "t" else "<system-mission-time/>" for v in values)
        + f"</{tag}>"
    )


@pytest.mark.parametrize(
    "expression",
    [
        call("exponential", 1e-5, "t"),
        call("GLM", 0.01, 1e-4, 1e-3, "t"),
        call("Weibull", 2e4, 1.5, 100, "t"),
        call("periodic-test", 1e-5, 720, 100, "t"),
        call("periodic-test", 1e-5, 730, 0, "t"),
        call("lognormal-deviate", 0.01, 3, 0.95),
        call("lognormal-deviate", -6, 0.5),
        call("beta-deviate", 1, 99),
        call("div", 1, 20, 4),
    ],
)
def test_expressions_mean_what_they_do_in_scram(expression, tmp_path):
    [path] = on_disk(tmp_path, single(expression))
    assert [fault_tree([single(expression)]).probability] == pytest.approx(scram(path), rel=1e-5)


def test_a_beta_factor_group_in_xml():
    body = (
        '<define-gate name="g"><and><event name="a"/><event '
        'name="b"/></and></define-gate><define-CCF-group name="c" model="beta-factor">'
    )
    body += (
        '<members><basic-event name="a"/><basic-event name="b"/></members><distribution><float '
        'value="0.01"/></distribution>'
    )
    found = fault_tree(
        [model(body + '<factor level="2"><float value="0.1"/></factor></define-CCF-group>')]
    )
    assert found.probability == pytest.approx(0.001 + 0.999 * 0.009**2)


@pytest.mark.parametrize(
    ("file", "line", "words"),
    [
        (single("<histogram/>"), 4, "<histogram> is not supported"),
        (single(call("periodic-test", 1, 1, 1, 1, 1)), 4, "with 5 arguments"),
        (single('<float value="1.5"/>'), 4, "from 0 to 1"),
        (single('<parameter name="p"/>'), 4, "parameter 'p' is not defined"),
        (
            model('<define-gate name="g"><or><event name="x"/></or></define-gate>'),
            3,
            "'x' is not defined",
        ),
        (
            model('<define-gate name="g"><not><gate name="g"/></not></define-gate>'),
            3,
            "cycle: g > g",
        ),
        (model("<define-substitution/>"), 3, "not supported"),
        (model("<open>"), 4, "not well-formed"),
        (model("&a;", '<!DOCTYPE opsa-mef [<!ENTITY a "text">]>'), 1, "never expanded"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_in_xml_is_named_with_its_line(file, line, words):
    problem = problems_of(fault_tree, [file])[0]
    assert (problem.file, problem.cell, words in problem.message) == (
        "tree.xml",
        f"line {line}",
        True,
    )


@pytest.mark.parametrize(
    ("event", "gate", "words"),
    [
        ({"unavailability": 0.1}, {"inputs": "a; relai"}, "'relai' is not defined"),
        ({"unavailability": 0.1}, {"inputs": "a; top"}, "cycle"),
        ({"unavailability": 0.1}, {"type": "atleast", "k": 2}, "needs a k from 1 to 1"),
        ({"unavailability": 0.1, "mtbf_yr": 5}, {}, "exactly one"),
        ({"mtbf_yr": 5, "down_time": "90 % 2 d"}, {}, "sum to 90 %"),
        ({"mtbf_yr": 5, "down_time": "2 fortnights"}, {}, "no down time"),
        ({"unavailability": 0.1, "common_cause_group": "x", "beta": 0.1}, {}, "two or more"),
    ],
)
def test_a_fault_on_the_sheets_is_named_with_its_cell(event, gate, words):
    tables = sheets([{"id": "a", **event}], [{"id": "top", "type": "or", "inputs": "a", **gate}])
    [problem] = problems_of(fault_tree, csv_files(tables))
    assert problem.cell.endswith("2") and words in problem.message


def protected_study():
    """Two like feeders whose faults black out a third load if their breaker is stuck."""
    events = [
        {"id": "worn", "unavailability": 0.009, "monitored_unavailability": 0.001},
        {"id": "sound", "unavailability": 0.001, "covered": "yes"},
        {"id": "good relay", "unavailability": 0.001},
        {"id": "weak relay", "unavailability": 0.009},
    ]
    gates = [
        {"id": "mechanism", "type": "or", "inputs": "worn; good relay"},
        {"id": "relay", "type": "or", "inputs": "sound; weak relay"},
    ]
    components = [
        [
            "id",
            "type",
            "from",
            "to",
            "failure_rate_per_yr",
            "repair_time_h",
            "active_failure_rate_per_yr",
        ]
    ]
    for name in "AB":
        components += [
            [name, "breaker", "bus", f"{name}1", 0, 0],
            [f"{name} line", "line", f"{name}1", f"{name}2", 2, 5, 2],
        ]
    return sheets(events, gates) | {
        "Breakers": [["id", "protection"], ["A", "mechanism"], ["B", "relay"]],
        "Components": components,
        "Sources": [["id", "node"], ["G", "bus"]],
        "Loads": [["id", "node", "load_kw"], ["L", "bus", 1000]],
    }


def test_monitoring_changes_only_the_events_that_it_covers(tmp_path):
    a, b = rank(csv_files(protected_study())).breakers
    assert (a.id, a.saving_per_yr, a.risk_per_yr) == (
        "A",
        pytest.approx(2000 * 0.008 * 0.999),
        pytest.approx(2000 * 0.018 * 0.999),
    )
    assert b.saving_per_yr == pytest.approx(2000 * 0.00087 * 0.991)
    on_disk(tmp_path, *csv_files(protected_study()))
    assert run_json("cutsets", tmp_path)["loads"][0]["frequency_per_yr"] == pytest.approx(
        4 * (1 - 0.991 * 0.999)
    )
    assert run("check", tmp_path).exit_code == 0


def test_protection_must_name_a_gate_with_a_probability():
    tables = protected_study()
    tables["Breakers"][1][1] = "mechanisn"
    assert "Did you mean 'mechanism'" in problems_of(rank, csv_files(tables))[0].message
    tables = protected_study() | sheets(
        [{"id": "e", "mtbf_yr": 9}],
        [{"id": n, "type": "or", "inputs": "e"} for n in ("mechanism", "relay")],
    )
    with pytest.raises(NoAnswerError, match="gives a rate"):
        rank(csv_files(tables))


@sqlite_only
def test_over_http_and_on_the_breakers_page(api):
    answer = api.upload(
        "/faulttree", {"set": "top=microwave link"}, files=[example("pott-schemes.xlsx")]
    )
    assert (answer.json["minimal_cut_sets"], answer.json["rare_event_sum"]) == (
        5,
        pytest.approx(700e-6),
    )
    refused = api.upload(
        "/faulttree",
        {"set": "tree_time_limit_s=0.01"},
        files=[InputFile("t.xml", to_mef(hard_tree(), ["top"]))],
    )
    assert (refused.status_code, "seconds" in refused.json["detail"]) == (422, True)
    page = (
        api.visitor("viewer").get(api.store(csv_files(protected_study())) + "/breaker", id="A").text
    )
    assert "Monitoring covers worn;" in page and "Short circuit in A line, and A sticks" in page


def test_solving_an_xml_tree_imports_no_reader_of_sheets_and_no_other_analysis(tmp_path):
    [path] = on_disk(tmp_path, InputFile("t.xml", export_tree([example("pott-schemes.xlsx")])))
    command = [sys.executable, "-X", "importtime", "-m", "service", "faulttree", path]
    done = subprocess.run(
        [*command, "--format", "json"], capture_output=True, text=True, check=True
    )
    imported = set(re.findall(r"\| +([\w.]+)$", done.stderr, re.MULTILINE))
    assert "reliability.faulttree" in imported
    assert not imported & {"questionnaires.book", "reliability.substation", "fahp", "numpy", "rich"}
