"""The tables for systems that differ in little, or only within their subsystems."""
import csv
import sys
from functools import partial
from pathlib import Path

from bench import LIMIT_SECONDS, WORKLOADS, Bench, Jobs, agree, words_of
from measure import Run, mebibytes, measure, seconds
from plan import arguments_of, verdict_of

MODELS = WORKLOADS.parents[1] / "models"
# Hidden work of two steps that may have to be repeated. It stays in a skeleton.
RETRY = "proc Retry = tau . (tau . Retry + tau) + tau;"
# A model, its size, a term of it, and a piece of one actor with what takes its place.
REWRITES = (
    ("map_reduce", "M=200 N=200", "show({request, map, reduce, response}, Master)",
     "map(i) . Master ! Mapped(i)", "Retry . map(i) . Retry . Master ! Mapped(i)"),
    ("map_reduce_book", "M=200 N=200", "System(repaired)", "RA(j) ? DI_RA . I_RA(j)", "RA(j) ? DI_RA . Retry"),
    ("cloud", "N=200", "System(repaired)", "SA ? RS_VA(i)) . I_SA", "SA ? RS_VA(i) . I_SA)"),
    ("google_file_system", "N=200", "System(repaired)", "DI_CSA . I_CSA(i)", "DI_CSA . (I_CSA(i) || Retry)"),
    ("web_service_runtime", "SERVICES=20 ACTIVITIES=20", "show({r_WSC_DI, s_O_DO}, WSC)",
     "AA(s, a) ? DI_AA . I .", "AA(s, a) ? DI_AA . (I + I . I) ."),
    ("qos_engine", "ACTIVITIES=100 PARTNERS=100", "System(repaired)", "SS ? DI_SS . I .", "SS ? DI_SS . Retry ."),
    ("shared_lock", "M=200", "Locked", ". Master ! Mapped(i) .", ". Retry . Master ! Mapped(i) ."),
    ("two_phase_commit", "N=100", "Cluster(false)", "Database(i) ? Prepare .", "Database(i) ? Prepare . Retry ."),
    ("map_reduce_words", "M=4", "System(true)", "self ? Split(words: Document) .",
     "self ? Split(words: Document) . Retry ."),
    ("buying_books_orders", "BOOKS=9", "System", "browse . Service(buyer)", "browse . Retry . Service(buyer)"),
    ("protocols/bank", "N=10 T=20", "Bank(false)", "me ? Audit .", "me ? Audit . Retry ."),
    ("protocols/chain_replication", "C=12 R=12", "Chain(C, R)", "self ? Read(client: Address) . client",
     "self ? Read(client: Address) . Retry . client"),
    ("protocols/paxos", "A=9 P=4", "Paxos(false)", "Prepare(b: Ballot) .", "Prepare(b: Ballot) . Retry ."),
    ("protocols/raft", "N=5 T=4", "Raft(false)", "Committed(log: Log) .", "Committed(log: Log) . Retry ."),
    ("protocols/ring_election", "N=200", "Ring", "from ? One(v: Id) . to", "from ? One(v: Id) . Retry . to"),
    ("protocols/sliding_window", "W=7", "Link(W + 1)", "(tau . offer(way, f) + tau)",
     "(tau . offer(way, f) + tau . (tau . offer(way, f) + tau) + tau)"),
    ("protocols/supervisor", "W=8 CRASHES=3", "System(false)", "self ? Job(n: Id) .", "self ? Job(n: Id) . tau ."),
)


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


def rewrites(bench: Bench) -> Jobs:
    """Each model that scales, against a copy in which one actor is written in another way."""
    def job(name: str, size: str, term: str, old: str, new: str) -> None:
        original, copy = MODELS / f"{name}.aptc", bench.scratch / "rewritten.aptc"
        agree(f"the piece of {name}", old in original.read_text(), True)
        copy.write_text(original.read_text().replace(old, new, 1) + RETRY)
        run = bench.once("compare", f"{original}:{term}", f"{copy}:{term}", *words_of(size), "--timeout", "10")
        agree(name, verdict_of(run) in ("equivalent", "undecided"), True)
        cells = {"model": f"{name}, {size}", "verdict": verdict_of(run), "measured": seconds(run), "at most": "10 s",
                 "method": str(run.report()["checks"][0].get("method", ""))}
        bench.results.add("Models with one actor rewritten", cells, is_proved(run), run)

    yield from (partial(job, *rewrite) for rewrite in REWRITES[:bench.scale(len(REWRITES), 2)])
