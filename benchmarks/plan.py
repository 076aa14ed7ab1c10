"""The tables for the plan: what sharing the work costs, what the searches find, and how closely limits hold."""
import csv
import re
import sys
from functools import partial
from pathlib import Path

from bench import LIMIT_SECONDS, WORKLOADS, Bench, Jobs, agree, at_most, words_of
from measure import Run, mebibytes, measure, seconds

PROVERS = ("exact", "label-order", "one-order", "same-structure", "used-structure", "gathering", "subsystems")
SEARCHES = ("traces", "random-runs", "small-instances", "probe")
POOL = "a worker links its jobs"
# A workload, its constants and options, and the name of a check if the file has several.
CHECKS = (("philosophers", "N=12", None), ("pipeline", "N=15", None), ("scheduler", "N=14 --no-reduction", None),
          ("map_reduce", "N=3000 M=3000", None), ("wide/rivals", "N=6 -e step", None),
          ("wide/diners", "N=10 -e bhp", None),
          ("wide/fork_join", "N=3000", "side by side"), ("wide/fork_join", "N=3000", "a shared log"),
          ("wide/sessions", "N=1000", None), ("wide/stages", "N=400", None), ("wide/retries", "N=2000", None),
          ("protocols/bank", "N=4 T=10 START=3", 0), ("protocols/raft_election", "N=4 T=4", 0),
          ("protocols/raft_election", "N=4 T=4", 1), ("protocols/sliding_window", "W=5 TOP=32", 0),
          ("protocols/sliding_window", "W=5 TOP=32", 1), ("protocols/paxos", "A=4 P=3", 1),
          ("sharing/links", "N=2", None), ("sharing/private_servers", "N=11", None), ("sharing/pool", "N=40", POOL),
          ("sharing/pool", "N=9", "runs"), ("sharing/relay", "N=30 BUG=true", None),
          ("sharing/switchboard", "N=100", None))
TOO_LARGE = (("pipeline", "N=30 --method exact"), ("wide/diners", "N=300 --method exact"),
             ("wide/rivals", "N=8 --method exact"),
             ("sharing/links", "N=6 --method exact"), ("sharing/pool", "N=30 --method exact"),
             ("sharing/relay", "N=20 --method exact"), ("protocols/raft_election", "N=6 T=5"))


def arguments_of(name: str, options: str, check: str | int | None) -> list[str]:
    path = WORKLOADS / f"{name}.aptc"
    title = re.findall(r'^check "([^"]*)"', path.read_text(), re.M)[check] if isinstance(check, int) else check
    return ["check", str(path), *words_of(options), *(["--only", title] if title else [])]


def verdict_of(run: Run) -> str:
    """The same for all checks of the run, or else `undecided`."""
    verdicts = {str(check["verdict"]) for check in run.report()["checks"]}
    return verdicts.pop() if len(verdicts) == 1 else "undecided"


def plan(bench: Bench) -> Jobs:
    def against_the_best(name: str, options: str, check: str | int | None) -> None:
        arguments = arguments_of(name, options, check)
        usual = bench.once(*arguments)
        alone = {}
        for method in PROVERS + (SEARCHES if verdict_of(usual) in ("different", "fails") else ()):
            run = bench.once(*arguments, "--method", method, "--timeout", f"{1.5 * usual.seconds + 0.2:.2f}")
            if verdict_of(run) == "undecided":
                continue
            agree(f"{name} by {method}", verdict_of(run), verdict_of(usual))
            # `label-order` starts with the first stages of the exact engine, which may settle the check.
            if method != "label-order" or run.report()["checks"][-1]["method"] == method:
                alone[method] = run
        method = min(alone, key=lambda each: alone[each].seconds)
        pairs = [(usual, alone[method])]
        pairs += [(bench.once(*arguments), bench.once(*arguments, "--method", method)) for _ in range(2)]
        usual, best = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]
        bound = (1.25 if method == "exact" else 25) * best.seconds + 0.5
        cells = {"workload": f"{name}, {options}: {usual.report()['checks'][0]['name']}", "by default": seconds(usual),
                 "best method": f"`{method}`", "alone": seconds(best), "ratio": f"{usual.seconds / best.seconds:.2f}",
                 "at most": f"{bound:.3g} s"}
        bench.results.add("The plan against the best method", cells, usual.seconds <= bound, usual, best)

    def slowest(name: str, sizes: range, options: str, check: str | None, bound: float) -> None:
        runs = {n: bench.once(*arguments_of(name, f"N={n} {options}", check), "--timeout", "20") for n in sizes}
        size, run = max(runs.items(), key=lambda each: each[1].seconds)
        for each in runs.values():
            agree(name, verdict_of(each), "different")
        what = f"{name}, N={size} {options}".strip() + (f", the slowest up to {sizes[-1]}" if len(sizes) > 1 else "")
        at_most(bench, "Bugs in systems that share", f"{what}, by `{run.report()['checks'][0]['method']}`",
                seconds(run), f"{bound:g} s", run.seconds / bound, 1, run)

    def one(full: int, quick: int) -> range:
        return range(bench.scale(full, quick), bench.scale(full, quick) + 1)

    yield from (partial(against_the_best, *check) for check in CHECKS[:bench.scale(len(CHECKS), 1)])
    yield partial(slowest, "sharing/pool", range(2, bench.scale(101, 9)), "", POOL, 2)
    yield partial(slowest, "sharing/relay", one(50, 5), "BUG=true", None, 5)
    yield partial(slowest, "sharing/switchboard", one(300, 20), "", None, 5)


