"""WS-BPEL as an operand, as an import, and through `convert`."""
from support import ROOT, Case, verdicts

ORDER = """\
<?xml version="1.0" encoding="UTF-8"?>
<process name="Order" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
  <flow>
    <links><link name="ordered"/></links>
    <receive partnerLink="client" operation="order"><sources><source linkName="ordered"/></sources></receive>
    <invoke partnerLink="depot" operation="ship"><targets><target linkName="ordered"/></targets></invoke>
    <invoke partnerLink="log" operation="note"/>
  </flow>
</process>
"""
EVENTS = "act receive_client_order, invoke_depot_ship, invoke_log_note;\n"
FIRST = "spec.aptc:receive_client_order . invoke_depot_ship"
SPEC = FIRST + " || invoke_log_note"
FAULTS = ROOT / "test/faults/bpel"
PAID, UNPAID = FAULTS / "ship_if_paid.bpel", FAULTS / "ship_if_unpaid.bpel"


class Bpel(Case):
    def setUp(self):
        super().setUp()
        self.write("order.bpel", ORDER)
        self.write("spec.aptc", EVENTS)

    def test_it_is_an_operand_of_every_command(self):
        self.assertIn("order.bpel ~ spec.aptc:", self.causeq("compare", "order.bpel", SPEC).stdout)
        self.assertIn("finest that hold: rooted-divbranching-hhp", self.causeq("spectrum", "order.bpel", SPEC).stdout)
        self.assertEqual(self.report("explore", "order.bpel")["states"], 11)
        self.assertEqual(self.report("reduce", "order.bpel", "-e", "branching-interleaving")["states"], 7)
        self.causeq("holds", "order.bpel", "<<invoke_depot_ship>>true", code=1)
        self.assertIn("Order, line 7", self.causeq("simulate", "order.bpel", stdin="quit\n").stdout)
        self.assertIn("`import`", self.refusal("check", "order.bpel"))

    def test_refinement_and_properties(self):
        self.causeq("refines", "order.bpel", SPEC, "-e", "weak-pomset-trace")
        self.causeq("holds", "order.bpel", "causes(client, depot)")
        self.causeq("holds", "order.bpel", "causes(client, log)", code=1)
        text = self.causeq("holds", "order.bpel:block(depot, Order)", "deadlock-free", code=1).stdout
        self.assertIn("Order (line 6) is ready for invoke_depot_ship", text)

    def test_options_and_terms(self):
        self.causeq("compare", "order.bpel", SPEC, "--open")
        self.causeq("compare", "order.bpel", "spec.aptc:invoke_log_note", "--hide", "client,depot", "-e", "bhp")
        self.causeq("compare", "order.bpel:show(log, Order)", "order.bpel:invoke_log_note", "-e", "bhp")
        self.assertIn("needs the causal semantics", self.refusal("explore", "order.bpel", "--semantics", "lockstep"))

    def test_convert_writes_the_same_system_as_a_model_to_extend(self):
        self.assertEqual(self.causeq("convert", "order.bpel", "-o", "order.aptc").stdout, "")
        self.assertEqual(self.read("order.aptc"), self.causeq("convert", "order.bpel").stdout)
        self.assertRegex(self.read("order.aptc"), r"\n +invoke_depot_ship +// line 6: invoke\n")
        self.causeq("compare", "order.bpel", "order.aptc:Order", "-e", "hhp")
        self.write("order.aptc", self.read("order.aptc") + f'check "mine": Order ~ {SPEC.partition(":")[2]};')
        self.causeq("check", "order.aptc")

    def test_convert_refuses_and_writes_nothing(self):
        self.write("bad.bpel", ORDER.replace("<flow>", "<eventHandlers/><flow>"))
        before = self.files()
        self.assertIn("ends in `.bpel`", self.refusal("convert", "spec.aptc", "-o", "out.aptc"))
        self.assertIn("not as .aut", self.refusal("convert", "order.bpel", "-o", "out.aut"))
        self.assertIn("replace the input", self.refusal("convert", "order.bpel", "-o", "order.bpel", "--format=aptc"))
        [error] = self.report("convert", "bad.bpel", "-o", "out.aptc", code=2)["errors"]
        self.assertEqual((error["file"], error["line"], error["column"]), ("bad.bpel", 3, 3))
        self.assertEqual(self.files(), before)

    def test_diagnoses_point_into_the_file_however_it_is_saved(self):
        for encoding, line_end in [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]:
            self.write("order.bpel", ORDER.replace("UTF-8", encoding[:6]).replace("\n", line_end).encode(encoding))
            text = self.causeq("compare", "order.bpel:block({depot, log}, Order)", FIRST, "--trace", code=1).stdout
            self.assertRegex(text, r"receive_client_order +Order, line 5\n")
            self.assertIn("Order (line 6) is ready for invoke_depot_ship", text)

    def test_a_declared_encoding_is_honoured(self):
        self.write("order.bpel", ORDER.replace("UTF-8", "KOI8-R").replace('"note"', '"учёт"').encode("koi8-r"))
        self.causeq("holds", "order.bpel", "<<invoke_log_учёт>>true")

    def test_a_model_can_import_several_processes_with_links(self):
        self.write("other.bpel", ORDER.replace('"Order"', '"Other"').replace('operation="', 'operation="re'))
        imports = 'import "order.bpel"; import "other.bpel";\n'
        claim = "show({Order_log, Other_depot}, Order || Other) ~ invoke_log_note || invoke_depot_reship by bhp;"
        self.write("both.aptc", f'{imports}check "both": {claim}')
        self.causeq("check", "both.aptc")
        self.write("clash.aptc", imports + "act invoke_log_note;")
        self.assertIn("order.bpel:7:5: error", self.refusal("check", "clash.aptc"))

    def test_the_processes_of_the_book_against_its_actors(self):
        for model, expected in [("user_agent", "=xxx"), ("book_store", "=xxxx="), ("sale", "x=")]:
            report = self.report("check", ROOT / f"models/bpel/{model}.aptc", "-e", "branching-hp")
            self.assertEqual(verdicts(report), [{"=": "equivalent", "x": "different"}[mark] for mark in expected])


