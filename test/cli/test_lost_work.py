"""No fault costs another check its verdict, and no output costs a file its content."""
import os
import xml.etree.ElementTree as xml

from support import LETTERS, ROOT, Case, parse_report, verdicts

FAULTY = str(ROOT / "test/faults/files/fault_loses_verdicts.aptc")
GOOD = LETTERS + 'check "good": a ~ a;\ncheck "too": a !~ b;\n'
GRAPH = 'des (0,2,3)\n(0,"a",1)\n(1,"a",2)\n'
REPORTS = ["--json-file", "r.json", "--junit", "r.xml", "--html", "r.html"]


class Faults(Case):
    def test_every_report_keeps_the_checks_around_a_fault(self):
        actions = {"GITHUB_ACTIONS": "true", "GITHUB_STEP_SUMMARY": "summary.md"}
        result = self.causeq("check", FAULTY, *REPORTS, code=2, env=actions)
        self.assertRegex(result.stdout, "(?s)first fails.*FAIL.*third.*ok.*\n1 passed, 1 failed, 1 error\n")
        self.assertRegex(result.stderr, "(?s)out of range.*the check `fault`")
        self.assertRegex(result.stdout, "::error .*the check `fault`.*\n::error .*title=first fails")
        self.assertRegex(self.read("summary.md"), "(?s)1 passed, 1 failed, 1 error.*`fault`.*first fails")

        report = parse_report(self.read("r.json"))
        self.assertEqual([check["name"] for check in report["checks"]], ["first fails", "third"])
        self.assertEqual((verdicts(report), report["passed"]), (["different", "equivalent"], False))
        self.assertEqual([error["check"] for error in report["errors"]], ["fault"])

        cases = xml.fromstring(self.read("r.xml")).iter("testcase")
        outcomes = [(case.get("name").split(" [")[0], [child.tag for child in case]) for case in cases]
        self.assertEqual(outcomes, [("first fails", ["failure"]), ("fault", ["error"]), ("third", [])])
        self.assertRegex(self.read("r.html"), "(?s)the check `fault`.*<h2>first fails</h2>.*<h2>third</h2>")

    def test_a_refused_property_costs_not_even_its_neighbours(self):
        self.write("x.aptc", LETTERS + 'check "three": a satisfies deadlock-free, never({}), never({a});')
        report = self.report("check", "x.aptc", code=2)
        self.assertEqual(verdicts(report), ["holds", "fails"])
        [error] = report["errors"]
        self.assertEqual((error["check"], error["relations"], error["line"]), ("three", ["never({})"], 2))

    def test_a_term_with_a_fault_has_it_in_each_check(self):
        model = 'act v(0..1); proc P(i: 0..1) = v(i) . P(i + 1); check "a": P(0) ~ v(0) . v(1);'
        self.write("x.aptc", model + 'check "b": P(0) satisfies error-free; check "c": P(0) satisfies deadlock-free;')
        report = self.report("check", "x.aptc", code=2)
        self.assertEqual(([error["check"] for error in report["errors"]], verdicts(report)), (["a", "c"], ["fails"]))

    def test_a_bad_file_among_good_ones(self):
        (self.folder / "empty").mkdir()
        self.write("good.aptc", GOOD)
        for bad in [self.write("bad.aptc", "const K = 1; act"), "missing.aptc", self.write("g.aut", GRAPH), "empty"]:
            with self.subTest(bad):
                result = self.causeq("check", bad, "good.aptc", "-DK=2", *REPORTS, code=2)
                self.assertIn("2 passed, 1 error", result.stdout)
                self.assertEqual(result.stderr.count("error:"), 1)
                report = parse_report(self.read("r.json"))
                self.assertEqual(([error["file"] for error in report["errors"]], len(report["checks"])), ([bad], 2))
                self.assertEqual(xml.fromstring(self.read("r.xml")).get("tests"), "3")

    def test_a_report_that_cannot_be_written(self):
        self.write("good.aptc", GOOD)
        for path in ["/dev/full", "missing/r.html"]:
            report = self.report("check", "good.aptc", "--html", path, "--junit", "r.xml", code=2)
            self.assertEqual((verdicts(report), report["errors"][0]["file"]), (["equivalent", "different"], path))
            self.assertIn('name="too', self.read("r.xml"))
            self.assertTrue(self.report("holds", "m.aptc:a", "deadlock-free", "--html", path, code=2)["holds"])

    def test_text_that_cannot_be_written(self):
        with open("/dev/full", "w") as full:
            result = self.causeq("check", self.write("good.aptc", GOOD), *REPORTS, code=2, stdout=full)
        self.assertEqual(result.stderr.count("cannot write to standard output"), 1)
        report = parse_report(self.read("r.json"))
        self.assertEqual((len(report["checks"]), len(report["errors"])), (2, 1))


