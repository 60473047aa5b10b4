"""The exact distribution of an adversary that makes finitely many random choices."""

from adversary import is_built_in
from hardpack import Adversary, Distribution
from hardpack.plugins.exact_runs import following
from yao.exact.listing import cost, list_sequences
from yao.exact.state_graph import MAX_STATES, StateBudget


def enumerate_adversary(adversary: Adversary, max_states: int = MAX_STATES) -> Distribution:
    """All the adversary's sequences, with their probabilities.

    >>> from adversary import NoSlack
    >>> enumerate_adversary(NoSlack(2)).probabilities
    (Fraction(1, 2), Fraction(1, 2))
    """
    with following(adversary) as followed:
        opponent = followed.adversary
        if isinstance(opponent, Distribution):
            return opponent
        if (size := opponent.size()) and size.outcomes:
            StateBudget(max_states).spend(size.outcomes * cost(size.items, size.nonzeros))
        repeat = not is_built_in(opponent)
        sequences, probabilities = list_sequences(opponent, max_states, repeat)
    listed = Distribution(
        sequences, probabilities, opponent.objective, slack=opponent.slack, name=opponent.name
    )
    listed.assumes = followed.assumes
    return listed.promising(opponent.promised_k)