class Conditions(Case):
    def test_the_inputs_that_free_conditions_get_wrong(self):
        self.write("copy.bpel", PAID.read_text())
        for code, if_free, command, name, *rest in [
            (3, 0, "compare", "ship_if_paid", UNPAID),
            (0, 0, "compare", "ship_if_paid", PAID),
            (0, 0, "compare", "ship_if_paid", "copy.bpel"),
            (1, 0, "refines", "always_ships", FAULTS / "never_ships.bpel"),
            (3, 0, "refines", "always_ships", PAID),
            (1, 0, "holds", "endless", "reaches({invoke_s_ship})"),
            (0, 1, "holds", "xor_links", "reaches({reply_client_buy})"),
            (0, 1, "holds", "xor_links", "exclusive({invoke_s_review, invoke_s_accept})"),
            (0, 1, "holds", "counted", "divergence-free"),
            (3, 0, "holds", "ship_if_paid", "<<receive_client_buy>><<invoke_s_ship>>true"),
            (0, 0, "holds", "always_ships", "never({joinFailure})"),
            (0, 0, "holds", "dpe", "causes({receive_s_a}, {invoke_s_c})"),
        ]:
            self.causeq(command, FAULTS / f"{name}.bpel", *rest, code=code)
            self.causeq(command, FAULTS / f"{name}.bpel", *rest, "--free-conditions", code=if_free)

    def test_a_step_of_a_graph_needs_concurrent_events_however_the_conditions_come_out(self):
        self.write("step.aut", 'des (0,2,3)\n(0,"receive_c_go",1)\n(1,"receive_c_a|receive_c_b",2)\n')
        self.write("row.aut", 'des (0,3,4)\n(0,"receive_c_go",1)\n(1,"receive_c_a",2)\n(2,"receive_c_b",3)\n')
        for relation in ("weak-trace", "weak-simulation"):
            self.causeq("refines", "step.aut", FAULTS / "flow_or_pick.bpel", "-e", relation, code=3)
            self.causeq("refines", "row.aut", FAULTS / "flow_or_pick.bpel", "-e", relation)

    def test_the_inputs_that_are_refused(self):
        for name, cause in [
            ("fifo", "`messageExchange`"),
            ("filo", "`messageExchange`"),
            ("twice", "`messageExchange`"),
            ("shadowed", "the partner link of `invoke_s_ship` is declared in a scope"),
            ("negative_counter", "`-1`"),
            ("before_start", "before the instance exists"),
        ]:
            for options in [[], ["--free-conditions"]]:
                result = self.causeq("compare", FAULTS / f"{name}.bpel", FAULTS / "always_ships.bpel", *options, code=2)
                self.assertIn(cause, result.stderr)
        self.write("copy.bpel", (FAULTS / "shadowed.bpel").read_text())
        self.causeq("compare", FAULTS / "shadowed.bpel", "copy.bpel")

    def test_faults_of_two_files_are_one_only_in_one_namespace(self):
        for name, prefix, space in [("a", "x", "urn:a"), ("b", "y", "urn:a"), ("c", "x", "urn:c")]:
            reply = f"<reply partnerLink='p' operation='o' faultName='{prefix}:Full' xmlns:{prefix}='{space}'/>"
            self.write(f"{name}.bpel", f"<process>{reply}</process>")
        self.causeq("compare", "a.bpel", "b.bpel")
        self.assertIn("`urn:c`", self.causeq("compare", "a.bpel", "c.bpel", code=2).stderr)

    def test_an_undecided_verdict_has_its_run_and_its_conditions(self):
        [check] = self.report("holds", PAID, "never({invoke_s_ship})", code=3)["checks"]
        paid = {"file": str(PAID), "line": 4, "condition": "$in.paid", "outcome": True}
        self.assertEqual(check["rests_on"], {"run": ["receive_client_buy", "invoke_s_ship"], "conditions": [paid]})
        self.assertNotIn("witness", check)
        for question in [
            ["compare", PAID, UNPAID],
            ["compare", PAID, UNPAID, "--no-witness"],
            ["holds", PAID, "reaches({invoke_s_ship})"],
            ["holds", PAID, "<<receive_client_buy>>[[invoke_s_ship]]false"],
        ]:
            report = self.report(*question, code=3)
            self.assertRegex(report.get("checks", [report])[0]["reason"], r"receive_client_buy.*`\$in\.paid`")

    def test_a_spectrum_has_only_sure_verdicts(self):
        report = self.report("spectrum", PAID, UNPAID, code=3)
        self.assertEqual((set(verdicts(report)), report["finest"]), ({"undecided"}, []))
        self.write("copy.bpel", PAID.read_text())
        self.assertEqual(self.report("spectrum", PAID, "copy.bpel")["finest"], ["hhp"])

    def test_conditions_are_not_matched_across_a_choice_of_processes(self):
        for name, operation, value in ("A", "m", 1), ("B", "n", 2), ("C", "n", 1), ("D", "m", 2):
            self.write(f"{name}.bpel", f'''<process name="{name}">
                <variables><variable name="x"><from>{value}</from></variable></variables>
                <sequence><receive partnerLink="c" operation="{operation}"/><if><condition>$x = 1</condition>
                <reply partnerLink="c" operation="{operation}"/></if></sequence></process>''')
        self.write("l.aptc", 'import "A.bpel"; import "B.bpel";')
        self.write("r.aptc", 'import "C.bpel"; import "D.bpel";')
        self.causeq("compare", "l.aptc:A + B", "r.aptc:C + D", code=3)

    def test_an_import_can_set_its_conditions_free(self):
        self.write("p.bpel", PAID.read_text())
        check = 'check "c": P ~ receive_client_buy . (tau . invoke_s_ship + tau . invoke_s_cancel);'
        self.write("sure.aptc", 'import "p.bpel";' + check)
        self.write("free.aptc", 'import "p.bpel" with free-conditions; act with, free;' + check)
        self.write("both.aptc", 'import "p.bpel"; import "free.aptc";' + check)
        self.write("model.aptc", 'import "m.aptc" with free-conditions;')
        self.causeq("check", "sure.aptc", code=3)
        self.causeq("check", "sure.aptc", "--free-conditions")
        self.causeq("check", "free.aptc")
        self.assertIn("both with and without", self.refusal("check", "both.aptc"))
        self.assertIn("`.bpel` file", self.refusal("check", "model.aptc"))

    def test_a_property_of_the_model_around_a_process(self):
        self.write("p.bpel", PAID.read_text())
        self.write("w.aptc", """import "p.bpel"; var n: 0..2 = 0;
            proc Count = shadow(invoke_s_ship) . tau{n := 2} + shadow(invoke_s_cancel) . tau{n := 1};""")
        for code, invariant in [(0, "n < 3"), (3, "n < 2"), (1, "n < 1")]:
            self.causeq("holds", "w.aptc:P || Count", f"always({invariant})", code=code)

    def test_join_failure_is_declared_once(self):
        self.write("p.bpel", PAID.read_text())
        self.write("q.bpel", ORDER)
        for own in ["", "act joinFailure;"]:
            claim = 'check "c": P || Order satisfies never({joinFailure});'
            self.write("two.aptc", f'import "p.bpel"; import "q.bpel"; {own} {claim}')
            self.causeq("check", "two.aptc")
