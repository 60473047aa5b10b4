"""Searches through a family of instances: ``attacks`` for one algorithm, ``searches`` for all.

attacks      annealing and shrinking, on ratios from scoring
searches     exhaustive_deterministic, exhaustive_randomized and local_search, then certifying
both         families and space (what may be offered), mutations, packings, budget

A *walk* is one run of simulated annealing. A *step* is the unit of work: about the cost of scoring
one candidate. To *cover* a family is to search it exhaustively.

With a fixed number of steps, a seed must give the same result in every release. So do not change
the order of the random draws, the probabilities (which are heuristic), or the amounts passed to
``JobBudget.spend`` (which are rough estimates of running time).
"""
