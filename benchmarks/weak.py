"""Weak bisimilarity of graphs whose weak moves are too many to store."""
from functools import partial

from bench import Bench, Jobs, agree, at_most
from measure import Run, mebibytes, seconds
from shapes import SILENT_SHAPES, own_exits, with_exits_swapped, write_aut

WEAK = "weak-interleaving"


def weak(bench: Bench) -> Jobs:
    size = bench.scale(20_000, 2_000)
    left, right = bench.scratch / "left.aut", bench.scratch / "right.aut"

    def add_row(what: str, large: Run, small: Run) -> None:
        value, base = (f"{mebibytes(run)}, {seconds(run)}" for run in (large, small))
        at_most(bench, "Memory with many weak moves, against a tenth of the size", f"{what}, {size:,} states",
                value, base, large.peak_bytes / small.peak_bytes, 15, large, small)

    def reduce(name: str) -> None:
        def run(states: int) -> Run:
            write_aut(SILENT_SHAPES[name](states), left)
            return bench.causeq("reduce", left, "-e", WEAK)
        add_row(f"`reduce -e {WEAK}`, {name}", run(size), run(size // 10))

    def compare(relation: str) -> None:
        def run(states: int) -> Run:
            write_aut(own_exits(states), left)
            write_aut(with_exits_swapped(own_exits(states), states // 2, states // 2 + 1), right)
            explained = bench.causeq("compare", left, right, "-e", relation, status=1)
            agree(f"a witness under {relation}", "witness" in explained.report()["checks"][0], True)
            return explained
        add_row(f"`compare -e {relation}`, silent chains with two exits swapped", run(size), run(size // 10))

    yield from (partial(reduce, name) for name in SILENT_SHAPES)
    yield from (partial(compare, relation) for relation in (WEAK, "rooted-branching-interleaving"))
