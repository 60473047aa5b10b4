import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardpack.escaping import escape_latex


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("\u03b1=1, ε ≤ Ω", r"$\alpha$=1, $\varepsilon$ $\leq$ $\Omega$"),
        ("Erdős, cafe\u0301", r"Erd\H{o}s, caf\'{e}"),
        ("a---b\n", r"a-{}-{}-b\textbackslash{}n"),
        ("\u0391🙂", "{[}U+0391]{[}U+1F642]"),
    ],
)
def test_latex(text, latex):
    assert escape_latex(text) == latex


@given(st.text(st.characters()))
def test_latex_is_ascii(text):
    assert escape_latex(text).isascii()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_character_compiles(tmp_path):
    codes = [*range(0x500), *range(0x1E00, 0x2300), 0xD800, 0x1F642]
    body = "\n".join(escape_latex(chr(code)) for code in codes)
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "all.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0
