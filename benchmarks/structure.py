"""The tables for systems that differ in little, or only within their subsystems."""
import csv
import sys
from functools import partial
from pathlib import Path

from bench import LIMIT_SECONDS, Bench, Jobs, agree
from measure import Run, mebibytes, measure, seconds
from plan import arguments_of, verdict_of


def is_proved(run: Run) -> bool:
    return "checks" in run.report() and all(check.get("certified") for check in run.report()["checks"])


def edits(bench: Bench) -> Jobs:
    """Each net gets 3 s on one thread, reading included."""
    def job(folder: Path, nets: list[str], edit: str | None) -> None:
        runs = []
        for net in nets:
            original = copy = folder / f"{net}.pnml.gz"
            if edit:
                copy = bench.scratch / "copy.pnml"
                command = [sys.executable, str(folder / "edit.py"), str(original), edit]
                copy.write_text(measure(command, LIMIT_SECONDS).expect(0).output)
            runs.append(bench.once("compare", original, copy, "--timeout", "3", threads=1))
            agree(net, runs[-1].status in (0, 3), True)
        missed = [net for net, run in zip(nets, runs) if not is_proved(run)]
        cells = {"against": f"its `{edit}` copy" if edit else "itself", "target": "125", "left": ", ".join(missed),
                 "certified": f"{len(nets) - len(missed)} of {len(nets)}"}
        bench.results.add("Contest nets against equivalent ones", cells, len(nets) - len(missed) >= 125, *runs)

    if bench.contest:
        with (bench.contest / "nets.tsv").open() as file:
            nets = [row["net"] for row in csv.DictReader(file, delimiter="\t")]
        for edit in (None, "delay", "twin"):
            yield partial(job, bench.contest, nets[:bench.scale(len(nets), 4)], edit)


def subsystems(bench: Bench) -> Jobs:
    def job(name: str, relation: str) -> None:
        size = bench.scale(200, 20)
        large, small = (bench.once(*arguments_of(name, f"N={n} -e {relation}", None), "--timeout", "10")
                        for n in (size, size // 10))
        agree(name, verdict_of(large) in ("equivalent", "undecided"), True)
        ratio = large.seconds / small.seconds
        cells = {"workload": f"{name}, N={size}", "relation": f"`{relation}`", "verdict": verdict_of(large),
                 "measured": f"{seconds(large)}, {mebibytes(large)}", "a tenth of the size": seconds(small),
                 "ratio": f"{ratio:.1f}", "at most": "30, and 10 s"}
        bench.results.add("Subsystems", cells, is_proved(large) and ratio <= 30, large, small)

    for name, prefix in (("sharing/links", ""), ("sharing/relay", ""), ("sharing/private_servers", "rooted-"),
                         ("wide/diners", ""))[:bench.scale(4, 2)]:
        yield from (partial(job, name, f"{prefix}branching-{base}") for base in ("step", "pomset", "hp"))
