"""What reduction, variables and data may cost where they do not help."""
from functools import partial

from bench import WORKLOADS, Bench, Jobs, at_most, words_of
from measure import Failure, Run, seconds
from protocols import PLAIN

PATIENCE_SECONDS = 4
MODELS = WORKLOADS.parent.parent / "models"
# Each model that grows with a constant, at a size that takes seconds without reduction.
SIZES = {
    MODELS: {
        "abp": "DATA=160", "abp_lockstep": "DATA=60", "abp_shadows": "DATA=200", "abp_shadows_lockstep": "DATA=200",
        "buying_books_orders": "BOOKS=10", "cloud": "N=5", "google_file_system": "N=7", "map_reduce": "M=8 N=8",
        "map_reduce_book": "M=7 N=7", "map_reduce_words": "M=3",
        "qos_engine": "ACTIVITIES=8", "shared_lock": "M=7", "two_phase_commit": "N=4",
        "web_service_runtime": "SERVICES=11", "protocols/bank": "T=7", "protocols/chain_replication": "C=4",
        "protocols/paxos": "A=3", "protocols/raft": "T=4", "protocols/ring_election": "N=10",
        "protocols/sliding_window": "W=4", "protocols/supervisor": "W=4",
    },
    WORKLOADS: {
        "map_reduce": "M=9 N=9", "philosophers": "N=12", "pipeline": "N=13", "scheduler": "N=17",
        "protocols/accept_loop": "N=4", "protocols/bank": "N=4 T=7", "protocols/chain_replication": "C=5",
        "protocols/chang_roberts": "N=7", "protocols/counted_loop": "N=1500", "protocols/paxos": "A=4",
        "protocols/raft_election": "T=3", "protocols/sliding_window": "W=5 TOP=32", "wide/diners": "N=8",
        "wide/fork_join": "N=8", "wide/retries": "N=6", "wide/sessions": "N=5", "wide/stages": "N=7",
    },
}


def thrift(bench: Bench) -> Jobs:
    def job(name: str, sizes: str, arguments: list[str]) -> None:
        def pair() -> tuple[Run, Run]:
            on = bench.once(*arguments)
            return on, bench.once(*arguments, "--no-reduction", "--timeout", f"{PATIENCE_SECONDS + on.seconds:.1f}")

        pairs = [pair()]
        if pairs[0][0].seconds > 0.7 * pairs[0][1].seconds and not bench.quick:
            pairs += [pair(), pair()]
        on, off = sorted(pairs, key=lambda runs: runs[0].seconds / runs[1].seconds)[len(pairs) // 2]
        for ours, plain in zip(on.report()["checks"], off.report()["checks"]):
            if plain["verdict"] not in (ours["verdict"], "undecided"):
                raise Failure(f"{name}, {ours['name']}: {ours['verdict']} with reduction, {plain['verdict']} without")
        base = ("over " if off.seconds > PATIENCE_SECONDS + on.seconds - 0.1 else "") + seconds(off)
        at_most(bench, "With reduction against without", f"{name}, {sizes}", seconds(on), base,
                on.seconds / off.seconds, 1.25, on, off)

    for folder, models in SIZES.items():
        for model, sizes in models.items():
            arguments = ["check", str(folder / f"{model}.aptc"), *words_of("" if bench.quick else sizes)]
            yield partial(job, f"{folder.name}/{model}", sizes, arguments)


def per_transition(bench: Bench) -> Jobs:
    def nanoseconds(run: Run) -> float:
        return 1e9 * run.seconds / int(run.report()["transitions"])

    def job(what: str, operand: list[str], bound: float) -> None:
        pairs = [[bench.once("explore", *each).expect(0) for each in (operand, bench.philosophers.operand())]
                 for _ in range(bench.scale(5, 1))]
        run, base = sorted(pairs, key=lambda runs: nanoseconds(runs[0]) / nanoseconds(runs[1]))[len(pairs) // 2]
        at_most(bench, f"`explore`, for each transition, against {bench.philosophers}", what,
                f"{nanoseconds(run):.0f} ns", f"{nanoseconds(base):.0f} ns", nanoseconds(run) / nanoseconds(base),
                bound, run, base)

    def with_a_variable() -> None:
        original, copy = WORKLOADS / "philosophers.aptc", bench.scratch / "philosophers.aptc"
        copy.write_text(original.read_text() + "var unused: 0..9 = 0;\n")
        operand = [word.replace(str(original), str(copy)) for word in bench.philosophers.operand()]
        job("the same with a variable that it does not use", operand, 1.2)

    window = bench.scale(5, 2)
    yield with_a_variable
    yield partial(job, f"sliding_window, W={window}, with integers",
                  [f"{PLAIN}/sliding_window.aptc:Link(W + 1)", *words_of(f"W={window} TOP={2 ** window}")], 3)
    yield partial(job, f"sliding_window, W={window}, with data",
                  [f"{MODELS}/protocols/sliding_window.aptc:Link(W + 1)", *words_of(f"W={window}")], 3)
