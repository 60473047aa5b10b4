"""The rules of online vector packing with free disposal, and a referee that enforces them."""

from hardpack.declarations import Declaration
from hardpack.errors import HardpackError, InputError, PluginError, Refusal, SolverError
from hardpack.files.formats import read_distribution, read_instance
from hardpack.files.graphml import save_graph
from hardpack.files.json_instances import save_distribution
from hardpack.files.saved_games import check_game, save_game
from hardpack.game.adversary_protocol import DEFAULT_SLACK, Adversary, Bound, Size
from hardpack.game.conflicts import conflict_graph
from hardpack.game.decisions import Decision, accept, discard
from hardpack.game.instances import Distribution, Instance
from hardpack.game.record import Game
from hardpack.game.stage import Stage
from hardpack.game.view import View
from hardpack.model.items import Item
from hardpack.model.objectives import Budget, Cardinality, Coverage, Linear
from hardpack.offline.certificates import Optimum
from hardpack.offline.optimum import find_optimum
from hardpack.plugins.playing import compare, play
from hardpack.rationals import Number, to_fraction, to_integer

__version__ = "0.2.0"

__all__ = [
    "DEFAULT_SLACK",
    "Adversary",
    "Bound",
    "Budget",
    "Cardinality",
    "Coverage",
    "Decision",
    "Declaration",
    "Distribution",
    "Game",
    "HardpackError",
    "InputError",
    "Instance",
    "Item",
    "Linear",
    "Number",
    "Optimum",
    "PluginError",
    "Refusal",
    "Size",
    "SolverError",
    "Stage",
    "View",
    "accept",
    "check_game",
    "compare",
    "conflict_graph",
    "discard",
    "find_optimum",
    "play",
    "read_distribution",
    "read_instance",
    "save_distribution",
    "save_game",
    "save_graph",
    "to_fraction",
    "to_integer",
]