def limits(bench: Bench) -> Jobs:
    def job(name: str, options: str) -> None:
        reports = ["--html", str(bench.scratch / "report.html"), "--junit", str(bench.scratch / "report.xml")]
        arguments = [*arguments_of(name, options, None), *reports, "--stats"]
        limit = bench.scale(3, 1)
        run = bench.once(*arguments, "--timeout", str(limit)).expect(3)
        bound = 1.05 * limit + 0.2
        at_most(bench, "Limits", f"{name}, {options}, `--timeout {limit}`", seconds(run), f"{bound:g} s",
                run.seconds / bound, 1, run)
        run = bench.once(*arguments, "--max-memory", "100M").expect(3)
        at_most(bench, "Limits", f"{name}, {options}, `--max-memory 100M`", mebibytes(run), "110 MiB",
                run.peak_bytes / (110 * 2**20), 1, run)

    return (partial(job, *each) for each in TOO_LARGE)


def contest(bench: Bench) -> Jobs:
    """Each net gets 3 s on one thread, reading included."""
    def count(title: str, nets: list[str], arguments: list[list[str | Path]], verdict: str, target: int) -> None:
        runs = [bench.once(*each, "--timeout", "3", threads=1) for each in arguments]
        answers = [verdict_of(run) if "checks" in run.report() else "undecided" for run in runs]
        for net, answer in zip(nets, answers):
            agree(net, answer in (verdict, "undecided"), True)
        missed = [net for net, answer in zip(nets, answers) if answer != verdict]
        cells = {"question": title, "decided": f"{len(nets) - len(missed)} of {len(nets)}", "target": str(target),
                 "left": ", ".join(missed)}
        bench.results.add("Nets of the Model Checking Contest", cells, len(nets) - len(missed) >= target, *runs)

    def deadlocks(folder: Path, rows: list[dict[str, str]]) -> None:
        for answer, title, verdict, target in ("yes", "deadlock", "fails", 68), ("no", "cannot deadlock", "holds", 22):
            nets = [row["net"] for row in rows if row["deadlock"] == answer]
            count(f"those that {title}", nets,
                  [["holds", folder / f"{net}.pnml.gz", "deadlock-free"] for net in nets], verdict, target)

    def relabelled(folder: Path, rows: list[dict[str, str]]) -> None:
        nets = [row["net"] for row in rows]
        for net in nets:
            edit = [sys.executable, str(folder / "edit.py"), str(folder / f"{net}.pnml.gz"), "relabel"]
            (bench.scratch / f"{net}.pnml").write_text(measure(edit, LIMIT_SECONDS).expect(0).output)
        count("against a copy with one new label", nets,
              [["compare", folder / f"{net}.pnml.gz", bench.scratch / f"{net}.pnml"] for net in nets], "different", 120)

    if bench.contest:
        with (bench.contest / "nets.tsv").open() as file:
            table = list(csv.DictReader(file, delimiter="\t"))
        yield from (partial(job, bench.contest, table[:bench.scale(len(table), 4)]) for job in (deadlocks, relabelled))
