"""What the docs say of every adversary, list of algorithms or number holds in every function."""

import inspect
from fractions import Fraction
from functools import partial

import pytest

import adversary
import algorithms
import hardpack
import yao
from hardpack import InputError, Instance, Item

PAIR = Instance([Item({0: "3/4"}), Item({0: "3/4"}, 3)])


def offers(stage):
    yield from PAIR.sequence


class Mine:
    def items(self, stage):
        yield from PAIR.sequence


# Each gives OPT, which is 3.
OF_AN_ADVERSARY = {
    hardpack.play: lambda a: hardpack.play(a, algorithms.greedy).opt,
    yao.analyse: lambda a: yao.analyse(a, exact=True).bound.opt,
    yao.best_response: lambda a: yao.best_response(a).bound.opt,
    yao.estimate: lambda a: yao.estimate(a, "random-priority", trials=1)[0].opt,
    yao.prove: lambda a: yao.best_response(yao.prove(a).adversary).bound.opt,
    yao.solve: lambda a: yao.solve(a).optima[0],
    yao.sweep: lambda a: yao.sweep(a, [1], "random-priority", trials=1)[0].opt_mean,
}
# Each gives a result that names the algorithms.
OF_ALGORITHMS = {
    hardpack.compare: lambda named: hardpack.compare(PAIR, named),
    yao.analyse: lambda named: yao.analyse(PAIR, named, trials=1).estimates,
    yao.estimate: lambda named: yao.estimate(PAIR, named, trials=1),
    yao.sweep: lambda named: yao.sweep("adaptive", [2], named, trials=1),
    yao.kept_items: lambda named: yao.kept_items(2, named, trials=1),
    yao.verify: lambda named: yao.verify("lemma5", algorithms=named, k=2),
}


def functions_with(*names):
    public = [getattr(package, name) for package in (hardpack, yao) for name in package.__all__]
    functions = filter(inspect.isfunction, public)
    return {f for f in functions if set(names) & set(inspect.signature(f).parameters)}


def test_no_public_function_is_left_out():
    assert functions_with("adversary", "sequences") == set(OF_AN_ADVERSARY)
    # default_sweep is a number of sweeps, and takes seconds.
    assert functions_with("algorithms", "named") == {*OF_ALGORITHMS, yao.default_sweep}


@pytest.mark.parametrize("function", OF_AN_ADVERSARY)
def test_every_form_of_adversary_is_taken(function):
    for form in (offers, partial(offers), Mine, Mine(), Mine().items, adversary.load(Mine)):
        assert OF_AN_ADVERSARY[function](form) == 3
    for wrong in (3, {"a": 1}, algorithms.load("greedy"), algorithms.greedy):
        with pytest.raises(InputError):
            OF_AN_ADVERSARY[function](wrong)


@pytest.mark.parametrize("function", OF_ALGORITHMS)
def test_every_form_of_list_is_taken(function):
    call = OF_ALGORITHMS[function]
    for form in ("newest", ["newest"], iter([algorithms.newest]), algorithms.load("newest")):
        assert "newest" in repr(call(form))
    assert "my label" in repr(call({"my label": "newest"}))
    with pytest.raises(InputError, match="not an algorithm"):
        call([3])


def test_numbers_may_be_text():
    runner = yao.Runner(jobs="1", game_timeout="1/2")
    assert runner == yao.Runner(jobs=1, game_timeout=0.5)
    options = {"trials": "2", "seed": "3", "max_states": "1e3", "runner": runner}
    [found] = yao.analyse(PAIR, "random-priority", exact=True, **options).estimates
    assert found.trials == 2
    options = {"seed": "3", "augment": "1/2", "time_limit": "1/2"}
    [game] = hardpack.compare(PAIR, "greedy", **options)
    assert game == hardpack.play(PAIR, algorithms.greedy, **options)
    assert (game.seed, game.augment) == (3, Fraction(1, 2))
