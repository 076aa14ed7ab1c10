#!/usr/bin/env python3
"""Measures Causeq against its targets, and against mCRL2 and SPIN if on PATH. docs/performance.md has the method.

The exit code is 1 if a tool failed or two answers disagreed. A missed target only shows in the tables."""
import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
from pathlib import Path

from bench import Bench
from measure import Failure, Results, measure
from sections import SECTIONS, USUAL

ROOT = Path(__file__).resolve().parent.parent


def describe(bench: Bench) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    programs = [str(bench.program), *(["ltsconvert"] if bench.has_mcrl2 else [])]
    versions = [measure([program, "--version"], 60).expect(0).output.splitlines()[0] for program in programs]
    return (f"{' and '.join(versions).replace('ltsconvert ', '')}, on {os.cpu_count()} cores of "
            f"{models[0] if models else platform.machine()} with {memory:.0f} GiB."
            + (" These are the small sizes of `--quick`, at which the targets do not apply." if bench.quick else ""))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of {', '.join(SECTIONS)}; by default all but huge, which needs 20 GiB, and "
                             "cluster, which needs MPI")
    parser.add_argument("--program", type=Path, default=ROOT / "build/release/bin/causeq")
    parser.add_argument("--output", type=Path, default=ROOT / "build/benchmarks", metavar="FOLDER",
                        help="for results.json, results.md and, for a while, 3 GiB of graphs")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that everything runs")
    parser.add_argument("--no-mcrl2", action="store_true", help="leave out mCRL2, which takes most of the time")
    parser.add_argument("--nets", type=Path, metavar="FOLDER", help="PNML files for the sections nets and properties")
    parser.add_argument("--baseline", type=Path, metavar="PROGRAM", help="release 1.0.0, for the section overhead")
    parser.add_argument("--unchecked", type=Path, metavar="PROGRAM",
                        help="a build without the proof checker, for the section certify")
    parser.add_argument("--previous", type=Path, metavar="PROGRAM",
                        help="a build from before what the section symmetry or data measures, such as release 1.1.0")
    parser.add_argument("--contest", type=Path, metavar="FOLDER",
                        help="gzipped nets, with nets.tsv and edit.py, for the section contest")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}")
    if not options.program.is_file():
        parser.error(f"there is no {options.program}; run ./dev build")
    if not shutil.which("time"):
        parser.error("GNU time is missing; run ./dev need time")

    options.output.mkdir(parents=True, exist_ok=True)
    results = Results(options.output, "")
    with tempfile.TemporaryDirectory(dir=options.output) as scratch:
        bench = Bench(options.program.resolve(), Path(scratch), results, options.quick, not options.no_mcrl2,
                      options.nets, options.baseline, options.contest, options.unchecked, options.previous)
        results.setting = describe(bench)
        for name in options.sections or USUAL:
            for job in SECTIONS[name](bench):
                try:
                    job()
                except Failure as failure:
                    results.fail(f"{name}: {failure}")
    print(f"The tables are in {options.output / 'results.md'}")
    return 1 if results.failures else 0


if __name__ == "__main__":
    sys.exit(main())
