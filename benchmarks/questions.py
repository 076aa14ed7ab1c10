"""The tables for refinement and properties."""
import re
import shutil
from functools import partial
from pathlib import Path

from bench import WORKLOADS, Bench, Jobs, Workload, agree, time_at_most
from measure import mebibytes, seconds

PREORDERS = {"weak-trace": "weak-trace-ac", "failures": "weak-failures", "failures-divergences": "failures-divergence"}
# mCRL2 is stopped when it has taken so many times as long.
PATIENCE = 20


def misname(source: Path, target: Path, everywhere: bool) -> None:
    """Gives the last visible transition of a small graph another label, or all transitions with its label."""
    text = source.read_text()
    last = list(re.finditer(r'"(?!tau")[^"]*"(?=,)', text))[-1]
    once = text[:last.start()] + '"wrong"' + text[last.end():]
    target.write_text(text.replace(last.group(), '"wrong"') if everywhere else once)


def specifications(bench: Bench, workload: Workload) -> dict[str, Path]:
    """The least graph of the workload, and that with a fault as far from the start as still shows in its runs."""
    least, faulty = (bench.scratch / f"{workload.name}-{kind}.aut" for kind in ("least", "faulty"))
    if not faulty.exists():
        bench.once("reduce", bench.aut(workload), "-e", "divbranching-interleaving", "-o", least).expect(0)
        misname(least, faulty, everywhere=False)
        if bench.once("refines", least, faulty).status == 0:
            misname(least, faulty, everywhere=True)
    return {"holds": least, "fails": faulty}


def refinement(bench: Bench) -> Jobs:
    def job(workload: Workload, verdict: str, relation: str) -> None:
        files = bench.aut(workload), specifications(bench, workload)[verdict]
        ours = bench.causeq("refines", *files, "-e", relation, status=int(verdict == "fails"))
        cells = {"workload": str(workload), "relation": f"`{relation}`", "verdict": verdict,
                 "Causeq": f"{seconds(ours)}, {mebibytes(ours)}", "mCRL2": "", "faster": "",
                 "target": "5×, no more memory"}
        if not (bench.uses_mcrl2 and shutil.which("ltscompare")):
            bench.results.add("Refinement", cells, None, ours)
            return
        limit = 1 + PATIENCE * ours.seconds
        theirs = bench.mcrl2("ltscompare", f"--preorder={PREORDERS[relation]}", *files, limit=limit)
        more = "over " if theirs.status == 124 else ""
        if not more:
            agree(f"{relation} on {workload}", str(verdict == "holds").lower(), theirs.expect(0).output.strip())
        ratio = theirs.seconds / ours.seconds
        cells |= {"mCRL2": f"{more}{seconds(theirs)}, {mebibytes(theirs)}", "faster": f"{more}{ratio:.1f}×"}
        bench.results.add("Refinement", cells, ratio >= 5 and ours.peak_bytes <= theirs.peak_bytes, ours, theirs)

    return (partial(job, workload, verdict, relation)
            for workload in bench.workloads for verdict in ("holds", "fails") for relation in PREORDERS)


def properties(bench: Bench) -> Jobs:
    def job(name: str, operand: list[str], unseen_action: str) -> None:
        explored = bench.causeq("explore", *operand)
        for text in "deadlock-free", f"never({{{unseen_action}}})":
            for options in (), ("--no-reduction",):
                run = bench.causeq("holds", *operand, text, *options)
                what = " ".join([f"{name}: `{text}`", *(f"`{option}`" for option in options)])
                time_at_most(bench, "Properties against exploring", what, run, explored, 1.2)

    for workload in bench.workloads:
        yield partial(job, str(workload), workload.operand(), "alarm")
    width = bench.scale(5, 2)
    link = [f"{WORKLOADS}/protocols/sliding_window.aptc:Link(W + 1)", "-D", f"W={width}", "-D", f"TOP={2**width}"]
    yield partial(job, f"sliding_window, W={width}", link, "alarm")
    for net in sorted(bench.nets.glob("*.pnml") if bench.nets else []):
        yield partial(job, net.stem, [str(net)], "Terminate")
