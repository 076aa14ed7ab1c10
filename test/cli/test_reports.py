"""JSON, JUnit, annotations and terminals."""
import os
import pty
import re
import signal
import subprocess
import xml.etree.ElementTree as xml

from support import LETTERS, ROOT, Case, parse_report
from test_limits import ENDLESS

NAME = "<a & 'b'>, 100%: ]]>"
MODEL = LETTERS + f'check "{NAME}": a ~ b by step;\ncheck "twice": a ~ a;\ncheck "twice": b ~ b;\n'


class Reports(Case):
    def test_json_names_each_input_by_its_hash(self):
        self.causeq("explore", "m.aptc:a", "-o", "x.aut")
        inputs = self.report("compare", "m.aptc:a", "x.aut")["inputs"]
        self.assertEqual([entry["file"] for entry in inputs], ["m.aptc", "x.aut"])
        for entry in inputs:
            printed = subprocess.check_output([self.tool("xxhsum"), "-H3", self.folder / entry["file"]], text=True)
            self.assertIn(entry["hash"].removeprefix("xxh3:"), printed)

    def test_bytes_that_are_not_text_break_no_report(self):
        name = self.write(os.fsdecode(b"\xff\x01\x1b[31m\n::error::.aptc"), MODEL)
        result = self.causeq(
            "check",
            name,
            "--json-file",
            "r.json",
            "--junit",
            "r.xml",
            "--html",
            "r.html",
            code=1,
            env={"GITHUB_ACTIONS": "true"},
        )
        self.assertNotRegex(result.stdout + self.read("r.html"), "[\x01\x1b]|\n::error::")
        self.assertEqual(len(parse_report(self.read("r.json"))["checks"]), 3)
        self.assertEqual(xml.fromstring(self.read("r.xml")).get("tests"), "3")

    def test_junit(self):
        result = self.causeq("check", self.write("x.aptc", MODEL), "--junit", "r.xml", "--quiet", code=1)
        self.assertEqual(result.stdout + result.stderr, "")
        suite = xml.fromstring(self.read("r.xml")).find("testsuite")
        self.assertEqual([suite.get(key) for key in ["name", "tests", "failures", "errors"]], ["x.aptc", "3", "1", "0"])
        self.assertEqual(
            [case.get("name") for case in suite],
            [NAME + " [step]", "twice [rooted-branching-hp]", "twice [rooted-branching-hp] (2)"],
        )
        self.assertEqual(suite[0].get("line"), "2")
        self.assertRegex(suite[0].find("failure").text, "(?s)^expected equivalent under step.*true only on the")

    def test_junit_has_a_class_for_each_model_and_says_what_an_undecided_check_expected(self):
        (self.folder / "v1.2").mkdir()
        paths = [self.write(path, MODEL) for path in ["./v1.2/a.b.aptc", "v1.2/a_b.aptc", "x.aptc"]]
        self.causeq("check", *paths, "--junit", "r.xml", "--max-states", "1", "--no-reduction", code=1)
        cases = list(xml.fromstring(self.read("r.xml")).iter("testcase"))
        self.assertEqual({case.get("classname") for case in cases}, {"v1_2.a_b", "x"})
        self.assertEqual(len({(case.get("classname"), case.get("name")) for case in cases}), 9)
        self.assertRegex(cases[1].find("error").text, "^expected equivalent under [a-z-]+, .* undecided")

    def test_the_job_summary_has_every_failure_as_text(self):
        self.write("x.aptc", LETTERS + "".join(f'check "```` <b>{i}": a ~ b;\n' for i in range(12)))
        actions = {"GITHUB_ACTIONS": "true", "GITHUB_STEP_SUMMARY": self.write("summary.md", "before\n")}
        self.causeq("check", "x.aptc", code=1, env=actions)
        self.causeq("explore", "m.aptc:a", env=actions)
        self.causeq("check", "missing.aptc", code=2, env=actions)
        summary = self.read("summary.md")
        self.assertRegex(summary, "(?s)^before\n### causeq: [^\n]*12 failed\n.*### causeq: 1 error\n.*missing.aptc")
        blocks = re.findall(r"(?s)\n`````text\nexpected equivalent.*?: ```` <b>(\d+)\n.*?\n`````\n", summary)
        self.assertEqual(blocks, [str(i) for i in range(12)])

    def test_the_job_summary_keeps_to_its_limit_and_fails_no_command(self):
        self.write("x.aptc", LETTERS + 'check "no": a ~ b;\n' * 50)
        self.causeq("check", "x.aptc", code=1, env={"GITHUB_STEP_SUMMARY": self.write("s.md", "x" * (2**20 - 2000))})
        self.assertLessEqual((self.folder / "s.md").stat().st_size, 2**20)
        self.assertRegex(self.read("s.md")[-2000:], r"(?s)50 failed.*expected equivalent.*no room for 4\d more")
        result = self.causeq("compare", "m.aptc:a", "m.aptc:a", env={"GITHUB_STEP_SUMMARY": "missing/s.md"})
        self.assertIn("missing/s.md: warning: cannot write", result.stderr)

    def test_bad_input_replaces_an_old_report(self):
        self.write("r.xml", "old")
        self.refusal("check", self.write("x.aptc", "act"), "--junit", "r.xml")
        self.assertEqual(xml.fromstring(self.read("r.xml")).get("errors"), "1")

    def test_annotations_only_in_github_actions_and_never_inside_json(self):
        self.write("x.aptc", MODEL)
        actions = {"GITHUB_ACTIONS": "true"}
        expected = "::error file=x.aptc,line=2,title=<a & 'b'>%2C 100%25%3A ]]>::expected equivalent under step"
        self.assertNotIn("::error", self.causeq("check", "x.aptc", code=1).stdout)
        self.assertIn("\n" + expected, self.causeq("check", "x.aptc", code=1, env=actions).stdout)
        result = self.causeq("check", "x.aptc", "--json", code=1, env=actions)
        parse_report(result.stdout)
        self.assertTrue(result.stderr.startswith(expected))
        self.write("x.aptc", "proc P = Q;")
        self.assertIn("::error file=x.aptc,line=1,col=10,", self.causeq("check", "x.aptc", code=2, env=actions).stdout)

    def test_no_text_of_a_user_is_a_workflow_command(self):
        graph = ROOT / "test/faults/files/gh_label.aut"
        legacy = self.write("legacy.aut", 'des (0,1,2)\n(0,"x ##[error]y",1)\n')
        model = self.write("\u2003::warning::.aptc", LETTERS + 'check "##[error]": a ~ b;')
        actions = {"GITHUB_ACTIONS": "true"}
        for code, *arguments in [
            (1, "holds", graph, "deadlock-free"),
            (1, "holds", legacy, "deadlock-free", "--trace"),
            (1, "check", model),
            (1, "check", model, "--junit", "-"),
            (1, "check", model, "--html", "/dev/stderr"),
            (2, "check", "::error::missing.aptc"),
            (2, "explore", legacy, "-o", "-"),
            (0, "simulate", legacy),
        ]:
            with self.subTest(arguments):
                result = self.causeq(*arguments, code=code, env=actions)
                for line in (result.stdout + result.stderr).splitlines():
                    self.assertNotIn("##[", line)
                    self.assertNotRegex(line, r"^\s*::(?!error (file=[^:]*,)?title=)")
        result = self.causeq("check", model, "--json", code=1, env=actions)
        self.assertNotIn("##[", result.stdout)
        self.assertEqual(parse_report(result.stdout)["checks"][0]["name"], "##[error]")
        self.causeq("explore", legacy, "-o", "copy.aut", env=actions)
        self.assertEqual(self.read("copy.aut"), self.read(legacy))

    def test_two_results_cannot_share_standard_output(self):
        self.assertIn("standard output", self.report("explore", "m.aptc:a", "-o", "-", code=2)["errors"][0]["message"])


