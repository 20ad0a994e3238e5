"""The command that redraws the paper."""

from pathlib import Path
from typing import Annotated

from simcheck.cli import options
from simcheck.cli.options import text_option, worker_count
from simcheck.cli.output import EXIT_STATUS, print_rows, read_format, tell
from simcheck.report.rows import as_csv
from simcheck.support import files

Folder = Annotated[Path, text_option("The folder to write into (default paper_figures).", "DIR")]


def paper(
    out: Folder = Path("paper_figures"),
    format: options.Format = "table",
    effort: options.Effort = "1",
    seed: options.Seed = None,
    workers: options.Workers = None,
) -> int:
    """Redraw the figures of Hayman, Ignatieva and Hein, and check their numerical claims.

    The exit status is 1 only if our simulation and our recursion disagree, whatever the verdicts
    on the paper.
    """
    from simcheck.paper import table
    from simcheck.paper.reproduction import reproduce

    format = read_format("format", format)
    done = reproduce(out, seed=seed, effort=effort, workers=worker_count(workers))
    files.write_texts({out / f"{name}.csv": as_csv(rows) for name, rows in done.tables.items()})
    rows, findings = done.tables["claims"], done.findings
    print_rows([table.brief(row) for row in rows] if format == "table" else rows, format)
    for target in findings.disagreements:
        estimate = findings.simulated[target].evidence.estimate
        tell(f"disagree: {target}: exact {findings.exact[target]:.6g}, simulated {estimate:.6g}")
    tell(f"{table.agreement(findings)}; the figures and tables are in {out}")
    return EXIT_STATUS["disagree" if findings.disagreements else "agree"]
