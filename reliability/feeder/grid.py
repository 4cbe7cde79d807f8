"""The sources and the meshed subtransmission network behind the feeders' supply nodes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]
# An ideal source, and a network with no path to earth, as impedances in ohms per kV squared.
_NIL, _ENDLESS = 1e-12j, -1e9j


class Infeed(NamedTuple):
    node: str
    kv: float
    z1_ohm: complex
    z0_ohm: complex


class Link(NamedTuple):
    """A line or a transformer. Its ohms are at `kv`, the voltage of its `to_node`.

    With `delta_star`, the delta is at `from_node` and the earthed star at `to_node`.
    """

    id: str
    from_node: str
    to_node: str
    kv: float
    z1_ohm: complex
    z0_ohm: complex
    delta_star: bool = False


class Grid:
    """Impedances are in ohms per kV squared, which makes them alike at every voltage."""

    def __init__(self, infeeds: Sequence[Infeed], links: Sequence[Link]) -> None:
        self.kv = {link.to_node: link.kv for link in links} | {i.node: i.kv for i in infeeds}
        around = defaultdict(list)
        for link in links:
            around[link.from_node].append((link.to_node, link.delta_star, link))
            around[link.to_node].append((link.from_node, link.delta_star, link))
            if not link.delta_star:
                self.kv.setdefault(link.from_node, link.kv)
        # Whether each supplied node lies an odd number of delta-star transformers from its source.
        self.shifted: dict[str, bool] = {}
        self.clashing: list[Link] = []
        for infeed in (infeed for infeed in infeeds if infeed.node not in self.shifted):
            self.shifted[infeed.node], queue = False, [infeed.node]
            for node in queue:
                for other, shifts, link in around[node]:
                    queue += [other] * (other not in self.shifted)
                    shifted = self.shifted[node] != shifts
                    if self.shifted.setdefault(other, shifted) != shifted:
                        self.clashing.append(link)
        self._number = {node: number for number, node in enumerate(self.shifted)}
        self._infeeds, self._links = infeeds, [x for x in links if x.from_node in self.shifted]

    def impedances(self, nodes: Sequence[str]) -> tuple[Complexes, Complexes]:
        """The positive- and zero-sequence impedance matrices among some nodes, by sparse LU."""
        rows = [self._number[node] for node in nodes]
        units = np.zeros((len(self._number), len(rows)), dtype=complex)
        units[rows, range(len(rows))] = 1
        z1, z0 = (self._factors(zero).solve(units)[rows] for zero in (False, True))
        return z1, z0

    def _factors(self, zero: bool) -> Any:
        from scipy.sparse import coo_array
        from scipy.sparse.linalg import splu

        number = self._number
        entries = [(i, i, 1 / _ENDLESS) for i in number.values()] if zero else []
        for infeed in self._infeeds:
            z = (infeed.z0_ohm if zero else infeed.z1_ohm) / infeed.kv**2
            entries.append((number[infeed.node], number[infeed.node], 1 / (z or _NIL)))
        for link in self._links:
            a, b = number[link.from_node], number[link.to_node]
            y = 1 / ((link.z0_ohm if zero else link.z1_ohm) / link.kv**2 or 1e3 * _NIL)
            between = [(a, a, y), (b, b, y), (a, b, -y), (b, a, -y)]
            entries += [(b, b, y)] if zero and link.delta_star else between
        rows, columns, values = zip(*entries, strict=True)
        return splu(coo_array((values, (rows, columns)), dtype=complex).tocsc())