class Terminal(Case):
    def open_terminal(self):
        ends = pty.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        return ends

    def test_colour_only_on_a_terminal_and_never_with_no_color(self):
        self.assertNotIn("\x1b", self.causeq("compare", "m.aptc:a", "m.aptc:a").stdout)
        for no_color, coloured in [("", True), ("1", False)]:
            screen, terminal = self.open_terminal()
            self.causeq("compare", "m.aptc:a", "m.aptc:a", stdout=terminal, env={"NO_COLOR": no_color})
            self.assertEqual(b"\x1b[" in os.read(screen, 4096), coloured)

    def test_long_work_shows_progress(self):
        screen, terminal = self.open_terminal()
        process = self.start("explore", self.write("x.aptc", ENDLESS) + ":Wide", "--timeout", "60", stderr=terminal)
        self.assertRegex(os.read(screen, 4096), rb"\r.*: [\d,]+ states")
        process.send_signal(signal.SIGINT)
        self.finish(process, 3)

    def test_a_mistake_at_a_terminal_does_not_end_a_simulation(self):
        keyboard, terminal = self.open_terminal()
        os.write(keyboard, b"7\n1\nquit\n")
        result = self.finish(self.start("simulate", "m.aptc:a", stdin=terminal), 0)
        self.assertIn("`7` is neither", result.stderr)
        self.assertIn("terminated", result.stdout)
