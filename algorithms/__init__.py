"""The built-in online algorithms. Each uses only what a plug-in can use.

To discard is to reject the arriving item, and to dispose of an item is to evict one that is held.
An item's blockers are the held items that use a dimension which it would overflow.
"""

from algorithms.fractional import Fractional
from algorithms.greedy import greedy
from algorithms.human import Human
from algorithms.newest import newest
from algorithms.priced import Priced
from algorithms.random_priority import RandomPriority
from algorithms.thinned import Thinned
from algorithms.threshold import threshold
from hardpack.plugins.loading import Plugin, find_plugin
from hardpack.plugins.provenance import register_built_in

__all__ = [
    "Fractional",
    "Human",
    "Priced",
    "RandomPriority",
    "Thinned",
    "greedy",
    "load",
    "newest",
    "threshold",
]

BUILT_IN = register_built_in(
    {
        "greedy": greedy,
        "newest": newest,
        "random-priority": RandomPriority,
        "threshold": threshold,
        "fractional": Fractional,
        "human": Human,
        "priced": Priced,
        "thinned": Thinned,
    }
)


def load(name: str) -> Plugin:
    """An algorithm by its built-in name, ``file.py:name``, ``module:name`` or entry point.

    >>> load("threshold(factor=3/2)").parameters
    {'factor': Fraction(3, 2)}
    """
    return find_plugin(name, "algorithm", BUILT_IN)
