"""One function for each table. Every target is a ratio of two figures from the same run."""
import os
import re
import shutil
from functools import partial
from pathlib import Path

from bench import BRANCHING, Bench, Jobs, Workload, agree, at_most, aut_size, scheduler, time_at_most, words_of
from certify import certify
from cluster import cluster
from data import data
from liveness import liveness
from measure import Run, mebibytes, seconds
from plan import contest, limits, plan
from protocols import PLAIN, protocols
from questions import properties, refinement
from shapes import SHAPES, write_aut
from spin import spin
from structure import edits, rewrites, subsystems
from symmetry import symmetry
from thrift import per_transition, thrift
from weak import weak
from wide import nets, overhead, wide

# Protocols at sizes that take seconds, with the exit code. Reduction leaves the ring three states at any size.
LONG_CHECKS = (("raft_election", "N=4 T=5", 0), ("paxos", "A=4 P=3", 1), ("chang_roberts", "N=8 --no-reduction", 0),
               ("sliding_window", "W=6 TOP=64", 0), ("bank", "N=4 T=10 START=3", 0),
               ("chain_replication", "C=6 R=3", 0))


def size_of(run: Run) -> tuple[int, int]:
    figures = run.report()["checks"][0]["left"] if "checks" in run.report() else run.report()
    return figures["states"], figures["transitions"]


def show_size(size: tuple[int, int]) -> str:
    return f"{size[0]:,} / {size[1]:,}"


def against_mcrl2(bench: Bench, job: str, workload: Workload, answer: str, ours: Run, theirs: Run | None,
                  target: int, half_memory: bool = False) -> None:
    cells = {"job": job, "workload": str(workload), "answer": answer, "Causeq": f"{seconds(ours)}, {mebibytes(ours)}",
             "mCRL2": "", "faster": "", "target": f"{target}×" + (", half the memory" if half_memory else "")}
    if theirs is None:
        bench.results.add("Against mCRL2", cells, None, ours)
        return
    ratio = theirs.seconds / ours.seconds
    cells |= {"mCRL2": f"{seconds(theirs)}, {mebibytes(theirs)}", "faster": f"{ratio:.1f}×"}
    met = ratio >= target and (not half_memory or 2 * ours.peak_bytes <= theirs.peak_bytes)
    bench.results.add("Against mCRL2", cells, met, ours, theirs)


def explore(bench: Bench) -> Jobs:
    def job(workload: Workload) -> None:
        ours, theirs = bench.causeq("explore", *workload.operand()), None
        if bench.has_mcrl2:
            process, _ = bench.linearise(workload.name, workload.size)
            theirs = bench.mcrl2("lps2lts", "--verbose", "--cached", "--threads=2", process).expect(0)
            counts = re.findall(r"(\d+) states? and (\d+) transitions?", theirs.errors)
            agree(f"size of {workload}", [size_of(ours)], [tuple(map(int, pair)) for pair in counts[-1:]])
        against_mcrl2(bench, "`explore`", workload, show_size(size_of(ours)), ours, theirs, 15)
    return (partial(job, workload) for workload in bench.workloads)


