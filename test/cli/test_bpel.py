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
