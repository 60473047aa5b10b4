"""What many games show: estimates, Yao bounds, best responses, lemma checks and sweeps."""

from yao.analyses import Analysis, analyse
from yao.best_responses import BestResponse, best_response
from yao.claims import verify
from yao.claims.reports import ClaimReport
from yao.curves import default_sweep, kept_items, proved_curves, threshold_curve
from yao.estimates import Estimate, estimate
from yao.minimax import Solution, solve
from yao.runner import Runner
from yao.sweep_files import SweepRow, read_sweep
from yao.sweeps import sweep

__all__ = [
    "Analysis",
    "BestResponse",
    "ClaimReport",
    "Estimate",
    "Runner",
    "Solution",
    "SweepRow",
    "analyse",
    "best_response",
    "default_sweep",
    "estimate",
    "kept_items",
    "proved_curves",
    "read_sweep",
    "solve",
    "sweep",
    "threshold_curve",
    "verify",
]
