"""Systems that are far too wide to explore. The state limit shows that nothing tries."""
import re

from support import LETTERS, ROOT, Case, verdicts

WIDE = ROOT / "benchmarks/workloads/wide"
LIMIT = ["--max-states", "200000"]

ACCEPT_LOOP = """
type Id = 1..2;
act login(Id), reply(Id);
message Connect(Id), Reply;
mailbox Listener;
actor Client(i: Id) = login(i) . Listener ! Connect(i) . Client(i) ? Reply . reply(i) . Client(i);
proc Accept = sum(i: Id, Listener ? Connect(i) . new(Client(i) ! Reply) . Accept);
proc Session(i: Id) = login(i) . reply(i) . Session(i);
check "x": show({login, reply}, par(i: Id, Client(i)) || Accept) ~ par(i: Id, Session(i));
"""


def methods(report):
    return {check["method"] for check in report["checks"]}


class Wide(Case):
    def test_the_conformance_cases_hold_with_any_crowd(self):
        for size in [1, 2, 3, 4, 5, 6, 100]:
            report = self.report("check", ROOT / "test/conformance/wide.aptc", "-D", f"N={size}", *LIMIT)
            self.assertEqual(len(verdicts(report)), 30)

    def test_the_models_that_once_got_wrong_verdicts_pass(self):
        for path in sorted((ROOT / "test/faults/verdicts").iterdir()):
            with self.subTest(path.name):
                self.assertTrue(self.report("check", path)["passed"])

    def test_one_order_decides_the_workloads(self):
        for name in ["fork_join", "retries", "sessions", "stages"]:
            report = self.report("check", WIDE / f"{name}.aptc", "-D", "N=40", "--method", "one-order", *LIMIT)
            self.assertEqual(methods(report), {"one-order"})

    def test_equal_replies_are_gathered(self):
        self.write("x.aptc", re.sub(r"Finished\(\w+\)", "Finished", (WIDE / "fork_join.aptc").read_text()))
        checks = self.report("check", "x.aptc", "-D", "N=100", *LIMIT)["checks"]
        self.assertEqual({check["method"] for check in checks if check["verdict"] == "equivalent"}, {"gathering"})

    def test_labels_tell_the_causes_of_rivals(self):
        report = self.report("check", WIDE / "diners.aptc", "-D", "N=7", "-e", "bhp", "--method", "label-order")
        self.assertEqual(methods(report), {"label-order"})

    def test_forks_that_are_processes_have_the_structure_of_forks_that_are_mail(self):
        self.assertEqual(methods(self.report("check", WIDE / "diners.aptc", "-D", "N=40", *LIMIT)), {"same-structure"})

    def test_the_subsystem_that_differs_is_named(self):
        command = ["check", WIDE.parent / "sharing/relay.aptc", "-D", "N=8", "-D", "BUG=true", *LIMIT]
        witness = self.report(*command, code=1)["checks"][0]["witness"]
        self.assertEqual(witness["subsystems"]["alike"], 7)
        [pair] = witness["subsystems"]["differing"]
        self.assertEqual([each["actor"] for each in pair["left"]], ["Replicated(8)", "Copier(8, 1)"])
        self.assertIn("one does not: Replicated(8) (line", witness["explanation"])

    def test_the_exact_engine_decides_what_is_left(self):
        self.assertEqual(methods(self.report("check", WIDE / "rivals.aptc", "-e", "hp")), {"history-graphs"})

    def test_a_wide_difference_shows_its_chain(self):
        command = ["check", WIDE / "fork_join.aptc", "-D", "N=200", "--only", "a shared log", "-e", "rbhp", *LIMIT]
        witness = self.report(*command)["checks"][0]["witness"]
        self.assertLess(len(witness["formula"]), 120)
        self.assertRegex(self.causeq(*command).stdout, r"ok\((199|200)\) .*line 15 .*the variable log")
        for term, code in [("Team", 0), ("Logged", 1)]:
            code = code if witness["holds_on"] == "left" else 1 - code
            self.causeq("holds", f"{WIDE}/fork_join.aptc:{term}", witness["formula"], "-D", "N=200", *LIMIT, code=code)

    def test_endless_systems_are_refuted(self):
        self.write("x.aptc", LETTERS + "message M; mailbox Box; proc Flood = c . Box ! M . Flood;")
        report = self.report("compare", "x.aptc:(a || b).Flood", "x.aptc:(a.b + b.a).Flood", "-e", "rbs", code=1)
        self.assertIn("a | b", report["checks"][0]["witness"]["formula"])
        self.write("y.aptc", ACCEPT_LOOP)
        self.assertRegex(self.causeq("check", "y.aptc", code=1).stdout, r"line 7 +through the message Connect")
