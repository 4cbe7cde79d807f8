"""Each format's reader, against the program that the format belongs to."""

import io
import json
import re
import sys
import warnings
from zipfile import ZipFile

import pytest

from questionnaires import InputFile, files_at
from questionnaires.grids.imports import import_path
from questionnaires.grids.policy import Policy
from service.decision import feeder, rank
from tests.drawings import assert_drawn
from tests.grids import assumed, frequencies, ids, imported, radial, study_of
from tests.support import on_disk, problems_of, run, workbook

MATPOWER = """function mpc = made_up
mpc.version = '2';  % a comment with mpc.bus = [ 9 ];
mpc.bus = [
  10 3 0    0 0 0 1 1 0 110 1 1.1 0.9;
  20 1 2000 5 0 0 1 1 0 110 1 1.1 0.9; % kW
  30, 1, 500, 5, 0, 0, 1, 1, 0, 20, 1, 1.1, 0.9
  40 4 700  5 0 0 1 1 0 20  1 1.1 0.9;
];
mpc.gen = [ 10 0 0 99 -99 1 100 1 0 0; 30 9 0 99 -99 1 100 0 9 0 ];
mpc.branch = [
  10 20 0.05 0.25 0 100 100 100 0 0 1 -360 360;
  20 10 0.05 0.25 0 100 100 100 0 0 0 -360 360;
  20 30 0.05 0.25 0 100 100 100 1 0 1 -360 360;
  30 40 0.05 0.25 0 100 100 100 0 0 1 -360 360;
];
mpc.bus_name = { 'North'; 'O''Neill 100%'; 'Mill'; 'Idle' };
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 121;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
"""


def component(result, name):
    return next(row for row in result.rows["Components"] if row["id"] == name)


def test_a_matpower_case_with_its_closing_conversion_of_kilowatts():
    result = imported(InputFile("case.m", MATPOWER.encode()))
    assert [(row["node"], row["load_kw"]) for row in result.rows["Loads"]] == [
        ("20 O'Neill 100%", 2000),
        ("30 Mill", 500),
    ]
    assert result.rows["Sources"] == [{"id": "gen 1", "node": "10 North"}]
    assert component(result, "line 20-10 (2)")["normally_open"] == "yes"
    assert component(result, "transformer 20-30")["substation"] == "20 O'Neill 100%"
    assert len(assumed(result)) == 6


def test_code_that_changes_a_matpower_case_is_neither_run_nor_overlooked():
    file = InputFile("case.m", f"{MATPOWER}mpc.branch(2, BR_STATUS) = 1;".encode())
    assert "changes its data by code" in problems_of(imported, file)[0].message


def raw(revision):
    """North - 80 km - South, and at South three windings, of which the third is out."""
    rates = "'', " + "0," * 12 if revision >= 34 else "0,0,0,"
    sections = [
        "1,'NORTH',110,3\n2,'SOUTH',110,1\n3,'TOWN',20,1\n4,'IDLE',10,1",
        "3,'1',1,1,1,20.0,5.0,2.0,0,0,0\n2,'1',0,1,1,99.0",
        *[""] * (revision > 30),
        f"1 '1' 20 0 99 -99 1 0 {'0 ' * (revision >= 35)}100 0 1 0 0 1 1 100 9999 0",
        f"1,-2,'1',0.05,0.25,0,{rates}0,0,0,0,1,{'1,' * (revision > 30)}80.0 / a comment",
        *[""] * (revision >= 34),
        "2,3,4,'1',1,1,1,0,0,2,'T1/A',3\n0,0.1,100\n1,0\n1,0\n1,0",
    ]
    head = f"0, 100.0, {revision}\nMade up\n\n" + "GENERAL, THRSHZ=0.0001\n0\n" * (revision >= 34)
    return head + "".join(f"{section}\n0 / END\n" for section in sections) + "Q\n"


@pytest.mark.parametrize("revision", [30, 32, 33, 34, 35])
def test_psse_raw_in_each_revision(revision):
    file = InputFile("case.raw", raw(revision).encode())
    result = imported(file)
    assert result.rows["Loads"] == [{"id": "load 3", "node": "3 TOWN", "load_kw": 22000}]
    assert component(result, "line 1-2")["failure_rate_per_yr"] == 5.2
    assert (component(result, "T1/A")["from"], len(assumed(result))) == ("T1/A at 2 SOUTH end", 4)
    in_miles = component(imported(file, length_unit="mi"), "line 1-2")
    assert in_miles["failure_rate_per_yr"] == pytest.approx(5.2 * 1.609344, rel=1e-3)


