"""The built-in adversary `graded` as a plug-in, with phases of 5 items at every k.

hardpack prove examples/graded_weights.py:Graded -k 4
"""

from fractions import Fraction

import adversary
from hardpack import InputError, Refusal


class Graded(adversary.Graded):
    def __init__(self, k: int = 2, slack: Fraction = Fraction(1, 4), width: int = 5) -> None:
        try:
            super().__init__(k, slack=slack, width=width)
        except InputError as error:
            raise Refusal(str(error)) from None  # the setting's fault, not the plug-in's
        self.k = k
