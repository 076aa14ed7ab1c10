"""Protocols against the search of SPIN, if `spin` is on PATH."""
import re
import shutil
import sys
from functools import partial
from pathlib import Path

from bench import LIMIT_SECONDS, Bench, Jobs, agree, words_of
from measure import Run, measure, mebibytes, seconds
from protocols import LIBRARY, PLAIN

Check = tuple[str, Path, str, str]  # how it is written, the model, the name of the check, and its verdict


def run_pan(bench: Bench, promela: str, defines: list[str], options: list[str]) -> Run:
    """A search that must be complete and find nothing. Translating and compiling are not measured."""
    (bench.scratch / "twin.pml").write_text(promela)
    inside = ["env", f"--chdir={bench.scratch}"]
    measure([*inside, "spin", "-a", "twin.pml"], LIMIT_SECONDS).expect(0)
    measure([*inside, "cc", "-O2", *defines, "-DMEMLIM=16000", "-o", "pan", "pan.c"], LIMIT_SECONDS).expect(0)
    run = measure([*inside, "./pan", "-w25", *options], LIMIT_SECONDS).expect(0)
    agree("violations that SPIN finds", re.findall(r"errors: (\d+)", run.output), ["0"])
    agree("limits that SPIN reaches", re.findall("depth too small|not completed", run.output), [])
    return run


def search_with_spin(bench: Bench, protocol: str, sizes: list[int]) -> Run:
    twin = measure([sys.executable, str(PLAIN / "spin_twin.py"), protocol, *map(str, sizes)], LIMIT_SECONDS).expect(0)
    return run_pan(bench, twin.output, ["-DSAFETY", "-DNOREDUCE", "-DNOFAIR"], [])


def spin(bench: Bench) -> Jobs:
    def job(protocol: str, constants: dict[str, int], checks: list[Check]) -> None:
        sizes = " ".join(f"{name}={value}" for name, value in constants.items())
        theirs = search_with_spin(bench, protocol, list(constants.values())) if shutil.which("spin") else None
        for style, model, title, verdict in checks:
            ours = bench.causeq("check", model, "--only", title, *words_of(sizes), status=int(verdict == "different"))
            result = ours.report()["checks"][0]
            agree(f"verdict on {protocol}", result["verdict"], verdict)
            cells = {"protocol": f"{protocol}, {sizes}", "written": style,
                     "Causeq": f"{seconds(ours)}, {mebibytes(ours)}, {result['left']['states']:,} states",
                     "SPIN": "", "faster": "", "target": "3×, in no more memory"}
            if theirs is None:
                bench.results.add("Against SPIN", cells, None, ours)
                continue
            states = int(re.findall(r"(\d+) states, stored", theirs.output)[0])
            ratio = theirs.seconds / ours.seconds
            cells |= {"SPIN": f"{seconds(theirs)}, {mebibytes(theirs)}, {states:,} states", "faster": f"{ratio:.0f}×"}
            bench.results.add("Against SPIN", cells, ratio >= 3 and ours.peak_bytes <= theirs.peak_bytes, ours, theirs)

    def both_ways(protocol: str) -> list[Check]:
        return [("with integers", PLAIN / f"{protocol}.aptc", "ok", "equivalent"),
                ("with data", PLAIN / f"rewritten/{protocol}.aptc", "ok", "equivalent")]

    # Three proposers can narrow the outcome to two values, whereas the specification decides at once.
    consensus = "equivalent" if bench.quick else "different"
    yield partial(job, "raft_election", {"N": 3, "T": bench.scale(3, 1)}, both_ways("raft_election"))
    yield partial(job, "paxos", {"A": 3, "P": bench.scale(3, 2)},
                  [("with integers", PLAIN / "paxos.aptc", "ok", consensus),
                   ("with data", LIBRARY / "paxos.aptc", "one value is chosen", consensus),
                   ("with data, as an invariant", LIBRARY / "paxos.aptc", "agreement", "holds")])
    yield partial(job, "chang_roberts", {"N": bench.scale(9, 5)}, both_ways("chang_roberts"))
