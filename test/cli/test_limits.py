"""Limits, signals, and inputs that are huge or only claim to be."""
import os
import resource
import shutil
import signal
import unittest
import xml.etree.ElementTree as xml

from support import LETTERS, PROGRAM, SANITIZED, Case, parse_report, verdicts
from test_files import STRANGER

ENDLESS = (
    LETTERS
    + """
message Job; mailbox Queue;
proc Producer = a . Queue ! Job . Producer;
proc Any = a . Any;
proc Wide = par(i: 1..40, W(i));
var last: 0..40 = 0;
proc W(i: 1..40) = e(i){last := 41 - i} . f(i){last := 0} . W(i);
act e(1..40), f(1..40);
check "quick": a ~ a;
check "vast": Wide ~ Wide + Wide by interleaving;
check "last": b ~ b;
"""
)
TWO_VAST = ENDLESS.replace("b ~ b", "Wide + Wide ~ Wide by interleaving")
HANDS = ("left", "right")
HANDLERS = (
    LETTERS
    + """
message Bye; mailbox Box;
proc Loop = a . new(Box ? Bye . tau) . c . Box ! Bye . Loop;
proc Tick = b . Tick + b . b . Tick;
proc Served = hide({Bye}, Loop || Tick || Tick);
"""
)


def capped():
    """Caps the program at a gibibyte and a minute of processor time. Sanitizers need all the address space."""
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


class Limits(Case):
    def setUp(self):
        super().setUp()
        self.write("x.aptc", ENDLESS)

    def test_the_state_limit_names_what_grows(self):
        for command in [["explore"], ["explore", "--as", "step"], ["reduce", "-e", "interleaving"]]:
            report = self.report(*command, "x.aptc:Producer", "--max-states", "2000", code=3)
            self.assertRegex(report["reason"], "--max-states.*(Queue.*Job|Job.*Queue)")

    def test_what_grows_is_named_whichever_state_space_is_infinite(self):
        # Only where causes count: the thread that takes a `Bye` could be one of several, and so has to be kept.
        self.write("y.aptc", HANDLERS)
        for relation in [["branching-step"], *([name, "--max-states", "100"] for name in ["weak-hhp", "branching-hp"])]:
            arguments = ["compare", "y.aptc:Served", "y.aptc:Served + Served", "-e", *relation]
            check = self.report(*arguments, code=3)["checks"][0]
            self.assertRegex(check["reason"], "(infinitely many|100) states.*on the (left|right), .*Box keeps filling")
            self.assertTrue(any("Bye" in check[hand].get("growth", {}).get("explanation", "") for hand in HANDS))
        self.assertRegex(self.causeq(*arguments, code=3).stdout, r"keeps\s+filling")

    def test_a_graph_that_is_too_large_is_undecided(self):
        self.causeq("explore", "x.aptc:a . b . c . d", "-o", "x.aut")
        self.assertEqual(verdicts(self.report("compare", "x.aut", "x.aut", "--max-states", "2", code=3)), ["undecided"])

    @unittest.skipIf(SANITIZED, "sanitizers keep freed memory")
    def test_checks_go_on_after_the_memory_limit(self):
        report = self.report("check", "x.aptc", "--max-memory", "150M", code=3)
        self.assertEqual(verdicts(report), ["equivalent", "undecided", "equivalent"])
        self.assertIn("150 MiB", report["checks"][1]["reason"])

    @unittest.skipIf(SANITIZED, "sanitizers need all the address space")
    def test_the_default_memory_limit_heeds_the_cap(self):
        report = self.report("check", "x.aptc", "--threads", "2", code=3, preexec_fn=capped)
        self.assertEqual(verdicts(report), ["equivalent", "undecided", "equivalent"])
        self.assertIn("memory", report["checks"][1]["reason"])

    @unittest.skipIf(SANITIZED, "sanitizers need all the address space")
    def test_threads_that_cannot_start_are_done_without(self):
        def few_addresses():
            resource.setrlimit(resource.RLIMIT_AS, (400_000 << 10, 400_000 << 10))

        def no_further_process():
            if os.geteuid() == 0:
                os.setuid(STRANGER)
            resource.setrlimit(resource.RLIMIT_NPROC, (1, 1))

        self.folder.chmod(0o755)
        program = shutil.copy(PROGRAM, self.folder)
        for limit in [few_addresses, no_further_process]:
            command = ["explore", "x.aptc:par(i: 1..15, e(i))", "--threads", "32"]
            self.assertEqual(self.report(*command, preexec_fn=limit, executable=program)["states"], 2**15 + 1)

    def test_a_timeout_leaves_the_checks_that_finished(self):
        self.write("x.aptc", TWO_VAST)
        report = self.report("check", "x.aptc", "--timeout", "2", code=3)
        self.assertEqual(verdicts(report), ["equivalent", "undecided", "undecided"])
        self.assertIn("--timeout", report["checks"][1]["reason"])

    def test_a_signal_leaves_valid_reports(self):
        self.write("x.aptc", TWO_VAST)
        for number in [signal.SIGINT, signal.SIGTERM]:
            process = self.start("check", "x.aptc", "--json-file", "r.json", "--junit", "r.xml", "--html", "r.html")
            while b"equivalent" not in process.stdout.readline():
                self.assertIsNone(process.poll())
            process.send_signal(number)
            self.finish(process, 3)
            report = parse_report(self.read("r.json"))
            self.assertEqual(verdicts(report), ["equivalent", "undecided", "undecided"])
            self.assertIn("interrupted", report["checks"][1]["reason"])
            self.assertEqual(xml.fromstring(self.read("r.xml")).get("errors"), "2")
            self.assertTrue(self.read("r.html").endswith("</html>\n"))

    def test_a_signal_ends_the_wait_for_input_and_leaves_no_file(self):
        os.mkfifo(self.folder / "slow")
        before = self.files()
        process = self.start("explore", "slow", "-o", "x.aut")
        with open(self.folder / "slow", "w"):
            process.send_signal(signal.SIGINT)
            self.assertIn("interrupted", self.finish(process, 3).stderr)
        self.assertEqual(self.files(), before)

    def test_time_runs_out_while_a_model_is_read(self):
        constants = "".join(f"const K{i} = count(i: 1..4000, j: 1..4000, i < j);\n" for i in range(2000))
        self.write("y.aptc", LETTERS + constants + 'check "never read": a ~ a;')
        options = ["--timeout", "0.05", "-D", "K1=0"]
        for command in [["check", "y.aptc"], ["compare", "y.aptc:a", "y.aptc:b"]]:
            report = self.report(*command, *options, "--junit", "r.xml", code=3)
            self.assertEqual(verdicts(report), ["undecided"])
            self.assertIn("--timeout", report["checks"][0]["reason"])
            self.assertEqual(xml.fromstring(self.read("r.xml")).get("errors"), "1")
        self.assertIn("--timeout", self.report("explore", "y.aptc:a", *options, code=3)["reason"])


