"""Runs a process and takes its wall time and peak memory; keeps the results as JSON and as Markdown."""
import json
import subprocess
import tempfile
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any


class Failure(Exception):
    """A tool failed, or two answers that must agree did not."""


@dataclass
class Run:
    command: list[str]
    seconds: float
    peak_bytes: int
    status: int
    output: str = field(repr=False)
    errors: str = field(repr=False)

    def report(self) -> dict[str, Any]:
        return dict(json.loads(self.output))

    def expect(self, status: int) -> "Run":
        if self.status != status:
            raise Failure(f"{' '.join(self.command)} ended with {self.status}: {(self.output + self.errors)[-600:]}")
        return self


def measure(command: list[str], limit: float) -> Run:
    """A process that is still running after `limit` seconds is ended, and has the status 124.

    GNU time takes the memory, since the peak of a direct child would never be below Python's own."""
    with tempfile.NamedTemporaryFile("r") as peak:
        wrapped = ["time", "--format=%M", f"--output={peak.name}", "timeout", "--foreground", str(limit), *command]
        started = time.perf_counter()
        done = subprocess.run(wrapped, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        elapsed = time.perf_counter() - started
        return Run(command, elapsed, int(peak.read().split()[-1]) * 1024, done.returncode, done.stdout, done.stderr)


def seconds(run: Run) -> str:
    return f"{run.seconds:.3g} s"


def mebibytes(run: Run) -> str:
    return f"{run.peak_bytes / 2**20:,.0f} MiB"


@dataclass
class Row:
    cells: list[str]
    met: bool | None
    runs: list[dict[str, Any]]


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[Row] = field(default_factory=list)


class Results:
    """Both files are written again after each row, so a run that is stopped leaves what it has."""

    def __init__(self, folder: Path, setting: str) -> None:
        self.folder, self.setting = folder, setting
        self.tables: dict[str, Table] = {}
        self.failures: list[str] = []

    def add(self, title: str, cells: dict[str, str], met: bool | None, *runs: Run) -> None:
        """`met` is None where there is no target, or nothing to measure against."""
        figures = [{key: getattr(run, key) for key in ("command", "seconds", "peak_bytes")} for run in runs]
        row = Row([*cells.values(), {True: "yes", False: "**no**", None: ""}[met]], met, figures)
        self.tables.setdefault(title, Table(title, [*cells, "met"])).rows.append(row)
        print(f"{title}: {' | '.join(row.cells)}", flush=True)
        self.save()

    def fail(self, message: str) -> None:
        self.failures.append(message)
        print(f"FAILED: {message}", flush=True)
        self.save()

    def markdown(self) -> str:
        lines = [self.setting]
        for table in self.tables.values():
            width = len(table.columns) - all(row.met is None for row in table.rows)
            grid = [table.columns, ["---"] * width, *(row.cells for row in table.rows)]
            lines += ["", f"### {table.title}", "", *(f"| {' | '.join(cells[:width])} |" for cells in grid)]
        if self.failures:
            lines += ["", "### Failures", "", *(f"- {' '.join(failure.split())}" for failure in self.failures)]
        return "\n".join(lines) + "\n"

    def save(self) -> None:
        tables = [asdict(table) for table in self.tables.values()]
        record = {"setting": self.setting, "tables": tables, "failures": self.failures}
        (self.folder / "results.json").write_text(json.dumps(record, indent=1) + "\n")
        (self.folder / "results.md").write_text(self.markdown())
