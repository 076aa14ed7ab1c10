"""The tables for systems with many concurrent visible events."""
import xml.etree.ElementTree as xml
from functools import partial
from pathlib import Path

from bench import BRANCHING, WORKLOADS, Bench, Jobs, at_most, time_at_most
from measure import Run, mebibytes, seconds

BASES = ("step", "pomset", "hp")


def check(bench: Bench, name: str, size: int, relation: str, *options: str) -> Run:
    return bench.check(f"wide/{name}", size, "-e", relation, *options)


def method_of(run: Run) -> str:
    return f"`{run.report()['checks'][0]['method']}`"


def wide(bench: Bench) -> Jobs:
    def growth(name: str, title: str, size: int, relation: str, bound: int) -> None:
        large, small = (check(bench, name, each, relation, "--only", title) for each in (size, size // 10))
        ratio = large.seconds / small.seconds
        cells = {"workload": f"{name}, N={size:,}: {title}", "relation": f"`{relation}`", "method": method_of(large),
                 "measured": f"{seconds(large)}, {mebibytes(large)}", "a tenth of the size": seconds(small),
                 "ratio": f"{ratio:.1f}", "at most": f"{bound}, and 10 s"}
        bench.results.add("Wide systems", cells, ratio <= bound and large.seconds <= 10, large, small)

    def diners(size: int) -> None:
        plain = check(bench, "diners", size, BRANCHING, "--method", "exact")
        for base in BASES:
            run = check(bench, "diners", size, f"branching-{base}", "--method", "label-order")
            time_at_most(bench, "Against interleaving", f"diners, N={size}, {base}, by {method_of(run)}", run, plain, 3)

    def undoing() -> None:
        run = bench.causeq("check", WORKLOADS / "wide/undoing.aptc")
        at_most(bench, "Undoing", f"undoing, by {method_of(run)}", seconds(run), "1 s", run.seconds, 1, run)

    many = bench.scale(1000, 100)
    for name, title, size, prefix, bound in (("fork_join", "side by side", many, "rooted-", 30),
                                             ("fork_join", "a shared log", many, "rooted-", 30),
                                             ("retries", "each decides alone", many, "rooted-", 30),
                                             ("sessions", "a register for each client", many, "rooted-", 30),
                                             ("stages", "credits are handshakes", many // 5, "", 150)):
        yield from (partial(growth, name, title, size, f"{prefix}branching-{base}", bound) for base in BASES)
    yield from (partial(diners, size) for size in (bench.scale(9, 5), bench.scale(12, 7)))
    yield undoing


def write_with_silent_transition(net: Path, copy: Path) -> None:
    """The first transition that has outputs hands them to a new silent one."""
    tree = xml.parse(net)
    page = next(each for each in tree.iter() if each.find("{*}arc") is not None)
    space = page.tag[:page.tag.find("}") + 1]
    arcs = page.findall("{*}arc")
    sources = {arc.get("source") for arc in arcs}
    first = next(each.attrib["id"] for each in page.findall("{*}transition") if each.attrib["id"] in sources)
    for arc in arcs:
        if arc.get("source") == first:
            arc.set("source", "new-silent")
    xml.SubElement(page, f"{space}place", id="new-place")
    silent = xml.SubElement(page, f"{space}transition", id="new-silent")
    xml.SubElement(xml.SubElement(silent, f"{space}name"), f"{space}text").text = "tau"
    xml.SubElement(page, f"{space}arc", id="new-in", source=first, target="new-place")
    xml.SubElement(page, f"{space}arc", id="new-out", source="new-place", target="new-silent")
    xml.register_namespace("", space.strip("{}"))
    tree.write(copy)


def nets(bench: Bench) -> Jobs:
    def job(net: Path) -> None:
        copy = bench.scratch / "copy.pnml"
        write_with_silent_transition(net, copy)
        plain = bench.causeq("compare", net, copy, "-e", BRANCHING)
        for base in BASES:
            run = bench.causeq("compare", net, copy, "-e", f"branching-{base}", "--timeout", "120")
            time_at_most(bench, "Against interleaving", f"{net.stem}, {base}, by {method_of(run)}", run, plain, 3)
    return (partial(job, net) for net in sorted(bench.nets.glob("*.pnml") if bench.nets else []))


def overhead(bench: Bench) -> Jobs:
    """Where the exact engine has to decide, against a release that has nothing else."""
    def job(name: str, size: int, *options: str) -> None:
        arguments = ["check", f"{WORKLOADS / name}.aptc", "-D", f"N={size}", *options]
        pairs = [[bench.once(*arguments, program=program).expect(0) for program in (None, bench.baseline)]
                 for _ in range(bench.scale(5, 1))]
        now, then = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(pairs) // 2]
        what = f"{name}, N={size}, {now.report()['checks'][0]['relation']}, by {method_of(now)}"
        time_at_most(bench, "Against the exact engine alone", what, now, then, 1.2)

    if bench.baseline:
        for base, size in zip(BASES, (7, 5, 5)):
            yield partial(job, "wide/rivals", bench.scale(size, 3), "-e", base)
        yield partial(job, "philosophers", bench.philosophers.size)
        yield partial(job, "pipeline", bench.pipeline.size)
        yield partial(job, "map_reduce", bench.scale(1000, 30), "-D", "M=1000")
