"""The tables for models with variables, sets and maps, where every state has to be visited."""
import re
import shutil
import sys
from collections.abc import Callable
from functools import partial

from bench import LIMIT_SECONDS, WORKLOADS, Bench, Jobs, agree, time_at_most, words_of
from measure import Run, measure, mebibytes, seconds
from spin import run_pan

DATA = WORKLOADS / "data"
COHERENCE = DATA / "coherence.aptc"
# A model, its system, an invariant of that, and its constants at full size and for `--quick`.
MODELS = (("paxos_commit", "PaxosCommit", "consistent", "N=2", "N=1"),
          ("two_phase", "TwoPhase", "consistent", "N=8", "N=4"),
          ("readers_writers", "Lock", None, "N=4", "N=2"),
          ("allocator", "Scheduling", "one owner, planned", "C=4", "C=2"))


def twin_for(tool: str, caches: int) -> str:
    return measure([sys.executable, str(DATA / "coherence_twin.py"), tool, str(caches)], LIMIT_SECONDS).expect(0).output


def search_with_rumur(bench: Bench, caches: int) -> tuple[Run, int]:
    """With its states. Translating and compiling are not measured."""
    twin, code, program = (bench.scratch / name for name in ("twin.m", "twin.c", "twin"))
    twin.write_text(twin_for("rumur", caches))
    measure(["rumur", "--threads", "2", "--deadlock-detection", "off", "--counterexample-trace", "off", "-o", str(code),
             str(twin)], LIMIT_SECONDS).expect(0)
    measure(["cc", "-std=c11", "-O3", "-march=native", "-mcx16", "-o", str(program), str(code), "-lpthread",
             "-latomic"], LIMIT_SECONDS).expect(0)
    run = measure([str(program)], LIMIT_SECONDS).expect(0)
    return run, int(re.findall(r"(\d+) states, \d+ rules fired", run.output)[-1])


def states_of(run: Run) -> int:
    return int(run.report()["checks"][0]["left"]["states"])


def data(bench: Bench) -> Jobs:
    def against(what: str, ours: Run, peer: str, theirs: Run, speed: float, memory: float | None) -> None:
        ratio = theirs.seconds / ours.seconds
        cells = {"job": what, "Causeq": f"{seconds(ours)}, {mebibytes(ours)}",
                 "against": f"{peer}: {seconds(theirs)}, {mebibytes(theirs)}", "faster": f"{ratio:.1f}×",
                 "target": f"{speed:g}×" + (f", in {memory:g} of the memory" if memory else "")}
        is_met = ratio >= speed and (not memory or ours.peak_bytes <= memory * theirs.peak_bytes)
        bench.results.add("Data", cells, is_met, ours, theirs)

    def against_spin(caches: int) -> None:
        ours = bench.once("check", COHERENCE, "-D", f"N={caches}", "--no-reduction", threads=1).expect(0)
        theirs = run_pan(bench, twin_for("spin", caches), ["-DSAFETY", "-DNOFAIR"], ["-m10000000"])
        agree("states of coherence", [str(states_of(ours))], re.findall(r"(\d+) states, stored", theirs.output))
        against(f"coherence, N={caches}, `--no-reduction`, one thread", ours, "SPIN", theirs, 2, 1)

    def against_rumur(caches: int) -> None:
        ours = bench.once("check", COHERENCE, "-D", f"N={caches}").expect(0)
        against(f"coherence, N={caches}", ours, "Rumur", search_with_rumur(bench, caches)[0], 5, None)

    def explore(name: str, system: str, invariant: str | None, size: str) -> None:
        model = DATA / f"{name}.aptc"
        run: Callable[..., Run] = partial(bench.once, "explore", f"{model}:{system}", *words_of(size))
        ours = run().expect(0)
        against(f"`explore` of {name}, {size}", ours, "one thread", run(threads=1).expect(0), 1.7, None)
        if bench.previous:
            against(f"`explore` of {name}, {size}", ours, "before", run(program=bench.previous).expect(0), 8, 0.5)
        if invariant:
            holds = bench.once("check", model, "--only", invariant, "--no-reduction", *words_of(size)).expect(0)
            time_at_most(bench, "An invariant against `explore`", f"{name}, {size}", holds, ours, 1.2)

    if shutil.which("spin"):
        yield partial(against_spin, bench.scale(5, 3))
    if shutil.which("rumur"):
        yield partial(against_rumur, bench.scale(7, 4))
    for name, system, invariant, full, quick in MODELS:
        yield partial(explore, name, system, invariant, quick if bench.quick else full)
