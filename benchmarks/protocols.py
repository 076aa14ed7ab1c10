"""The tables for models with data and queues."""
from functools import partial
from pathlib import Path

from bench import WORKLOADS, Bench, Jobs, time_at_most
from measure import Run

LIBRARY = WORKLOADS.parent.parent / "models/protocols"
PLAIN = WORKLOADS / "protocols"


def check(bench: Bench, model: Path, title: str, **constants: int) -> Run:
    definitions = [word for name, value in constants.items() for word in ("-D", f"{name}={value}")]
    return bench.causeq("check", model, "--only", title, *definitions)


def protocols(bench: Bench) -> Jobs:
    def election(size: int) -> None:
        large, small = (check(bench, LIBRARY / "ring_election.aptc", "one leader", N=n) for n in (size, size // 10))
        time_at_most(bench, "Queues", f"ring_election, N={size:,} against {size // 10}", large, small, 30)

    def counted_loop(model: Path, version: str, size: int) -> None:
        large, small = (check(bench, model, "ok", N=n) for n in (size, size // 10))
        what = f"counted_loop{version}, N={size:,} against {size // 10:,}"
        time_at_most(bench, "Counted loops", what, large, small, 15)

    def twins(model: Path, title: str, constants: dict[str, int], only_in_plain: dict[str, int]) -> None:
        """The plain twin has only integers, enumerations and bags."""
        plain = check(bench, PLAIN / model.name, "ok", **constants, **only_in_plain)
        what = ", ".join([model.stem, *(f"{name}={value}" for name, value in constants.items())])
        rich = check(bench, model, title, **constants)
        time_at_most(bench, "With data and queues against without", what, rich, plain, 1)

    window, transfers = bench.scale(4, 2), bench.scale(8, 4)
    yield partial(election, bench.scale(1000, 100))
    for folder, version in [(PLAIN, ""), (PLAIN / "rewritten", " with a queue")]:
        yield partial(counted_loop, folder / "counted_loop.aptc", version, bench.scale(10_000, 1000))
    yield partial(twins, LIBRARY / "paxos.aptc", "one value is chosen", {"A": bench.scale(5, 3)}, {})
    yield partial(twins, LIBRARY / "sliding_window.aptc", "a queue", {"W": window}, {"TOP": 2**window})
    yield partial(twins, LIBRARY / "chain_replication.aptc", "an atomic register", {"C": bench.scale(6, 3), "R": 3}, {})
    yield partial(twins, LIBRARY / "bank.aptc", "no money is lost", {"N": 4, "T": transfers},
                  {"START": transfers // 4 + 1})
    yield partial(twins, PLAIN / "rewritten/raft_election.aptc", "ok", {"N": bench.scale(5, 3), "T": 1}, {})
    yield partial(twins, PLAIN / "rewritten/chang_roberts.aptc", "ok", {"N": bench.scale(8, 5)}, {})