class Clashes(Case):
    def contents(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def assert_refused(self, complaint, *arguments, **options):
        before = self.contents()
        self.assertIn(complaint, self.refusal(*arguments, **options))
        self.assertEqual(self.contents(), before)

    def test_no_output_replaces_an_input(self):
        self.write("top.aptc", 'import "m.aptc"; import "one"; import "two"; proc P = a; check "x": P ~ a;')
        for name, content in {"one": "", "two": "", "g.aut": GRAPH, "graph": GRAPH, "good.aptc": GOOD}.items():
            self.write(name, content)
        (self.folder / "soft.aut").symlink_to("g.aut")
        os.link(self.folder / "g.aut", self.folder / "hard.aut")
        os.link(self.folder / "good.aptc", self.folder / "twin")
        for arguments in [
            ["reduce", "top.aptc:P", "-e", "s", "-o", "m.aptc"],
            *(["reduce", "g.aut", "-e", "s", "-o", name] for name in ["g.aut", "./g.aut", "soft.aut", "hard.aut"]),
            ["compare", "g.aut", "graph", "--html", "graph"],
            ["holds", "graph", "deadlock-free", "--json-file", self.folder / "graph"],
            ["check", "good.aptc", "top.aptc", "--junit", "one", "--html", "two"],
            ["check", ".", "--junit", "twin"],
        ]:
            with self.subTest(arguments):
                self.assert_refused("would replace the input", *arguments)

    def test_standard_input_may_be_a_file(self):
        for content, *arguments in [(GRAPH, "explore", "-", "-o"), ("true", "holds", "m.aptc:a", "-", "--json-file")]:
            with open(self.folder / self.write("input", content)) as source:
                result = self.start(*arguments, "input", stdin=source)
                self.assertIn("would replace the input", self.finish(result, 2, None).stderr)
            self.assertEqual(self.read("input"), content)

    def test_no_two_outputs_are_one_file(self):
        (self.folder / "link").symlink_to("x")
        for exists in [False, True]:
            if exists:
                self.write("x", "old")
            for other in ["x", "./x", "link"]:
                self.assert_refused("two results", "check", "shop.aptc", "--junit", "x", "--html", other)
                self.assert_refused("two results", "explore", "m.aptc:a", "-o", "x", "--json-file", other)
        with open(self.folder / "x", "a") as log:
            self.assert_refused("goes to this file too", "check", "shop.aptc", "--junit", "x", stdout=log)
        self.causeq("compare", "m.aptc:a", "m.aptc:a", "--junit", "/dev/null", "--html", "/dev/null")


class ClosedStreams(Case):
    def without(self, descriptor, *arguments, code):
        return self.causeq(*arguments, code=code, preexec_fn=lambda: os.close(descriptor))

    def test_text_does_not_land_in_a_report(self):
        result = self.without(1, "check", self.write("good.aptc", GOOD), "--json-file", "r.json", code=2)
        self.assertIn("cannot write to standard output", result.stderr)
        self.assertEqual(len(parse_report(self.read("r.json"))["checks"]), 2)
        self.without(1, "explore", "m.aptc:a", "-o", "/dev/stdout", "-q", code=2)

    def test_a_warning_does_not_land_in_a_report(self):
        self.without(2, "compare", "m.aptc:a", "m.aptc:a", "--hide", "nothing", "--json-file", "r.json", code=0)
        self.assertEqual(len(parse_report(self.read("r.json"))["warnings"]), 1)

    def test_a_report_is_not_read_as_input(self):
        result = self.without(0, "explore", "-", "--json-file", self.write("r.json", GRAPH), code=2)
        self.assertIn("-: error: cannot read", result.stderr)


class Folders(Case):
    def setUp(self):
        super().setUp()
        for name in ["models", "elsewhere"]:
            (self.folder / name).mkdir()
            self.write(f"{name}/a.aptc", LETTERS + f'check "{name}": a ~ a;')

    def link(self, name, target):
        (self.folder / "models" / name).symlink_to(target)

    def test_linked_folders_are_followed_and_each_model_is_checked_once(self):
        for name, target in [("far", "../elsewhere"), ("far2", "../elsewhere"), ("loop", "."), ("b.aptc", "a.aptc")]:
            self.link(name, target)
        (self.folder / "elsewhere/back").symlink_to("../models")
        report = self.report("check", "models", "elsewhere/a.aptc")
        self.assertEqual([check["file"] for check in report["checks"]], ["models/a.aptc", "models/far/a.aptc"])

    def test_a_link_that_leads_nowhere_is_named(self):
        self.link("far", "../gone")
        self.assertEqual([warning["file"] for warning in self.report("check", "models")["warnings"]], ["models/far"])

    def test_what_editors_leave_is_passed_over(self):
        self.link(".#a.aptc", "someone@host.1234")
        self.write("models/._a.aptc", b"\0\5\26\7\0\2\0\0Mac OS X")
        result = self.causeq("check", "models")
        self.assertEqual((result.stdout.splitlines()[-1], result.stderr), ("1 passed", ""))
