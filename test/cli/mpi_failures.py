"""Whatever goes wrong on one rank, all end, and leave either the usual report or nothing."""
import os
import signal
import subprocess
import time
from pathlib import Path

from mpi_support import EVERYTHING, MPI_PROGRAM, SCHEDULER, MpiCase
from support import parse_report, verdicts

ENDLESS = (SCHEDULER, "-D", "N=30", "--no-reduction", "--threads", "1")
COUNTER = "act up, down;\nvar n: 0..40 = 0;\nproc Up = up{n := n + 1} . Up;\nproc Down = down . Down;\n"

# Stand in for an MPI library without threads, and for a system that refuses oneTBB the memory for an arena.
NO_THREADS = """#include <mpi.h>
int MPI_Init_thread(int* argc, char*** argv, int, int* given) {
  return PMPI_Init_thread(argc, argv, MPI_THREAD_SINGLE, given);
}"""
NO_ARENA = """#include <new>
namespace tbb::detail::d1 { class task_arena_base; }
namespace tbb::detail::r1 { void initialize(d1::task_arena_base&) { throw std::bad_alloc(); } }"""


def resident_mebibytes(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") >> 20


class Failures(MpiCase):
    def busy_rank(self, launcher, rank):
        """The process of a rank, once it holds a good many states."""
        while launcher.poll() is None:
            for task in Path(f"/proc/{launcher.pid}/task").iterdir():
                for pid in (task / "children").read_text().split():
                    is_it = f"OMPI_COMM_WORLD_RANK={rank}\0".encode() in Path(f"/proc/{pid}/environ").read_bytes()
                    if is_it and resident_mebibytes(pid) > 60:
                        return int(pid)
            time.sleep(0.02)
        self.fail(f"the job has ended: {launcher.communicate()}")

    def with_one_odd_rank(self, source, odd, *arguments, code):
        """Runs two ranks, of which one has `source` in place of what its libraries define."""
        compiler = [self.tool("mpicxx"), "-DOMPI_SKIP_MPICXX", "-shared", "-fPIC", "-o", "odd.so"]
        subprocess.run([*compiler, self.write("odd.cpp", source)], cwd=self.folder, check=True)
        preload = ["env", f"LD_PRELOAD={self.folder}/odd.so"]
        first, second = (["-n", "1", *(preload if rank == odd else []), MPI_PROGRAM, *arguments] for rank in (0, 1))
        return self.finish(self.launch(*first, ":", *second), code)

    def test_a_library_without_threads(self):
        command = ("explore", "m.aptc:a || b", "--threads", "2", *EVERYTHING)
        result = self.with_one_odd_rank(NO_THREADS, 1, *command, code=0)
        self.assertEqual(result.stdout, "5 states, 5 transitions\n")
        self.assertEqual(result.stderr.count("does not allow threads"), 1)

    def test_a_rank_without_memory_for_its_threads(self):
        for rank in (0, 1):
            result = self.with_one_odd_rank(NO_ARENA, rank, "explore", "m.aptc:a", code=3)
            self.assertIn(f"undecided: the system refused rank {rank} the memory", result.stderr)

    def test_limits_leave_it_undecided(self):
        for limit, reason in ((("--timeout", "0.5"), "time limit"), (("--max-memory", "80M"), "memory limit"),
                              (("--max-states", "200000"), "200000 states")):
            with self.subTest(reason):
                result = self.on_ranks(3, "holds", *ENDLESS, "deadlock-free", *limit, "--json", code=3)
                self.assertIn(reason, parse_report(result.stdout)["checks"][0]["reason"])

    def test_ranks_decide_what_one_process_has_no_memory_for(self):
        command = ("compare", SCHEDULER, SCHEDULER, "-D", "N=16", "-e", "branching-interleaving", "--no-reduction",
                   "--threads", "1", "--max-memory", "160M")
        self.assertEqual(verdicts(self.report(*command, code=3)), ["undecided"])
        self.assertIn("1,572,864", self.on_ranks(5, *command).stdout)

    def test_a_quotient_that_does_not_fit_is_the_reason(self):
        ring = SCHEDULER.replace("show({start}, Ring)", "Ring")
        result = self.on_ranks(5, "reduce", ring, "-D", "N=16", "-e", "weak-interleaving", "--threads", "1",
                               "--max-memory", "250M", code=3)
        self.assertRegex(result.stderr, r"undecided: a graph of \d+ states and \d+ transitions is needed on one rank")

    def test_an_infinite_system_is_called_so(self):
        self.write("spawn.aptc", "act a, b;\nproc P = a . (P || b);\n")
        self.assertIn("infinitely many", self.on_ranks(2, "explore", "spawn.aptc:P", code=3).stderr)

    def test_a_fault_of_the_model_comes_once_with_its_run(self):
        self.write("counter.aptc", COUNTER)
        command = ("explore", "counter.aptc:Up || Down")
        self.assertEqual(self.on_ranks(3, *command, *EVERYTHING, code=2).stderr, self.refusal(*command))

    def test_a_bad_line_has_its_number(self):
        lines = [f'({i},"a",{i + 1})' for i in range(90_000)]
        lines[70_000] = "(1,a"
        self.write("bad.aut", "des (0,90000,90001)\n" + "\n".join(lines))
        self.assertEqual(self.on_ranks(3, "explore", "bad.aut", *EVERYTHING, code=2).stderr,
                         self.refusal("explore", "bad.aut"))

    def test_bad_usage_is_told_once(self):
        self.assertEqual(self.on_ranks(3, "chek", code=2).stderr, self.refusal("chek"))

    def test_an_interrupt_of_any_rank_gives_the_report(self):
        for rank in (0, 2):
            with self.subTest(rank=rank):
                job = self.start_ranks(3, "holds", *ENDLESS, "deadlock-free", "--json")
                os.kill(self.busy_rank(job, rank), signal.SIGINT)
                self.assertEqual(parse_report(self.finish(job, 3).stdout)["checks"][0]["reason"], "interrupted")

    def test_a_rank_that_is_killed_leaves_no_verdict_and_no_file(self):
        before = self.files()
        for rank in (0, 1):
            with self.subTest(rank=rank):
                job = self.start_ranks(3, "explore", *ENDLESS, "-o", "ring.aut", "--json-file", "report.json")
                os.kill(self.busy_rank(job, rank), signal.SIGKILL)
                out, _ = job.communicate(timeout=600)
                self.assertNotIn(job.returncode, (0, 1))
                self.assertEqual(out, b"")
                self.assertEqual(self.files(), before)

    def test_ranks_with_other_inputs_refuse_to_start(self):
        (self.folder / "elsewhere").mkdir()

        def complaint(*other):
            command = (MPI_PROGRAM, "check", "shop.aptc")
            job = self.launch("-n", "1", *command, ":", "-n", "1", "-wdir", "elsewhere", *command, *other)
            result = self.finish(job, 2)
            self.assertEqual(result.stdout, "")
            return result.stderr

        self.assertIn("shop.aptc: error: rank 1 cannot read this file", complaint())
        self.write("elsewhere/shop.aptc", self.read("shop.aptc").replace("N = 2", "N = 3"))
        self.assertIn("ranks 0 and 1 see different files", complaint())
        self.assertIn("ranks 0 and 1 were given different arguments", complaint("-D", "N=2"))
