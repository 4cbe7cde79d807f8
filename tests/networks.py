"""Random networks, and a brute force that shares nothing with the analysis."""

import random
from itertools import combinations

from reliability.faulttree import Event, FaultTree, Gate
from reliability.substation import Component, Load, Network, Source
from reliability.substation.parts import DATA_FIELDS


def random_network(rng, priced=False):
    """A connected graph with parallel branches, buses, and sources and loads anywhere."""
    nodes = [f"n{i}" for i in range(rng.randint(2, 8))]
    ends = [(node, rng.choice(nodes[:i])) for i, node in enumerate(nodes) if i]
    ends += [tuple(rng.sample(nodes, 2)) for _ in range(rng.randint(0, 7))]

    def data():
        return rng.uniform(0.1, 5), rng.uniform(1, 200)

    components = [Component(node, "bus", *data()) for node in nodes if rng.random() < 0.4]
    components += [
        Component(f"c{i}", rng.choice(["breaker", "breaker", "line"]), *data(), a, b)
        for i, (a, b) in enumerate(ends)
    ]
    sources = [Source(f"g{i}", rng.choice(nodes)) for i in range(rng.randint(1, 3))]
    loads = [
        Load(f"l{i}", rng.choice(nodes), rng.uniform(1, 900), rng.random(), rng.random() / 10)
        for i in range(rng.randint(1, 4))
    ]
    if priced:
        loads = [x._replace(cost_per_kw=rng.random(), cost_per_kwh=rng.random()) for x in loads]
    return Network(components, sources, loads)


def renamed(network, rng, prefix):
    """The same network under names that sort in another order."""
    names = {}

    def name(old):
        return old and names.setdefault(old, f"{prefix}{rng.randrange(1000)}{old}")

    return Network(
        [
            c._replace(id=name(c.id), from_node=name(c.from_node), to_node=name(c.to_node))
            for c in network.components
        ],
        [Source(name(s.id), name(s.node)) for s in network.sources],
        [x._replace(id=name(x.id), node=name(x.node)) for x in network.loads],
    )


def live_nodes(network, out):
    live = {s.node for s in network.sources} - out
    branches = [
        {c.from_node, c.to_node}
        for c in network.components
        if c.type != "bus" and not {c.id, c.from_node, c.to_node} & out
    ]
    while grown := [ends for ends in branches if len(ends & live) == 1]:
        live = live.union(*grown)
    return live


def brute_force_cut_sets(network, max_order):
    found = {load.id: [] for load in network.loads}
    for order in range(1, max_order + 1):
        for out in combinations(sorted(c.id for c in network.components), order):
            live = live_nodes(network, set(out))
            for load in network.loads:
                if load.node not in live and not any(set(c) <= set(out) for c in found[load.id]):
                    found[load.id].append(out)
    return found


def bays_study(layout, station="North"):
    """A made-up substation of two sources and two loads in a standard layout, in all modes."""
    rows = [
        [
            "substation",
            "layout",
            "bay",
            "kind",
            "breaker",
            "second_breaker",
            "bus",
            "branch",
            "load_kw",
        ]
    ]
    for n, kind in enumerate(("source", "load", "source", "load"), 1):
        second = "double breaker" in layout or ("half" in layout and n % 2)
        own = ["line", None] if kind == "source" else ["transformer", 5000 * n]
        rows.append(
            [
                station,
                layout if n == 1 else None,
                f"{kind} {n}",
                kind,
                f"Q{n}",
                f"Q{n}b" if second else None,
                1 + (n > 2),
                *own,
            ]
        )
    if layout in ("sectionalised single bus", "main and transfer", "double bus single breaker"):
        rows.append([station, None, "coupler", "coupler", "QC"])
    types = [
        ["type", *DATA_FIELDS],
        ["breaker", 0.05, 40, 0.03, 1, 0.01, 0.2, 24],
        ["disconnector", 0.01, 8, 0.005, 1],
        ["bus", 0.03, 8, 0.03, 1],
        ["line", 0.5, 10, 0.5, 1, None, 0.2, 12],
        ["transformer", 0.02, 30, 0.02, 1],
    ]
    breakers = [
        [name, 10 * n] for n, name in enumerate(b for row in rows[1:] for b in row[4:6] if b)
    ]
    return {"Breakers": [["id", "age_yr"], *breakers], "Bays": rows, "Types": types}


def random_tree(rng, kinds=("and", "or", "atleast", "not", "xor")):
    """A small fault tree with repeated events, shared gates and a house event. Its top is g0."""
    events = {
        f"e{i}": Event(f"e{i}", rng.choice([rng.random(), rng.random() / 100]))
        for i in range(rng.randint(3, 7))
    }
    events["h"] = Event("h", state=rng.random() < 0.5)
    gates = {}
    for number in reversed(range(rng.randint(1, 7))):
        kind = rng.choice(kinds)
        inputs = rng.sample([*events, *gates, *gates], 1 if kind == "not" else rng.randint(2, 4))
        inputs = tuple(dict.fromkeys([*list(gates)[-1:], *inputs]))[: 1 if kind == "not" else None]
        gates[f"g{number}"] = Gate(
            f"g{number}", kind, inputs, rng.randint(1, len(inputs)) * (kind == "atleast")
        )
    return FaultTree(gates, events).under("g0")


def hard_tree():
    """No order of events gives this tree a small diagram."""
    rng, events = random.Random(1), {f"e{i}": Event(f"e{i}", 0.1) for i in range(150)}
    gates = {f"g{i}": Gate(f"g{i}", "and", tuple(rng.sample(list(events), 3))) for i in range(500)}
    return FaultTree(gates | {"top": Gate("top", "or", tuple(gates))}, events)


def with_modes(network, rng, ties=False):
    def data(c):
        stuck = rng.uniform(0, 0.01) * (c.type == "breaker")
        rate = c.failure_rate_per_yr / 20
        return c._replace(
            failure_rate_per_yr=rate,
            repair_time_h=c.repair_time_h / 5 + 4,
            active_failure_rate_per_yr=rate * rng.choice([0, 0.5, 1]),
            stuck_probability=stuck,
            switching_time_h=rng.choice([None, 0.5, 2]),
        )

    components = list(map(data, network.components))
    if ties:
        nodes = sorted(
            {c.from_node for c in components if c.from_node}
            | {c.to_node for c in components if c.to_node}
        )
        tie = Component("tie", "breaker", 0.01, 10, *rng.sample(nodes, 2), normally_open=True)
        components.append(tie._replace(close_failure_probability=0.1))
    return Network(components, network.sources, network.loads)
