"""Searches through a family of instances: ``attacks`` for one algorithm, ``searches`` for all.

attacks      annealing and shrinking, on ratios from scoring
searches     exhaustive_deterministic, exhaustive_randomized and local_search, then certifying
both         families and space (what may be offered), mutations, packings, budget

With a fixed number of steps, a seed must find the same in every release. So keep the order of the
random draws, and the amounts that are passed to ``JobBudget.spend``.
"""
