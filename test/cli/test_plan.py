"""--method, and the attempts of a check."""
from support import ROOT, Case

POOL = str(ROOT / "benchmarks/workloads/sharing/pool.aptc")
TWICE = "act a, b;\nproc Twice = a . b + a . b . tau;\ncheck \"same\": Twice ~ a . b by branching-hp;\n"


class Methods(Case):
    def test_a_method_alone_gives_its_verdict_or_its_reason(self):
        self.write("twice.aptc", TWICE)
        check = self.report("check", "twice.aptc", "--method", "exact")["checks"][0]
        self.assertEqual(check["method"], "no-concurrency")
        check = self.report("check", "twice.aptc", "--method", "one-order", code=3)["checks"][0]
        self.assertRegex(check["reason"], "^one-order gave up: on the left at line 2, `a` has no partner of its own")
        self.assertEqual([(each["method"], each["outcome"], each["side"], each["line"]) for each in check["attempts"]],
                         [("one-order", "gave-up", "left", 2)])

    def test_a_stage_names_the_exact_engine_and_a_typo_is_refused(self):
        report = self.report("compare", "m.aptc:a", "m.aptc:a", "--method", "history-graphs", "--stats")
        self.assertEqual([each["method"] for each in report["checks"][0]["attempts"]], ["exact"])
        refusal = self.refusal("compare", "m.aptc:a", "m.aptc:a", "--method", "one_order")
        self.assertIn("did you mean `one-order`", refusal)

    def test_a_method_that_does_not_apply_is_undecided(self):
        check = self.report("holds", "m.aptc:a", "deadlock-free", "--method", "one-order", code=3)["checks"][0]
        self.assertIn("does not apply", check["reason"])

    def test_attempts_are_shown_on_request_and_are_the_same_for_any_number_of_threads(self):
        arguments = "check", POOL, "-D", "N=9", "--only", "a worker links its jobs"
        self.assertNotIn("attempts", self.report(*arguments)["checks"][0])
        one, three = (self.report(*arguments, "--stats", "--threads", n)["checks"][0]["attempts"] for n in "13")
        self.assertEqual(one, three)
        self.assertEqual([each["outcome"] for each in one].count("refuted"), 1)
        self.assertRegex(self.causeq(*arguments, "--stats").stdout, r"methods:\n +exact \(\d+% of the work\)")