def minimise(bench: Bench) -> Jobs:
    """Branching `reduce`, then `compare` with the algorithm of mCRL2 that was faster there, then strong `reduce`."""
    fastest: dict[Workload, str] = {}

    def reduce(workload: Workload, relation: str, algorithms: list[str]) -> None:
        whole, least = bench.aut(workload), bench.scratch / "least.aut"
        ours = bench.causeq("reduce", whole, "-e", relation, "-o", least)
        theirs: Run | None = None
        for algorithm in algorithms if bench.has_mcrl2 else []:
            least.unlink(missing_ok=True)
            command = ["ltsconvert", f"-e{algorithm}", str(whole), str(least)]
            run = bench.mcrl2(*command, limit=theirs.seconds) if theirs else bench.mcrl2(*command).expect(0)
            if run.status == 0 and (theirs is None or run.seconds < theirs.seconds):
                agree(f"quotient of {workload} by {algorithm}", size_of(ours), aut_size(least))
                theirs, fastest[workload] = run, algorithm
        least.unlink(missing_ok=True)
        name = "branching" if relation == BRANCHING else "strong"
        against_mcrl2(bench, f"{name} `reduce`", workload, show_size(size_of(ours)), ours, theirs, 8, name != "strong")

    def compare(workload: Workload) -> None:
        files = bench.aut(workload, 0), bench.aut(workload, 1)
        ours, theirs = bench.causeq("compare", *files, "-e", BRANCHING), None
        if bench.has_mcrl2:
            theirs = bench.mcrl2("ltscompare", f"-e{fastest.get(workload, 'branching-bisim')}", *files).expect(0)
            agree(f"verdict on {workload}", "true", theirs.output.strip())
        files[1].unlink()
        against_mcrl2(bench, "branching `compare`", workload, "equivalent", ours, theirs, 8)

    yield from (partial(reduce, w, BRANCHING, ["branching-bisim-gj", "branching-bisim"]) for w in bench.workloads)
    yield from (partial(compare, workload) for workload in bench.workloads)
    yield from (partial(reduce, workload, "interleaving", ["bisim"]) for workload in bench.workloads)


def threads(bench: Bench) -> Jobs:
    def job(name: str, what: str, arguments: list[str], status: int = 0) -> None:
        # The two take turns, so that a change in the machine's speed meets both. The pair of middle ratio counts.
        pairs = [[bench.once(*arguments, threads=count).expect(status) for count in (1, 2)]
                 for _ in range(bench.scale(3, 1))]
        one, two = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(pairs) // 2]
        agree(f"{name} of {what} on 1 and 2 threads", size_of(one), size_of(two))
        ratio = one.seconds / two.seconds
        cells = {"job": name, "workload": what, "1 thread": seconds(one), "2 threads": seconds(two),
                 "faster": f"{ratio:.2f}×", "target": "1.6×"}
        bench.results.add("Two threads against one", cells, ratio >= 1.6, one, two)

    def reduce(kind: str, relation: str, workload: Workload) -> None:
        job(f"{kind} `reduce`", str(workload), ["reduce", str(bench.aut(workload)), "-e", relation])

    for model, options, status in LONG_CHECKS:
        what = " ".join([f"{model},", *options.split()])
        yield partial(job, "`check`", what, ["check", str(PLAIN / f"{model}.aptc"), "--only", "ok",
                                             *words_of("" if bench.quick else options)], 0 if bench.quick else status)
    yield from (partial(job, "`explore`", str(each), ["explore", *each.operand()]) for each in bench.workloads)
    for kind, relation in ("branching", BRANCHING), ("strong", "interleaving"):
        yield from (partial(reduce, kind, relation, workload) for workload in bench.workloads)