def test_psse_substation_data_give_real_breakers():
    nodes = "7,'Southside'\n1,'BB',2,1\n2,'',2,1\n3,'',2,1\n4,'',2,1\n0\n"
    switches = "1,2,'1','Q1',2,1,1\n1,3,'1','Q2',2,1,1\n1,4,'1','Q3',2,0,0\n0\n"
    terminals = "2,2,'B',1,'1'\n2,3,'3',3,4,'1'\n0\n"
    text = raw(35).replace("Q\n", "0\n" * 13 + nodes + switches + terminals + "0\nQ\n")
    result = imported(InputFile("case.raw", text.encode()))
    assert ids(result, "Breakers") - assumed(result) == {"Q1", "Q2", "Q3"}
    assert assumed(result) == {"line 1-2 at 1 NORTH", "T1/A at 3 TOWN"}
    assert (component(result, "BB")["substation"], component(result, "Q3")["normally_open"]) == (
        "Southside",
        "yes",
    )


def test_a_raw_file_that_is_cut_short_is_refused():
    file = InputFile("case.raw", raw(33).partition("0 / END\n1 '1'")[0].encode()[:-12])
    assert "ends in the middle" in problems_of(imported, file)[0].message


def test_pandapower_json_is_data_and_names_no_module_to_load():
    net = json.loads(radial().data)
    net["_object"]["controller"] = {"_module": "this", "_class": "s", "_object": "{}"}
    assert ids(imported(InputFile("grid.json", json.dumps(net).encode())), "Loads") == {"Town"}
    assert "this" not in sys.modules


@pytest.mark.slow
@pytest.mark.parametrize("name", ["example_multivoltage", "mv_oberrhein", "case14"])
def test_pandapowers_own_grids_keep_their_breakers_branches_and_load(name, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        import pandapower.networks

        net = getattr(pandapower.networks, name)()
        pandapower.to_json(net, str(tmp_path / "grid.json"))
    result = import_path(tmp_path / "grid.json", Policy())
    kinds = [row["type"] for row in result.rows["Components"]]
    assert len(ids(result, "Breakers") - assumed(result)) == (net.switch.type == "CB").sum()
    assert kinds.count("line") + kinds.count("cable") == net.line.parallel.sum() + len(
        net.impedance
    )
    assert sum(row["load_kw"] for row in result.rows["Loads"]) == pytest.approx(
        1000 * (net.load.p_mw * net.load.scaling).sum()
    )
    ranking = rank(study_of(result))
    assert (ranking.total, ranking.breakers[0].saving_per_yr > 0) == (kinds.count("breaker"), True)
    assert_drawn(ranking)


def powsybl_network(name):
    with warnings.catch_warnings(action="ignore"):
        import pypowsybl

        return getattr(pypowsybl.network, f"create_{name}_network")()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "format", "words"),
    [
        ("four_substations_node_breaker", "XIIDM", "HVDC infeeds (2): LCC2 (80 MW), VSC2 (10 MW)"),
        ("four_substations_node_breaker", "CGMES", "HVDC infeeds (2): LCC2 (80 MW), VSC2 (10 MW)"),
        ("metrix_tutorial_six_buses", "XIIDM", "10 km is assumed (12)"),
        ("micro_grid_be", "XIIDM", "boundaries and HVDC infeeds"),
    ],
)
def test_powsybls_own_grids_import_and_rank(name, format, words, tmp_path):
    network = powsybl_network(name)
    (path := tmp_path / "grid.zip").write_bytes(network.save_to_binary_buffer(format).getvalue())
    result = run("import", path, "-o", tmp_path / "study.xlsx")
    assert (result.exit_code, words in result.stderr) == (0, True), result.stderr
    book = workbook((tmp_path / "study.xlsx").read_bytes())
    assert any(words in row[0] for row in book["Notes"].values)
    loads = [row[2] for row in book["Loads"].values][1:]
    assert sum(loads) == pytest.approx(1000 * network.get_loads().p0.sum())
    ranking = rank(files_at(tmp_path / "study.xlsx"))
    own = [breaker for breaker in ranking.breakers if not breaker.assumed]
    assert len(own) == (network.get_switches().kind == "BREAKER").sum()
    assert ranking.breakers[0].saving_per_yr > 0
    assert_drawn(ranking)


@pytest.mark.slow
def test_cgmes_lengths_are_kept_from_a_folder_of_packed_profiles(tmp_path):
    packed = powsybl_network("four_substations_node_breaker").save_to_binary_buffer("CGMES")
    length = rb"\g<0><cim:Conductor.length>80</cim:Conductor.length>"
    with ZipFile(packed) as profiles:
        for name in profiles.namelist():
            with ZipFile(tmp_path / f"{name}.zip", "w") as own:
                own.writestr(
                    name, re.sub(rb"<cim:ACLineSegment rdf:ID[^>]*>", length, profiles.read(name))
                )
    rows = import_path(tmp_path, Policy()).rows["Components"]
    assert [row["failure_rate_per_yr"] for row in rows if row["type"] == "line"] == [5.2, 5.2]


