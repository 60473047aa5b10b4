"""Any text, made safe to put in a LaTeX or Markdown document."""

import re
import unicodedata

from hardpack.display import printable

_LATEX_TEXT = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    '"': "''",  # the babel package makes " a command
    # At the start of a table's row, these two would be read as arguments of the line break.
    "[": "{[}",
    "*": "{*}",
}
_LATEX_MATH = {
    "~": r"\sim",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "∈": r"\in",
    "±": r"\pm",
    "\u2212": "-",
    "\u00d7": r"\times",
    "·": r"\cdot",
    "√": r"\surd",
    "∞": r"\infty",
    "→": r"\to",
    "…": r"\ldots",
    "\u2113": r"\ell",
    "ε": r"\varepsilon",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
}
# The other Greek letters that TeX has, each under its name in Unicode.
_GREEK = "αβγδζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ"
# Unicode's combining accents, and TeX's command for each.
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327", "`'^~\"rHvc", strict=True)
)


def escape_latex(text: str) -> str:
    r"""The text as LaTeX that compiles under pdflatex, with no package.

    A character that the standard fonts lack is written as its Unicode number.

    >>> print(escape_latex("my_rule, ε ≤ 5%, 中"))
    my\_rule, $\varepsilon$ $\leq$ 5\%, {[}U+4E2D]
    """
    escaped = "".join(map(_latex_character, unicodedata.normalize("NFC", printable(text))))
    return re.sub("-(?=-)", "-{}", escaped)  # else TeX joins two hyphens into a dash


def _latex_character(character: str) -> str:
    if character in _LATEX_TEXT:
        return _LATEX_TEXT[character]
    if character in _LATEX_MATH:
        return f"${_LATEX_MATH[character]}$"
    if character.isascii():
        return character
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1]
        return f"$\\{name.title() if character.isupper() else name.lower()}$"
    decomposed = unicodedata.normalize("NFD", character)
    if decomposed[0].isascii() and decomposed[0].isalpha() and decomposed[1:] in _ACCENTS:
        return f"\\{_ACCENTS[decomposed[1:]]}{{{decomposed[0]}}}"
    return f"{{[}}U+{ord(character):04X}]"


def escape_markdown(text: str) -> str:
    r"""The text as one line of Markdown, which may stand in a table's cell.

    >>> print(escape_markdown("my_rule | <b>"))
    my\_rule \| \<b\>
    """
    return re.sub(r"[\\`*_\[\]<>|&~$@]", r"\\\g<0>", printable(text))
