"""What many games show: estimates, Yao bounds, best responses, lemma checks and sweeps."""

from yao.analyses import Analysis, analyse
from yao.best_known import KnownBounds, known_bounds
from yao.claims import verify
from yao.claims.reports import ClaimReport
from yao.curves import default_sweep, included_proofs, kept_items, proved_curves, threshold_curve
from yao.discovery.attacks import Attack, attack
from yao.discovery.families import Family
from yao.discovery.searches import Discovery, search
from yao.exact.best_responses import BestResponse, best_response
from yao.exact.proofs import Proof, read_proof
from yao.exact.proving import prove
from yao.exact.solve import Solution, solve
from yao.exact.write_ups import save_proof
from yao.sampling.estimates import Estimate, estimate
from yao.sampling.runner import Runner
from yao.sweeps.csv_files import read_sweep
from yao.sweeps.rows import SweepRow
from yao.sweeps.running import sweep
from yao.sweeps.tables import sweep_table

__all__ = [
    "Analysis",
    "Attack",
    "BestResponse",
    "ClaimReport",
    "Discovery",
    "Estimate",
    "Family",
    "KnownBounds",
    "Proof",
    "Runner",
    "Solution",
    "SweepRow",
    "analyse",
    "attack",
    "best_response",
    "default_sweep",
    "estimate",
    "included_proofs",
    "kept_items",
    "known_bounds",
    "prove",
    "proved_curves",
    "read_proof",
    "read_sweep",
    "save_proof",
    "search",
    "solve",
    "sweep",
    "sweep_table",
    "threshold_curve",
    "verify",
]