def shapes(bench: Bench) -> Jobs:
    def job(name: str) -> None:
        size = bench.scale(2_000_000, 100_000)
        small, large = bench.scratch / "small.aut", bench.scratch / "large.aut"
        write_aut(SHAPES[name](size // 10), small)
        states = write_aut(SHAPES[name](size), large)
        for kind, relation in ("strong", "interleaving"), ("branching", BRANCHING):
            runs = [bench.causeq("reduce", file, "-e", relation) for file in (large, small)]
            what = f"{name}, {states:,} states, {kind}"
            time_at_most(bench, "Awkward graphs, against a tenth of the size", what, runs[0], runs[1], 15)
    return (partial(job, name) for name in SHAPES)


def reduction(bench: Bench) -> Jobs:
    title, many = "Reduction", bench.scale(1000, 30)

    def growth(name: str) -> None:
        large, small = bench.check(name, 10 * many), bench.check(name, many)
        what = f"{name}, N={10 * many:,} against {many:,}"
        time_at_most(bench, title, f"{what}: time", large, small, 15)
        ratio = large.peak_bytes / small.peak_bytes
        at_most(bench, title, f"{what}: memory", mebibytes(large), mebibytes(small), ratio, 15)

    def confluence() -> None:
        process, theirs = bench.linearise("map_reduce", 6)
        theirs.seconds += bench.mcrl2("lps2lts", "--confluence=tau", process).expect(0).seconds
        what = f"map_reduce, N={many:,} against mCRL2 at N=6 with `--confluence=tau`"
        time_at_most(bench, title, what, bench.check("map_reduce", many), theirs, 1)

    def ring() -> None:
        run = bench.check("scheduler", many)
        cells = {"case": f"scheduler, N={many:,} is decided", "measured": f"{seconds(run)}, {mebibytes(run)}",
                 "against": "", "ratio": "", "at most": ""}
        bench.results.add(title, cells, True, run)

    def stored() -> None:
        run = bench.check("pipeline", bench.pipeline.size, "--method", "exact")
        classes = 2 ** (bench.pipeline.size + 1) - 1
        states = max(run.report()["checks"][0][side]["states"] for side in ("left", "right"))
        what = f"{bench.pipeline}: states stored for a side against its classes"
        at_most(bench, title, what, f"{states:,}", f"{classes:,}", states / classes, 2, run)

    yield from (partial(growth, name) for name in ("map_reduce", "file_system", "cloud"))
    yield from [confluence] if bench.has_mcrl2 else []
    yield from (ring, stored)


def witnesses(bench: Bench) -> Jobs:
    def compare(what: str, sound: Path, faulty: Path) -> None:
        for kind, relation in ("strong", "interleaving"), ("branching", BRANCHING):
            explained = bench.causeq("compare", sound, faulty, "-e", relation, status=1)
            bare = bench.causeq("compare", sound, faulty, "-e", relation, "--no-witness", status=1)
            agree(f"a witness for {what}", "witness" in explained.report()["checks"][0], True)
            time_at_most(bench, "With a witness against without", f"{what}, {kind}", explained, bare, 2)
        faulty.unlink()

    def spoil(workload: Workload, fault: str, pattern: bytes, replacement: bytes) -> None:
        # The last edge of the file is as far from the start as any.
        sound, faulty = bench.aut(workload), bench.scratch / "faulty.aut"
        shutil.copyfile(sound, faulty)
        with faulty.open("r+b") as file:
            start = file.seek(-100, os.SEEK_END)
            tail = re.sub(pattern, replacement, file.read())
            file.seek(start)
            file.write(tail)
            file.truncate()
        compare(f"{workload} against a copy with {fault}", sound, faulty)

    def chains() -> None:
        size = bench.scale(1_000_000, 50_000)
        longer, shorter = bench.scratch / "longer.aut", bench.scratch / "shorter.aut"
        write_aut(SHAPES["chain"](size + 1), longer)
        write_aut(SHAPES["chain"](size), shorter)
        compare(f"a chain of {size:,} states against one with another", longer, shorter)

    yield partial(spoil, bench.philosophers, "one wrong label", rb'"[^"]*"(,\d+\)\n)$', rb'"wrong"\1')
    yield partial(spoil, bench.philosophers, "one wrong target", rb",\d+\)\n$", b",1000)\n")
    yield chains


def huge(bench: Bench) -> Jobs:
    def job() -> None:
        workload = scheduler(bench.scale(22, 12))
        run = bench.once("explore", *workload.operand(), "--max-memory", "22G").expect(0)
        states, transitions = size_of(run)
        cells = {"workload": str(workload), "states / transitions": show_size(size_of(run)), "time": seconds(run),
                 "peak memory": mebibytes(run), "bytes a transition": f"{run.peak_bytes / transitions:.1f}"}
        bench.results.add("A billion transitions", cells, states >= 10**8 and transitions >= 10**9, run)
    yield job


USUAL = {section.__name__: section for section in (spin, explore, minimise, refinement, properties, threads, shapes,
                                                   reduction, thrift, per_transition, wide, nets, protocols,
                                                   overhead, witnesses, weak, plan, limits, contest, certify,
                                                   edits, subsystems, rewrites, liveness, symmetry, data)}
SECTIONS = USUAL | {"huge": huge, "cluster": cluster}
