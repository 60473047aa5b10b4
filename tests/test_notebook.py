"""Runs the example notebook in a fresh kernel."""

import os

import nbformat
from nbclient import NotebookClient

from tests.oracles import ROOT

AN_HONEST_PLUGIN = """
import adversary, hardpack, yao
class FirstFit:
    def decide(self, item, view):
        return hardpack.accept() if view.fits(item) else hardpack.discard()
assert yao.estimate(adversary.Adaptive(2), [FirstFit], trials=1)[0].kind == "certified"
"""


def test_the_tour_shows_tables_and_figures(tmp_path, monkeypatch):
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    notebook.cells.append(nbformat.v4.new_code_cell(AN_HONEST_PLUGIN))
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    NotebookClient(notebook, timeout=100, resources={"metadata": {"path": tmp_path}}).execute()
    tables = []
    for cell in code[1:-1]:
        [output] = cell.outputs
        if cell.source.startswith("plots."):
            assert "image/png" in output.data
        else:
            assert "<table" in output.data["text/html"]
            tables.append(output.data["text/plain"])
            assert "Fraction(" not in tables[-1] and len(tables[-1]) < 2000
    game, estimates, analysis, proof, sweep, frame = tables
    assert "certified" in game and "estimated" in estimates and "12/7" in analysis
    assert "proved" in proof and "factor" in sweep and "0.125" in frame
