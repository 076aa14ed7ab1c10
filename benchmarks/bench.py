"""The programs under test, the workloads and their files."""
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Failure, Results, Run, measure, seconds

WORKLOADS = Path(__file__).resolve().parent / "workloads"
LIMIT_SECONDS = 900
BRANCHING = "branching-interleaving"
Jobs = Iterator[Callable[[], None]]


@dataclass(frozen=True)
class Workload:
    name: str
    size: int
    terms: tuple[str, str]  # two ways to write one system

    def __str__(self) -> str:
        return f"{self.name}, N={self.size}"

    def operand(self, side: int = 0) -> list[str]:
        return [f"{WORKLOADS / self.name}.aptc:{self.terms[side]}", "-D", f"N={self.size}"]


def scheduler(size: int) -> Workload:
    turned = "block({give, take}, par(i: 1..N - 1, Wait(N - i)) || Run(0))"
    return Workload("scheduler", size, ("show({start}, Ring)", f"show({{start}}, {turned})"))


def pipeline(size: int) -> Workload:
    around = "hide({pass}, block({put, get}, %s))"
    return Workload("pipeline", size, (around % "Front || Back", around % "Back || Front"))


def philosophers(size: int) -> Workload:
    around = "show({eat}, block({lift, lifted, drop, dropped}, %s))"
    return Workload("philosophers", size, (around % "Sages || Forks", around % "Forks || Sages"))


def words_of(options: str) -> list[str]:
    """`N=3 --flag` as arguments of the program."""
    return [word for option in options.split() for word in (["-D", option] if "=" in option else [option])]


def aut_size(path: Path) -> tuple[int, int]:
    """States and transitions, by the header."""
    with path.open() as file:
        _, transitions, states = map(int, re.findall(r"\d+", file.readline()))
    return states, transitions


def agree(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise Failure(f"{what}: {ours} against {theirs}")


class Bench:
    def __init__(self, program: Path, scratch: Path, results: Results, quick: bool, use_mcrl2: bool,
                 nets: Path | None = None, baseline: Path | None = None, contest: Path | None = None,
                 unchecked: Path | None = None, previous: Path | None = None) -> None:
        self.previous = previous
        self.nets, self.baseline, self.contest, self.unchecked = nets, baseline, contest, unchecked
        self.program, self.scratch, self.results, self.quick = program, scratch, results, quick
        tools = ("mcrl22lps", "lps2lts", "ltsconvert", "ltscompare")
        self.uses_mcrl2 = use_mcrl2
        self.has_mcrl2 = use_mcrl2 and all(shutil.which(tool) for tool in tools)
        self.scheduler = scheduler(self.scale(16, 9))
        self.pipeline = pipeline(self.scale(14, 8))
        self.philosophers = philosophers(self.scale(12, 7))
        self.workloads = [self.scheduler, self.pipeline, self.philosophers]

    def scale(self, full: int, quick: int) -> int:
        return quick if self.quick else full

    def once(self, *arguments: str | Path, threads: int = 2, program: Path | None = None) -> Run:
        if "-o" in arguments:  # Replacing a file makes some file systems write to the disk at once.
            Path(arguments[arguments.index("-o") + 1]).unlink(missing_ok=True)
        command = [program or self.program, *arguments, "--json", "--threads", threads]
        return measure(list(map(str, command)), LIMIT_SECONDS)

    def causeq(self, *arguments: str | Path, threads: int = 2, status: int = 0) -> Run:
        """Short runs are noisy, so they are repeated, and the middle one counts."""
        runs = [self.once(*arguments, threads=threads).expect(status)]
        if runs[0].seconds < 8 and not self.quick:
            more = 4 if runs[0].seconds < 3 else 2
            runs += [self.once(*arguments, threads=threads).expect(status) for _ in range(more)]
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]

    def check(self, name: str, size: int, *options: str) -> Run:
        constants = ["-D", f"N={size}", *(["-D", f"M={size}"] if name == "map_reduce" else [])]
        return self.causeq("check", WORKLOADS / f"{name}.aptc", *constants, *options)

    def mcrl2(self, *command: str | Path, limit: float = LIMIT_SECONDS) -> Run:
        return measure(list(map(str, command)), limit)

    def linearise(self, name: str, size: int) -> tuple[Path, Run]:
        source, process = self.scratch / f"{name}.mcrl2", self.scratch / f"{name}.lps"
        twin = measure([sys.executable, str(WORKLOADS / "twin.py"), name, str(size)], LIMIT_SECONDS).expect(0)
        source.write_text(twin.output)
        return process, self.mcrl2("mcrl22lps", source, process).expect(0)

    def aut(self, workload: Workload, side: int = 0) -> Path:
        path = self.scratch / f"{workload.name}-{side}.aut"
        if not path.exists():
            self.once("explore", *workload.operand(side), "-o", path).expect(0)
            os.sync()  # so that the disk is quiet during the measurements
        return path


def at_most(bench: Bench, title: str, what: str, value: str, base: str, ratio: float, bound: float, *runs: Run) -> None:
    cells = {"case": what, "measured": value, "against": base, "ratio": f"{ratio:.2f}", "at most": f"{bound:g}"}
    bench.results.add(title, cells, ratio <= bound, *runs)


def time_at_most(bench: Bench, title: str, what: str, run: Run, base: Run, bound: float) -> None:
    at_most(bench, title, what, seconds(run), seconds(base), run.seconds / base.seconds, bound, run, base)
