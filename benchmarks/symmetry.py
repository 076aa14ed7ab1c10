"""The tables for interchangeable ids."""
import re
import shutil
from functools import partial
from pathlib import Path

from bench import LIMIT_SECONDS, WORKLOADS, Bench, Jobs, agree, words_of
from measure import measure, seconds
from protocols import LIBRARY

POOL = WORKLOADS / "sharing/pool.aptc"
TWO_PHASE = WORKLOADS / "data/two_phase.aptc"
COHERENCE = WORKLOADS / "data/coherence.aptc"


def states_of_rumur(bench: Bench, caches: int) -> tuple[int, str]:
    """With the time of its search."""
    twin, code, program = (bench.scratch / name for name in ("twin.m", "twin.c", "twin"))
    twin.write_text(COHERENCE.with_suffix(".m").read_text().replace("CACHES", str(caches)))
    measure(["rumur", "--threads", "2", "--deadlock-detection", "off", "--counterexample-trace", "off", "-o", str(code),
             str(twin)], LIMIT_SECONDS).expect(0)
    measure(["cc", "-std=c11", "-O3", "-march=native", "-mcx16", "-o", str(program), str(code), "-lpthread",
             "-latomic"], LIMIT_SECONDS).expect(0)
    run = measure([str(program)], LIMIT_SECONDS).expect(0)
    return int(re.findall(r"(\d+) states, \d+ rules fired", run.output)[-1]), seconds(run)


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
        states = ours.report()["checks"][0]["left"]["states"]
        cells = {"caches": str(caches), "Causeq": f"{states:,} states, {seconds(ours)}", "Rumur": "",
                 "target": "1.2× its states"}
        is_met = None
        if shutil.which("rumur"):
            theirs, time = states_of_rumur(bench, caches)
            cells["Rumur"], is_met = f"{theirs:,} states, {time}", states <= 1.2 * theirs
        bench.results.add("Cache coherence against Rumur", cells, is_met, ours)

    for name, size in ("runs", 50), ("steps", 20), ("slots", 20), ("pomsets", 20):
        yield partial(check, POOL, name, f"N={size}", "N=3")
    yield from (partial(check, TWO_PHASE, name, "N=20", "N=6") for name in ("consistent", "refines"))
    yield partial(check, LIBRARY / "paxos.aptc", "agreement", "A=7 P=3", "A=4 P=2")
    for net in ("SharedMemory-PT-000020", "Dekker-PT-050") if bench.contest else ():
        yield partial(within_ten_seconds, f"{net}, `deadlock-free`", "holds", f"{bench.contest}/{net}.pnml.gz",
                      "deadlock-free")
    yield from (partial(against_rumur, caches) for caches in ((4,) if bench.quick else (5, 6, 7)))
