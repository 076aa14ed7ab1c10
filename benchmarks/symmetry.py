"""The tables for interchangeable ids."""
import shutil
from functools import partial
from pathlib import Path

from bench import WORKLOADS, Bench, Jobs, agree, time_at_most, words_of
from data import COHERENCE, search_with_rumur, states_of
from measure import seconds
from protocols import LIBRARY

POOL = WORKLOADS / "sharing/pool.aptc"
TWO_PHASE = WORKLOADS / "data/two_phase.aptc"
# Systems in which no ids are interchangeable.
UNLIKE = (("protocols/sliding_window", "W=5 TOP=32"), ("philosophers", "N=13"), ("wide/stages", "N=400"),
          ("protocols/bank", "N=4 T=10 START=3"))


def symmetry(bench: Bench) -> Jobs:
    def within_ten_seconds(what: str, *arguments: str | Path) -> None:
        run = bench.once(*arguments, "--timeout", str(bench.scale(10, 1)))
        result = run.report()["checks"][0]
        is_decided = result["verdict"] != "undecided"
        agree(f"verdict on {what}", result["passed"], is_decided)
        cells = {"job": what, "time": seconds(run) if is_decided else "undecided", "method": result.get("method", ""),
                 "states": f"{result['left']['states']:,}" if is_decided else "", "target": "10 s"}
        bench.results.add("Interchangeable ids", cells, is_decided, run)

    def check(model: Path, name: str, full: str, quick: str) -> None:
        size = quick if bench.quick else full
        within_ten_seconds(f"{model.stem}, \"{name}\", {size}", "check", model, "--only", name, *words_of(size))

    def against_rumur(caches: int) -> None:
        ours = bench.once("check", COHERENCE, "-D", f"N={caches}").expect(0)
        states = states_of(ours)
        cells = {"caches": str(caches), "Causeq": f"{states:,} states, {seconds(ours)}", "Rumur": "",
                 "target": "1.2× its states"}
        is_met = None
        if shutil.which("rumur"):
            search, theirs = search_with_rumur(bench, caches)
            cells["Rumur"], is_met = f"{theirs:,} states, {seconds(search)}", states <= 1.2 * theirs
        bench.results.add("Cache coherence against Rumur", cells, is_met, ours)

    def without_symmetry(name: str, options: str) -> None:
        arguments = ["check", f"{WORKLOADS / name}.aptc", *words_of(options)]
        pairs = [[bench.once(*arguments, program=program).expect(0) for program in (None, bench.previous)]
                 for _ in range(bench.scale(5, 1))]
        now, then = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(pairs) // 2]
        time_at_most(bench, "Without symmetry, against a build that does not look for it", f"{name}, {options}", now,
                     then, 1.05)

    yield from (partial(without_symmetry, *each) for each in UNLIKE if bench.previous)
    for name, size in ("runs", 50), ("steps", 20), ("slots", 20), ("pomsets", 20):
        yield partial(check, POOL, name, f"N={size}", "N=3")
    yield from (partial(check, TWO_PHASE, name, "N=20", "N=6") for name in ("consistent", "refines"))
    yield partial(check, LIBRARY / "paxos.aptc", "agreement", "A=7 P=3", "A=4 P=2")
    for net in ("SharedMemory-PT-000020", "Dekker-PT-050") if bench.contest else ():
        yield partial(within_ten_seconds, f"{net}, `deadlock-free`", "holds", f"{bench.contest}/{net}.pnml.gz",
                      "deadlock-free")
    yield from (partial(against_rumur, caches) for caches in ((4,) if bench.quick else (5, 6, 7)))
