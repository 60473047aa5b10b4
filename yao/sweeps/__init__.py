"""Parameter sweeps: tables of results, saved to a CSV file as they grow.

A *setting* is an adversary with fixed parameters. A row is one algorithm in one setting.
"""
