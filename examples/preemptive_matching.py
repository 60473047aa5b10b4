"""A hard distribution for preemptive matching: edges arrive, and may be dropped later.

hardpack yao examples/preemptive_matching.py:Triangle --ell 4 --exact
"""

from collections.abc import Iterator
from fractions import Fraction

from hardpack import Item, Stage


class Triangle:
    """Each client has an edge to every open server. Then a random server closes for good.

    An edge is an item, and its two ends are its dimensions. OPT matches each client to the
    server that closes after it, which no algorithm can foresee.
    """

    k = 2
    slack = Fraction(1, 4)

    def __init__(self, ell: int = 3) -> None:
        self.ell = ell

    def items(self, stage: Stage) -> Iterator[Item]:
        servers = list(range(self.ell))
        for client in range(self.ell, 2 * self.ell):
            first = stage.count
            for server in servers:
                yield Item.uniform([server, client], 1 - self.slack)
            closing = stage.choose(range(len(servers)))
            del servers[closing]
            stage.witness([first + closing])
            stage.clique(range(first, stage.count))
