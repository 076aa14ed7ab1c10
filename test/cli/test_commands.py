"""Verdicts, exit codes and usage."""
import shutil
import subprocess

from support import LETTERS, MAP_REDUCE, ROOT, SERVICE, Case, verdicts

MIXED = (
    LETTERS
    + """
check "same": a || b ~ a . b + b . a by interleaving;
check "apart": a || b !~ a . b + b . a by step, hp;
check "wrong": a ~ b;
"""
)


class Check(Case):
    def test_the_library_of_models_passes(self):
        self.assertNotIn("FAIL", self.causeq("check", ROOT / "models").stdout)

    def test_gives_an_entry_for_each_check_and_relation_in_order(self):
        report = self.report("check", self.write("x.aptc", MIXED), code=1)
        self.assertEqual(
            [(c["name"], c["relation"], c["line"], c["passed"]) for c in report["checks"]],
            [
                ("same", "interleaving", 3, True),
                ("apart", "step", 4, True),
                ("apart", "hp", 4, True),
                ("wrong", "rooted-branching-hp", 5, False),
            ],
        )
        self.assertFalse(report["passed"])

    def test_only_picks_checks_and_e_replaces_their_relations(self):
        self.write("x.aptc", MIXED)
        self.causeq("check", "--only", "same", "--only", "apart", "x.aptc")
        report = self.report("check", "-e", "s,interleaving", "x.aptc", "--only", "same", code=1)
        self.assertEqual(verdicts(report), ["different", "equivalent"])

    def test_a_failure_outranks_an_undecided_check(self):
        self.write("x.aptc", LETTERS + 'check "large": a . a . a . a . a . a . a . a ~ a . a . a . a . a . a . a . a;')
        limited = ("--max-states", "5", "--no-reduction")
        self.assertEqual(verdicts(self.report("check", "x.aptc", *limited, code=3)), ["undecided"])
        self.causeq("check", "x.aptc", self.write("y.aptc", MIXED), *limited, code=1)

    def test_terms_are_shared_only_when_they_mean_the_same(self):
        self.write(
            "x.aptc",
            LETTERS
            + """message M; mailbox A;
            check "closed": A ? M ~ delta;
            check open "open": A ? M !~ delta;
            check "comment": a // . b
              . c ~ a . c;
            check "comment": a // . b . c
              ~ a;""",
        )
        self.causeq("check", "x.aptc")

    def test_a_definition_needs_a_constant_in_some_file(self):
        self.write("x.aptc", MIXED)
        self.causeq("check", "x.aptc", MAP_REDUCE, "-DM=1", "--only", "same")
        self.assertIn("no model has a constant `Mm`", self.refusal("check", MAP_REDUCE, "-D", "Mm=1"))

    def test_nothing_to_check_is_an_error(self):
        self.assertIn("no `check` statement", self.refusal("check", "m.aptc"))
        self.assertIn("did you mean `ships`?", self.refusal("check", "shop.aptc", "--only", "ship"))

    def test_the_errors_of_all_files_come_before_any_verdict(self):
        self.write("x.aptc", "act ask;\nproc P =\taks;\n")
        errors = self.causeq("check", MAP_REDUCE, "x.aptc", "missing.aptc", code=2, stderr=subprocess.STDOUT).stdout
        self.assertRegex(
            errors, r"x.aptc:2:10: error: .*\n  2 \| proc P = aks;\n    \|          \^\n  did you mean `ask`"
        )
        self.assertRegex(errors, "(?s)missing.aptc: error:.*serves one request.*3 passed, 2 errors")

    def test_a_fault_found_while_exploring_is_no_verdict(self):
        self.write("x.aptc", MIXED + 'var x: 0..1 = 0; proc P = a{x := x + 1} . P; proc Q = a . Q; check "x": P ~ Q;')
        report = self.report("check", "x.aptc", code=2)
        self.assertNotIn("x", [check["name"] for check in report["checks"]])
        self.assertIn("out of range", report["errors"][0]["message"])

    def test_a_stuck_side_is_explained_and_can_be_traced(self):
        result = self.causeq("check", "shop.aptc", "--trace", code=1)
        self.assertRegex(result.stdout, "Shop.*Payment21.*Payment12")
        self.assertRegex(result.stdout, r"Shop\?Order \(hidden\) +Shop, line 5 +after 3\n")
        self.assertIn("warning", result.stderr)


