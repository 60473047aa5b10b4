"""The command verify."""

import itertools
from collections.abc import Iterable
from dataclasses import asdict, astuple
from typing import Annotated

import typer

import yao
from hardpack.display import ResultList, tables_of, trust_notes
from hardpack_cli import options as opt
from hardpack_cli.terminal import computing, heading, print_json, say, table
from yao.claims.reports import worst

_EXIT_STATUS = {"holds": 0, "fails": 1, "inconclusive": 4}
_SHOWN_FIRST = ("lemma10", "lemma11", "lemma12")  # the main steps of the paper's Theorem 2


def verify(
    claims: Annotated[
        list[str] | None, typer.Argument(metavar="CLAIM", help="With none, all; see list.")
    ] = None,
    algorithm: opt.Algorithms = None,
    *,
    construction: opt.Construction,
    trials: opt.Trials = None,
    seed: opt.Seed = 0,
    workers: opt.Workers,
    as_json: opt.Json = False,
) -> int:
    """Check the paper's claims, each at one size.

    \b
    Examples:
      hardpack verify
      hardpack verify lemma10 -k 6
      hardpack verify lemma11 --ell 4 --block 40
    """
    with computing(as_json):
        reports = yao.verify(
            *_joined(claims or ()),
            algorithms=algorithm or (),
            trials=trials,
            seed=seed,
            runner=yao.Runner(**workers),
            **construction,
        )
    verdict = worst(report.verdict for report in reports)
    if as_json:
        print_json({"seed": seed, "verdict": verdict, "claims": [_entry(r) for r in reports]})
        return _EXIT_STATUS[verdict]
    reports = sorted(reports, key=lambda r: r.claim not in _SHOWN_FIRST) if not claims else reports
    printed_notes: set[str] = set()
    for _, alike in itertools.groupby(reports, lambda r: (r.findings.setting, r.findings.notes)):
        _show(list(alike), printed_notes)
    say(
        "A sample is certified game by game, or is a mean with its 95% interval. A verdict is "
        "about the sizes shown, and not about how a bound grows with k.",
        "dim",
    )
    if any(report.verdict == "inconclusive" for report in reports):
        say(
            "Inconclusive: either the sample is too small (try more --trials), or what is "
            "proved at these sizes is weaker than the claim."
        )
    say()
    [summary] = tables_of(ResultList(reports))  # what each claim assumes was said above
    header = ("claim", "verdict", f"what was shown (seed {seed})")
    table(header, summary.rows)
    return _EXIT_STATUS[verdict]


def _joined(words: Iterable[str]) -> list[str]:
    """The names of the claims, where ``lemma 10`` may have been typed as two words."""
    names: list[str] = []
    for word in words:
        names.append(names.pop() + word if names and word[:1].isdigit() else word)
    return names


def _entry(report: yao.ClaimReport) -> dict[str, object]:
    findings = report.findings
    return {
        "claim": report.claim,
        "verdict": report.verdict,
        "statement": report.statement,
        "setting": findings.setting,
        "summary": report.summary,
        **findings.facts,
        "checks": [asdict(check) for check in findings.checks],
        "notes": findings.notes,
        "assumes": findings.assumes,
    }


def _show(reports: list[yao.ClaimReport], printed_notes: set[str]) -> None:
    """Print one table for claims that were checked on the same games, and any new notes."""
    findings, names = reports[0].findings, [report.claim for report in reports]
    verdict = worst(report.verdict for report in reports)
    heading(f"{', '.join(names)} ({findings.setting}): ", verdict)
    if len(reports) > 1:
        table(None, ((report.claim, report.statement) for report in reports))
    else:
        say(reports[0].statement)
    say()
    rows = [
        (report.claim if len(reports) > 1 else "", *cells, "" if outcome == "holds" else outcome)
        for report in reports
        for *cells, outcome in map(astuple, report.findings.checks)
    ]
    table(("", "", "claimed", "proved", "sample", ""), rows)
    say()
    assumes = dict.fromkeys(sentence for report in reports for sentence in report.findings.assumes)
    notes = [note for note in findings.notes if note not in printed_notes]
    printed_notes.update(notes)
    for note in (*notes, *trust_notes(assumes)):
        say(note)
    if notes or assumes:
        say()
