"""Runs `causeq-mpi`, which lies beside the plain program, under Open MPI's launcher."""
import os
import re
import subprocess

from support import ENVIRONMENT, PROGRAM, ROOT, Case, parse_report

MPI_PROGRAM = PROGRAM.with_name("causeq-mpi")
RANK_COUNTS = (1, 2, 3, 5)
WORKLOADS = ROOT / "benchmarks/workloads"
SCHEDULER = f"{WORKLOADS}/scheduler.aptc:show({{start}}, Ring)"
EVERYTHING = ("--spread-from", "0")

# The ranks are on this machine, and the launcher need not wait before it ends those that have ended.
LAUNCHER = ["mpirun", "--quiet", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "--mca", "pml",
            "ob1", "--mca", "odls_base_sigkill_timeout", "0", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def rounds_in(traffic):
    """By phase, from what `--traffic` prints."""
    return {phase: int(rounds) for phase, rounds in re.findall(r"^([a-z]+) +(\d+) +\d+", traffic, re.MULTILINE)}


class MpiCase(Case):
    def launch(self, *words):
        process = subprocess.Popen([*LAUNCHER, *map(str, words)], cwd=self.folder, env=ENVIRONMENT,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.terminate)
        return process

    def start_ranks(self, ranks, *arguments):
        return self.launch("-n", ranks, MPI_PROGRAM, *arguments)

    def on_ranks(self, ranks, *arguments, code=0, stdin=b""):
        return self.finish(self.start_ranks(ranks, *arguments), code, stdin)

    def alone(self, *arguments, stdin=b""):
        """The exit code and the report of the plain program."""
        process = self.start(*arguments, "--json")
        out, _ = process.communicate(stdin)
        return process.returncode, parse_report(out)

    def both(self, ranks, *arguments, options=EVERYTHING, stdin=b""):
        """The reports of one process and of the ranks, which must end with the same code."""
        code, alone = self.alone(*arguments, stdin=stdin)
        spread = self.on_ranks(ranks, *arguments, *options, "--json", code=code, stdin=stdin)
        return alone, parse_report(spread.stdout)
