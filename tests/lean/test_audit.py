"""The audit that `make lean` runs, on a small project with each kind of fault."""

import shutil
import subprocess

from tests.lean.conftest import PROJECT

STATEMENTS = """
namespace Hardpack.Statement
def sound : Prop := 1 + 1 = 2
def missing : Prop := 1 + 1 = 2
def another : Prop := 1 + 1 = 3
def unfinished : Prop := 1 + 1 = 3
def assumed : Prop := 1 + 1 = 3
def compiled : Prop := 1 + 1 = 2
"""
ALGORITHMS = """
import Statements
def Hardpack.Statement.forgotten : Prop := 1 + 1 = 2
"""
PROOFS = """
import Statements
namespace Hardpack.Proof
axiom wish : False
theorem sound : Statement.sound := rfl
theorem another : True := trivial
theorem unfinished : Statement.unfinished := sorry
theorem assumed : Statement.assumed := wish.elim
theorem compiled : Statement.compiled := by unfold Statement.compiled; native_decide
"""


def test_the_audit_names_each_fault(lake, tmp_path):
    for name in ("lakefile.toml", "lake-manifest.json", "lean-toolchain", "Audit.lean"):
        shutil.copy(PROJECT / name, tmp_path)
    (tmp_path / "Statements.lean").write_text(STATEMENTS)
    (tmp_path / "Algorithms.lean").write_text(ALGORITHMS)
    (tmp_path / "Proofs").mkdir()
    (tmp_path / "Proofs" / "All.lean").write_text(PROOFS)
    subprocess.run([lake, "build"], cwd=tmp_path, check=True)
    command = [lake, "env", "lean", "--run", "Audit.lean"]
    audit = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert audit.returncode == 1
    for fault in (
        "Statement.missing has no proof",
        "Statement.forgotten has no proof",
        "Statement.another has no proof",
        "Proof.unfinished rests on the axiom sorryAx",
        "Proof.assumed rests on the axiom Hardpack.Proof.wish",
        "Proof.compiled rests on the axiom",
    ):
        assert fault in audit.stderr
    assert "sound" not in audit.stderr
