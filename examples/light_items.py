"""The built-in adversary `light-items` as a plug-in. A goal of 0 means the most that it can force.

hardpack prove examples/light_items.py:LightItems -k 2
"""

from fractions import Fraction

import adversary
from hardpack import InputError, Refusal


class LightItems(adversary.LightItems):
    def __init__(self, k: int = 2, slack: Fraction = Fraction(1, 4), goal: int = 0) -> None:
        try:
            super().__init__(k, slack=slack, goal=goal or None)
        except InputError as error:
            raise Refusal(str(error)) from None  # the setting's fault, not the plug-in's
