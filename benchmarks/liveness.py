"""The tables for formulas about runs."""
import re
import shutil
import sys
from functools import partial

from bench import LIMIT_SECONDS, WORKLOADS, Bench, Jobs, agree, time_at_most, words_of
from measure import measure, mebibytes, seconds
from spin import run_pan

FOLDER = WORKLOADS / "liveness"


def liveness(bench: Bench) -> Jobs:
    def against_explore(name: str, size: str, formula: str, assuming: str) -> None:
        operand = [f"{FOLDER / name}.aptc:System", *words_of(size)]
        explored = bench.causeq("explore", *operand)
        assumptions = ["--assuming", assuming] if assuming else []
        run = bench.causeq("holds", *operand, formula, "--no-reduction", *assumptions)
        agree(f"states of {name}", run.report()["checks"][0]["left"]["states"], explored.report()["states"])
        what = f"{name}, {size}, {explored.report()['states']:,} states" + (f", `{assuming}`" if assuming else "")
        time_at_most(bench, "Formulas against exploring", what, run, explored, 3)

    def against_spin(name: str, size: int) -> None:
        ours = bench.causeq("check", FOLDER / f"{name}.aptc", "-D", f"N={size}")
        states = ours.report()["checks"][0]["left"]["states"]
        cells = {"protocol": f"{name}, N={size}", "Causeq": f"{seconds(ours)}, {mebibytes(ours)}, {states:,} states",
                 "SPIN": "", "faster": "", "target": "3×"}
        if not shutil.which("spin"):
            bench.results.add("Formulas against SPIN", cells, None, ours)
            return
        twin = measure([sys.executable, str(FOLDER / "promela_twin.py"), name, str(size)], LIMIT_SECONDS).expect(0)
        theirs = run_pan(bench, twin.output, ["-DNFAIR=4"], ["-a", "-f", "-m20000000"])
        stored = int(float(re.findall(r"(\S+) states, stored", theirs.output)[0]))
        ratio = theirs.seconds / ours.seconds
        cells |= {"SPIN": f"{seconds(theirs)}, {mebibytes(theirs)}, {stored:,} states", "faster": f"{ratio:.1f}×"}
        bench.results.add("Formulas against SPIN", cells, ratio >= 3, ours, theirs)

    def clients(size: int) -> None:
        run = bench.causeq("check", FOLDER / "clients.aptc", "-D", f"N={size}")
        cells = {"clients": str(size), "time": seconds(run), "method": run.report()["checks"][0]["method"],
                 "target": "10 s"}
        bench.results.add("One formula about many clients", cells, run.seconds < 10, run)

    lock, server = f"N={bench.scale(5, 3)}", f"N={bench.scale(8, 4)}"
    yield partial(against_explore, "filter_lock", lock, "leads-to(level(0) > 0, level(0) == 0)", "")
    for assuming in "", "strong({enter(0)})", "forall(i: Id, strong({enter(i)}), strong({ask(i)})), delivery":
        yield partial(against_explore, "lock_server", server, "leads-to({ask(0)}, {enter(0)})", assuming)
    yield partial(against_spin, "filter_lock", bench.scale(5, 3))
    yield partial(against_spin, "lock_server", bench.scale(8, 4))
    yield partial(clients, bench.scale(200, 20))
