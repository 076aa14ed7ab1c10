"""What the reports say of the proof checker."""
from support import ROOT, Case

LARGE = "act a(1..17); proc All = par(i: 1..17, a(i));\n"


class Certified(Case):
    def test_each_yes_of_the_models_and_the_conformance_files_is_certified(self):
        checks = self.report("check", ROOT / "models", ROOT / "test/conformance")["checks"]
        yes = [check for check in checks if check["verdict"] in ("equivalent", "holds")]
        self.assertGreater(len(yes), 1000)
        self.assertEqual([check["name"] for check in yes if not check["certified"]], [])
        self.assertEqual(sum("certified" in check for check in checks), len(yes))

    def test_every_report_says_it(self):
        self.write("x.aptc", LARGE)
        small = self.causeq("compare", "m.aptc:a", "m.aptc:a + a", "--html", "r.html")
        self.assertRegex(small.stdout, r"by no-concurrency, certified")
        self.assertIn("by no-concurrency, certified", self.read("r.html"))
        large = self.causeq("compare", "x.aptc:All", "x.aptc:All + All", "-e", "interleaving", "--method", "exact")
        self.assertIn("by state-graphs, not certified", large.stdout)

    def test_on_request_a_yes_is_certified_or_not_given(self):
        self.write("x.aptc", LARGE)
        report = self.report("holds", "x.aptc:All", "error-free", "--no-reduction", "--certify")
        self.assertTrue(report["checks"][0]["certified"])
        by_a_game = ("holds", ROOT / "test/faults/bpel/counted.bpel", "divergence-free")
        self.assertFalse(self.report(*by_a_game)["checks"][0]["certified"])
        self.assertIn("leave out --certify", self.report(*by_a_game, "--certify", code=3)["checks"][0]["reason"])

    def test_each_direction_against_a_side_that_moves_in_steps(self):
        self.write("g.aut", 'des (0,5,4)\n(0,"a|b",3)\n(0,"a",1)\n(0,"b",2)\n(1,"b",3)\n(2,"a",3)\n')
        report = self.report("compare", "g.aut", "m.aptc:(a || b) . delta", "-e", "step-trace", "--certify")
        self.assertTrue(report["checks"][0]["certified"])

    def test_a_formula_sees_the_writes_that_decide_which_moves_a_thread_has(self):
        self.write("x.aptc", "act a, b, out(0..2); var x: 0..2 = 0; proc Set = tau{x := 1} + tau{x := 2};")
        sides = ("x.aptc:(a + out(x)) || Set", "x.aptc:(a . b + out(x)) || Set")
        for method in ("probe", "small-instances", "random-runs"):
            self.report("compare", *sides, "--method", method, code=1)

    def test_a_finite_part_of_an_endless_system_is_enough(self):
        self.write("x.aptc", "act a, b; message M; mailbox Box; proc Flood = a . Box ! M . Flood;")
        for command in [["refines", "x.aptc:a . a . delta", "x.aptc:hide({M}, Flood)"],
                        ["holds", "x.aptc:b . Flood", "reaches({b})"]]:
            self.assertTrue(self.report(*command, "--certify")["checks"][0]["certified"])
