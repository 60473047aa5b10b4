"""Fixed inputs: one sequence of items, or a distribution over several."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Self

from hardpack.errors import InputError, quoted, require_iterable
from hardpack.game.adversary_protocol import Adversary, Size
from hardpack.game.choices import check_total, exact_probabilities
from hardpack.game.stage import Stage
from hardpack.model.custom_objectives import ObjectiveFunction, as_objective
from hardpack.model.items import Item, copy_item
from hardpack.model.objectives import Linear, Objective
from hardpack.rationals import Number, number_text, to_fraction, to_integer
from hardpack.seeds import Stream


def _numbered(items: Iterable[Item]) -> tuple[Item, ...]:
    sequence = []
    for index, item in enumerate(require_iterable(items, "a sequence of items")):
        if not isinstance(item, Item):
            raise InputError(f"item {index} is {quoted(item)}, not an Item")
        sequence.append(item if item.id == index else copy_item(item, index))
    return tuple(sequence)


def _size(sequences: Sequence[Sequence[Item]], objective: Objective) -> Size:
    """Upper bounds for one game. Neither ALG nor OPT exceeds the value of a whole sequence."""
    count, total = max(map(len, sequences)), max(map(objective, sequences))
    nonzeros = max(sum(item.vector.sparsity for item in items) for items in sequences)
    microseconds = 30 * count + 3 * nonzeros  # a rough time per item and per weight
    return Size(items=count, nonzeros=nonzeros, alg=total, opt=total, microseconds=microseconds)


class _ListedAdversary(Adversary):
    """An adversary whose items are all listed, so that k and the slack can be computed."""

    objective: Objective
    format: str | None = None  # of the file that it was read from
    notes: tuple[str, ...] = ()  # how the file was interpreted
    warnings: tuple[str, ...] = ()  # what may have been misread in the file
    assumes: tuple[str, ...] = ()  # unchecked assumptions made in enumerating a user's adversary

    def __init__(
        self,
        items: Iterable[Item],
        objective: Objective | ObjectiveFunction | None,
        slack: Number | None,
        name: str,
    ) -> None:
        self._name = str(name)
        self.objective = Linear() if objective is None else as_objective(objective)
        k, max_numerator, max_denominator = 0, 0, 1  # k and the largest weight so far
        for item in items:
            vector = item.vector
            numerator, denominator = vector.peak
            if vector.sparsity > k:
                k = vector.sparsity
            if numerator * max_denominator > max_numerator * denominator and not vector.oversized:
                max_numerator, max_denominator = numerator, denominator
        self.k, true_slack = k, Fraction(max_denominator - max_numerator, max_denominator)
        self._promised_k: int | None = max(k, 1)
        self.slack = true_slack if slack is None else to_fraction(slack, "the slack")
        if slack is not None and self.slack > true_slack:
            raise InputError(
                f"{name} has slack {number_text(true_slack, 'down')}; "
                f"you may promise a smaller slack, but not {number_text(self.slack)}"
            )

    @property
    def name(self) -> str:
        return self._name

    @property
    def promised_k(self) -> int | None:
        """What the algorithm is told as ``view.k``: the measured sparsity, unless one was set."""
        return self._promised_k

    def set_promised_k(self, k: int | None) -> Self:
        """Set ``promised_k`` to the k of whatever generated the items, and return self."""
        if k is not None and k < (self.k or 0):
            raise InputError(f"{self.name} has sparsity {self.k}, so it cannot promise k = {k}")
        self._promised_k = k
        return self


class Instance(_ListedAdversary):
    """A sequence of items. Its slack is 1 minus the largest weight of an item that can fit.

    ``stated_optimum``, which is not checked, and ``dimension_names`` come from the input file.

    >>> Instance([Item({0: "3/4"}), Item({0: 2})]).slack
    Fraction(1, 4)
    """

    def __init__(
        self,
        items: Iterable[Item],
        objective: Objective | ObjectiveFunction | None = None,
        *,
        slack: Number | None = None,
        name: str = "the instance",
        stated_optimum: Fraction | None = None,
        dimension_names: Iterable[str] = (),
    ) -> None:
        self.dimension_names = tuple(map(str, require_iterable(dimension_names, "dimension_names")))
        self.sequence = _numbered(items)
        self.stated_optimum = stated_optimum
        super().__init__(self.sequence, objective, slack, name)

    def items(self, stage: Stage) -> Iterator[Item]:
        return iter(self.sequence)

    def size(self) -> Size:
        return _size([self.sequence], self.objective)

    def check_playable(self) -> None:
        """Skip the size check: the items are in memory already."""

    def shuffled(self, seed: int) -> "Instance":
        """The same items in a random order. An unnamed item is named by its former position."""
        order = (
            Stream(to_integer(seed, "the seed"), "shuffle")
            .generator()
            .permutation(len(self.sequence))
        )
        items = (
            Item(item.vector, item.value, name=item.name or f"#{item.id}", covers=item.covers)
            for item in map(self.sequence.__getitem__, order.tolist())
        )
        shuffled = Instance(
            items,
            self.objective,
            slack=self.slack,
            name=self.name,
            stated_optimum=self.stated_optimum,
            dimension_names=self.dimension_names,
        )
        shuffled.format, shuffled.notes, shuffled.warnings = self.format, self.notes, self.warnings
        return shuffled.set_promised_k(self.promised_k)


class Distribution(_ListedAdversary):
    """Sequences of items. Playing needs their probabilities; ``yao.solve`` computes its own."""

    def __init__(
        self,
        sequences: Iterable[Iterable[Item]],
        probabilities: Iterable[Number] | None = None,
        objective: Objective | ObjectiveFunction | None = None,
        *,
        slack: Number | None = None,
        name: str = "the distribution",
    ) -> None:
        self.sequences = tuple(
            _numbered(sequence) for sequence in require_iterable(sequences, "the sequences")
        )
        if not self.sequences:
            raise InputError("the list of sequences is empty")
        self.probabilities: tuple[Fraction, ...] | None = None
        if probabilities is not None:
            self.probabilities = exact_probabilities(probabilities)
            if len(self.probabilities) != len(self.sequences):
                raise InputError("there must be one probability for each sequence")
            check_total(self.probabilities)
        super().__init__((i for items in self.sequences for i in items), objective, slack, name)

    def items(self, stage: Stage) -> Iterator[Item]:
        return iter(stage.choose(self.sequences, self.probabilities))

    def size(self) -> Size:
        return _size(self.sequences, self.objective)

    def check_playable(self) -> None:
        if self.probabilities is None:
            raise InputError(
                f"{self.name} gives no probabilities; add them, or let solve compute them"
            )