@pytest.mark.slow
def test_one_grid_has_the_same_figures_in_three_formats():
    network = powsybl_network("four_substations_node_breaker")
    xiidm, cgmes = (
        frequencies(imported(InputFile("grid.zip", network.save_to_binary_buffer(f).getvalue())))
        for f in ("XIIDM", "CGMES")
    )
    assert xiidm == pytest.approx(cgmes)
    import pypowsybl

    with warnings.catch_warnings(action="ignore"):
        network = pypowsybl.network.create_ieee9()
    found = []
    for format in ("XIIDM", "MATPOWER"):
        with ZipFile(io.BytesIO(network.save_to_binary_buffer(format).getvalue())) as archive:
            [name] = archive.namelist()
            result = imported(InputFile(name, archive.read(name)), min_source_mw=100)
        found.append(sorted(frequencies(result).values()))
    assert found[0] == pytest.approx(found[1])


MASTER = """Clear
New Circuit.made_up basekv=33 bus1=grid
New Transformer.main buses=[grid, src] kvs=[33 11] kvas=[9000 9000]
Redirect parts\\LINES.dss
/* New Load.ghost bus1=a kw=999
*/
New Relay.head monitoredobj=Line.trunk
New Recloser.r monitoredobj=Line.far
New Fuse.f monitoredobj=Line.spur
New Load.a bus1=a kv=11 kw=300 numcust=100
New Load.b1 bus1=B.1 phases=1 kv=6.35 kw=60 numcust=30
New Load.b2 bus1=b.2 phases=1 kv=6.35 kw=40 numcust=20
New Load.c bus1=c kv=11 kw=200 numcust=70
New EnergyMeter.m element=Line.trunk
Solve
"""
LINES = """New Line.trunk bus1=src bus2=a length=2 units=km faultrate=0.1 pctperm=80 repair=4
New Line.spur bus1=a bus2=b length=500 units=m
~ faultrate=0.0004 pctperm=100 repair=6
New Line.far bus1=a bus2=c length=3 units=mi
"""


def dss_files(folder, master=MASTER, lines=LINES):
    on_disk(folder / "parts", InputFile("Lines.DSS", lines.encode()))
    return on_disk(folder, InputFile("Master.dss", master.encode()))[0]


def test_an_opendss_feeder_gives_the_indices_of_opendss(tmp_path):
    from opendssdirect import dss

    peer = dss.NewContext()
    peer(re.sub(r"(?s)/\*.*\*/", "", MASTER).replace("Redirect parts\\LINES.dss", LINES))
    peer("RelCalc restore=n")
    peer.Meters.First()
    path = dss_files(tmp_path, MASTER + "Export voltages\nShow currents\n")
    result = import_path(path, Policy())
    found = feeder(study_of(result)).system
    assert (found.saifi, found.saidi_h) == pytest.approx((peer.Meters.SAIFI(), peer.Meters.SAIDI()))
    assert (found.customers, found.load_kw) == (220, 600)
    assert {p.name for p in tmp_path.iterdir()} == {"Master.dss", "parts"}


def test_opendss_ties_banks_and_branches_written_backwards(tmp_path):
    more = """New Line.tie bus1=b bus2=c switch=yes
        Open Line.tie 2
        New Line.p1 bus1=d.1 bus2=c.1 phases=1 length=1 faultrate=0.1 pctperm=100
        New Line.p2 bus1=d.2 bus2=c.2 phases=1 length=1 faultrate=0.2 pctperm=100
        New Fuse.d monitoredobj=Line.p1 monitoredterm=2
        New Transformer.three windings=3 buses=[d e f] kvs=[11 0.4 0.4]
    """
    rows = import_path(dss_files(tmp_path, lines=LINES + more), Policy()).rows
    assert rows["Ties"] == [{"id": "Line.tie", "from": "b", "to": "c"}]
    [bank] = (row for row in rows["Sections"] if row["to"] == "d")
    assert (bank["from"], bank["device"], bank["phases"]) == ("c", "fuse", "2")
    assert bank["failure_rate_per_yr"] == pytest.approx(0.3)
    assert len({row["id"] for row in rows["Sections"]}) == 6


@pytest.mark.parametrize(
    ("lines", "place", "words"),
    [
        ("New Line.x bus1=a bus2=b lenght=2", "Lines.DSS, line 1", "OpenDSS refuses"),
        ("\nRedirect gone.dss", "Lines.DSS, line 2", "'gone.dss' is missing"),
        ("Redirect Lines.DSS", "Lines.DSS", "circle of Redirects"),
    ],
)
def test_a_bad_opendss_script_is_named_by_file_and_line(lines, place, words, tmp_path):
    [problem] = problems_of(import_path, dss_files(tmp_path, lines=lines), Policy())
    assert str(problem).startswith(place) and words in problem.message


@pytest.mark.slow
def test_a_file_that_is_no_grid_is_refused(tmp_path):
    (tmp_path / "grid.xml").write_text("<a/>")
    result = run("import", tmp_path / "grid.xml", "-o", tmp_path / "study.xlsx")
    assert (result.exit_code, "cannot be read as a grid" in result.stderr) == (2, True)