class Waits(Case):
    """Nobody ever comes to the other end, so these would not end without the limit."""

    def setUp(self):
        super().setUp()
        for name in ["pipe", "pipe.aptc", "pipe.bpel"]:
            os.mkfifo(self.folder / name)

    def assert_time_runs_out(self, processes):
        for process in processes:
            process.wait(timeout=600)  # with its standard input still open
            self.finish(process, 3)

    def test_the_timeout_ends_each_wait_to_open_or_to_read(self):
        commands = [
            ["check", "pipe.aptc"],
            ["check", "-"],
            ["explore", "pipe"],
            ["explore", "pipe.bpel"],
            ["holds", "m.aptc:a", "-"],
            ["simulate", "m.aptc:a"],
            ["simulate", "m.aptc:a", "--replay", "pipe.aptc"],
        ]
        self.assert_time_runs_out([self.start(*command, "--timeout", "0.05") for command in commands])
        commands = [["explore", "m.aptc:a", "-o", "pipe"], ["check", "shop.aptc", "--junit", "pipe"]]
        self.assert_time_runs_out([self.start(*command, "--timeout", "0.05") for command in commands])

    def test_the_timeout_ends_the_wait_for_a_reader_that_takes_nothing(self):
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        os.set_blocking(writer, False)
        with self.assertRaises(BlockingIOError):
            while True:
                os.write(writer, bytes(4096))
        os.set_blocking(writer, True)
        commands = [["explore", "m.aptc:a", "-o", "-"], ["explore", "m.aptc:a", "--json"], ["simulate", "m.aptc:a"]]
        self.assert_time_runs_out(
            [self.start(*command, "--timeout", "0.05", stdout=writer, stderr=writer) for command in commands]
        )

    def test_a_signal_ends_the_wait_for_a_reader(self):
        os.mkfifo(self.folder / "first")
        process = self.start("compare", "m.aptc:a", "m.aptc:a", "--json-file", "first", "--junit", "pipe")
        with open(self.folder / "first") as first:
            process.send_signal(signal.SIGINT)
            self.assertEqual(parse_report(first.read())["reason"], "interrupted")
        self.finish(process, 3)

    def test_a_reader_that_comes_late_gets_everything(self):
        process = self.start("explore", "m.aptc:par(i: 1..200, a)", "-o", "pipe")
        self.assertTrue(self.read("pipe").endswith(',"Terminate",201)\n'))
        self.finish(process, 0)


class Sizes(Case):
    def test_long_sequences_and_sums_just_work(self):
        self.write(
            "x.aptc",
            LETTERS + f"proc Long = {' . '.join(['a'] * 50_000)};\nproc Many = {' + '.join(['a . b'] * 100_000)};",
        )
        self.assertEqual(self.report("explore", "x.aptc:Long", preexec_fn=capped)["states"], 50_002)
        self.causeq("compare", "x.aptc:Many", "x.aptc:a . b", preexec_fn=capped)

    def test_what_is_beyond_the_limits_is_refused_briefly(self):
        for content in ["proc P = " + "(" * 200_000 + "a" + ")" * 200_000 + ";", "proc P = sum(i: 0..99999999999, a);"]:
            self.write("x.aptc", LETTERS + content)
            self.assertLess(len(self.refusal("explore", "x.aptc:P", preexec_fn=capped)), 1000)
        self.assertIn("/dev/zero", self.refusal("check", "/dev/zero", preexec_fn=capped))

    def test_a_boastful_header_allocates_nothing(self):
        self.write("x.aut", "des (0, 100000000000, 100000000000)\n(0, a, 1)\n")
        self.assertIn("x.aut", self.refusal("explore", "x.aut", preexec_fn=capped))