class Compare(Case):
    def test_the_default_relation_and_several_others(self):
        operands = "m.aptc:a . tau . b", "m.aptc:a . b"
        self.assertEqual(self.report("compare", *operands)["checks"][0]["relation"], "rooted-branching-hp")
        report = self.report("compare", "-e", "hp", *operands, "-e", "weak-step", code=1)
        self.assertEqual(verdicts(report), ["different", "equivalent"])

    def test_the_semantics_can_be_replaced_and_is_named(self):
        operands = "m.aptc:a || b", "m.aptc:(a || b) + a . b", "-e", "step"
        self.assertEqual(self.report("compare", *operands)["checks"][0]["semantics"], "causal")
        self.assertIn("(lockstep)", self.causeq("compare", *operands, "--semantics", "lockstep", code=1).stdout)

    def test_open_bypasses_mailboxes(self):
        operands = "shop.aptc:Shop ? Order", "shop.aptc:delta"
        self.causeq("compare", *operands)
        self.causeq("compare", *operands, "--open", code=1)

    def test_the_report_says_whether_reduction_was_used(self):
        reduced, whole = (
            self.report("compare", SERVICE, MAP_REDUCE + ":Service", *option)["checks"][0]
            for option in ([], ["--no-reduction"])
        )
        self.assertEqual((reduced["reduction"], whole["reduction"]), (True, False))
        self.assertLess(reduced["left"]["states"], whole["left"]["states"])

    def test_a_witness_holds_on_one_side(self):
        sides = {"left": "m.aptc:a . (b + c)", "right": "m.aptc:a . b + a . c"}
        witness = self.report("compare", *sides.values(), code=1)["checks"][0]["witness"]
        for name, operand in sides.items():
            truth = name == witness["holds_on"]
            self.assertEqual(self.report("holds", operand, witness["formula"], code=int(not truth))["holds"], truth)
            self.causeq("holds", operand, "-", stdin=witness["formula"] + "\n", code=int(not truth))
        self.assertIn("error", self.refusal("holds", "m.aptc:a", "<a"))
        self.assertNotIn("witness", self.report("compare", *sides.values(), "--no-witness", code=1)["checks"][0])

    def test_a_spectrum_states_nothing_and_so_cannot_fail(self):
        operands = "m.aptc:a || b", "m.aptc:a . b + b . a"
        report = self.report("spectrum", *operands)
        self.assertEqual((len(report["checks"]), report["finest"]), (30, ["interleaving"]))
        self.assertRegex(self.causeq("spectrum", *operands).stdout, r"\nstrong +equivalent \* +different ")


class Usage(Case):
    def test_mistakes_are_named_in_text_and_in_json(self):
        for arguments, message in [
            ([], "name a command"),
            (["chek"], "did you mean `check`?"),
            (["check"], "FILE is required"),
            (["check", "m.aptc", "--thread", "2"], "did you mean `--threads`?"),
            (["check", "m.aptc", "--threads", "-1"], "--threads takes"),
            (["check", "m.aptc", "--max-states", "99999999999999999999"], "--max-states takes"),
            (["check", "m.aptc", "--max-memory", "4X"], "--max-memory takes"),
            (["check", "m.aptc", "--timeout", "nan"], "--timeout takes"),
            (["check", "m.aptc", "-D", "N"], "NAME=VALUE"),
            (["check", "x.aut"], "causeq compare"),
            (["check", "--junit", "shop.aptc", "m.aptc"], "may not have this ending"),
            (["compare", "m.aptc:a"], "RIGHT is required"),
            (["compare", "m.aptc:a", "m.aptc:a", ".", "b"], "needs quotes"),
            (["compare", "shop.aptc", "m.aptc:a"], "Shop, Client"),
            (["explore", "shop.aptc:Client", "--hide", "pack(1)"], "hide only some arguments"),
            (["check", "m.aptc", "--html", "--quiet"], "--html needs a value"),
            (["check", "m.aptc", "--html", "r", "--junit", "r"], "two results"),
            (["--open", "check", "m.aptc"], "must come first"),
            (["compare", "-", "-"], "only one operand"),
            (["compare", "m.aptc:a", "m.aptc:a", "-e", "branching"], "there is no relation"),
            (["explore", "m.aptc:a", "--depth", "2"], "--as events"),
            (["explore", "m.aptc:a", "-o", "x.png"], "not as .png"),
            (["reduce", "m.aptc:a"], "is required"),
            (["reduce", "m.aptc:a", "-e", "hp"], "step"),
            (["reduce", "m.aptc:a", "-e", "s", "-o", "m.aptc"], "would replace the input"),
        ]:
            with self.subTest(arguments):
                self.assertIn(message, self.refusal(*arguments))
                self.assertTrue(self.report(*arguments, code=2)["errors"])

    def test_help_has_examples_and_version_matches_the_report(self):
        self.assertIn("Examples:\n  causeq reduce", self.causeq("help", "reduce").stdout)
        version = self.report("explore", "m.aptc:a")["version"]
        self.assertEqual(self.causeq("--version").stdout, f"causeq {version}\n")

    def test_paths_may_hold_anything(self):
        for name in ["a b", "c:d", "x.aptc:y", "模型", "-dash"]:
            with self.subTest(name):
                shutil.copy(self.folder / "m.aptc", self.folder / f"{name}.aptc")
                self.causeq("explore", "-o", f"./{name}.aut", "--", f"{name}.aptc:sum(i: 1..2, a)")
                self.causeq("compare", "--", f"{name}.aut", f"{name}.aptc:a")
