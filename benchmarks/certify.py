"""The tables for the proof checker: what it covers by default, and what it costs."""
from functools import partial

from bench import WORKLOADS, Bench, Jobs, agree, at_most
from measure import mebibytes, seconds
from plan import arguments_of, verdict_of

ROOT = WORKLOADS.parent.parent
YES = ("equivalent", "holds")
EXACT = "--method exact"  # where a later method would otherwise be measured against the exact engine
# A workload, its constants and options, and the name or the number of a check if the file has several.
CHECKS = (("wide/fork_join", "N=1000 -e rbhp", "side by side"), ("wide/fork_join", "N=1000 -e rbhp", "a shared log"),
          ("wide/retries", "N=1000 -e rbhp", None), ("wide/sessions", "N=1000 -e rbhp", None),
          ("wide/stages", "N=200 -e bhp", None), ("wide/diners", "N=9 -e bhp --method label-order", None),
          ("wide/rivals", f"N=6 -e step {EXACT}", None), ("wide/rivals", f"N=4 -e hp {EXACT}", None),
          ("wide/undoing", "--method subsystems", None), ("philosophers", f"N=12 {EXACT}", None),
          ("pipeline", f"N=14 {EXACT}", None), ("scheduler", "N=14 --no-reduction", None),
          ("scheduler", "N=1000", None), ("map_reduce", "N=3000 M=3000", None), ("file_system", "N=1000", None),
          ("cloud", "N=1000", None), ("protocols/bank", "N=4 T=8 START=3", 0),
          ("protocols/raft_election", "N=4 T=4", 0), ("protocols/sliding_window", "W=5 TOP=32", 0),
          ("protocols/paxos", "A=5 P=2", 0), ("protocols/chain_replication", "C=5 R=3", 0),
          ("protocols/chang_roberts", "N=100", 0), ("sharing/links", f"N=2 {EXACT}", None),
          ("sharing/private_servers", "N=11 --method one-order", None), ("sharing/relay", f"N=3 {EXACT}", None),
          ("sharing/pool", "N=9", "runs"))


def certify(bench: Bench) -> Jobs:
    def coverage() -> None:
        run = bench.once("check", ROOT / "models", ROOT / "test/conformance").expect(0)
        yes = [check for check in run.report()["checks"] if check["verdict"] in YES]
        count = sum(check["certified"] for check in yes)
        cells = {"checks": "`models` and `test/conformance`", "yes": f"{len(yes):,}", "certified": f"{count:,}"}
        bench.results.add("Certified by default", cells, count == len(yes), run)

    def cost(name: str, options: str, check: str | int | None) -> None:
        """No option turns the checker off, so the verdict alone takes a program that has none."""
        arguments = arguments_of(name, options, check)
        pairs = [(bench.once(*arguments, "--certify").expect(0),
                  bench.once(*arguments, program=bench.unchecked).expect(0)) for _ in range(bench.scale(3, 1))]
        checked, bare = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(pairs) // 2]
        agree(name, verdict_of(checked), verdict_of(bare))
        what = f"{name}, {options}: {checked.report()['checks'][0]['name']}"
        at_most(bench, "The time of `--certify`", what, seconds(checked), seconds(bare), checked.seconds / bare.seconds,
                3 if name.startswith("wide/") else 10, checked, bare)
        at_most(bench, "The memory of `--certify`", what, mebibytes(checked), mebibytes(bare),
                checked.peak_bytes / bare.peak_bytes, 2)

    yield coverage
    if bench.unchecked:
        yield from (partial(cost, *check) for check in CHECKS[:bench.scale(len(CHECKS), 1)])
