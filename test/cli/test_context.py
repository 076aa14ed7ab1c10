"""What a report says beside a verdict: constants, progress, remarks, and the state in which a run ends."""
import xml.etree.ElementTree as xml

from support import MAP_REDUCE, ROOT, Case, parse_report, verdicts

FAULTS = ROOT / "test/faults"
FINAL, STUCK = FAULTS / "files/final.pnml", FAULTS / "files/final_stuck.pnml"
REPORTS = ["--json-file", "r.json", "--junit", "r.xml", "--html", "r.html"]


class Constants(Case):
    def test_every_report_has_the_last_value_given(self):
        result = self.causeq("check", "shop.aptc", "-DN=1", "-DN=3", *REPORTS, code=1)
        self.assertTrue(result.stdout.endswith("1 failed, with N=3\n"))
        self.assertEqual(parse_report(self.read("r.json"))["constants"], {"N": "3"})
        [constant] = xml.fromstring(self.read("r.xml")).iter("property")
        self.assertEqual(constant.attrib, {"name": "N", "value": "3"})
        self.assertIn("<code>N=3</code>", self.read("r.html"))
        self.assertEqual(self.report("explore", "shop.aptc:Client", "-DN=1")["constants"], {"N": "1"})
        self.assertEqual(self.report("explore", "shop.aptc:Client")["constants"], {})


class Progress(Case):
    def test_a_limit_leaves_the_size_so_far(self):
        self.write("chain.aptc", "act a; proc P(i: 0..99) = a . if(i < 99, P(i + 1), delta);")
        for command in [["explore"], ["explore", "--as", "step"], ["reduce", "-e", "interleaving"]]:
            with self.subTest(command):
                result = self.causeq(*command, "chain.aptc:P(0)", "--max-states", "40", "--json-file", "r.json", code=3)
                self.assertIn("got as far as 40 states and 39 transitions", result.stderr)
                explored = parse_report(self.read("r.json"))["explored"]
                self.assertEqual(explored, {"states": 40, "transitions": 39, "phase": "exploring"})

    def test_an_event_structure_counts_events(self):
        report = self.report("explore", MAP_REDUCE + ":Master", "--as", "events", "--max-states", "5", code=3)
        self.assertGreater(report["explored"]["events"], 0)


class FinalMarkings(Case):
    def test_they_count_in_a_property_and_between_two_nets(self):
        self.assertEqual(verdicts(self.report("compare", FINAL, STUCK, code=1)), ["different"])
        self.causeq("holds", FINAL, "deadlock-free")
        self.causeq("holds", "-", "deadlock-free", stdin=FINAL.read_bytes())
        self.causeq("holds", STUCK, "deadlock-free", code=1)

    def test_a_witness_can_be_evaluated(self):
        witness = self.report("compare", FINAL, STUCK, code=1)["checks"][0]["witness"]
        for net, hand in [(FINAL, "left"), (STUCK, "right")]:
            self.causeq("holds", net, witness["formula"], code=0 if witness["holds_on"] == hand else 1)

    def test_they_are_left_aside_if_only_one_side_has_them(self):
        self.causeq("explore", FINAL, "-o", "x.aut")
        self.write("bare.pnml", FINAL.read_text().split("<finalmarkings>")[0] + "</net></pnml>")
        for other in ["x.aut", "bare.pnml", "m.aptc:a . delta"]:
            [check] = self.report("compare", other, FINAL)["checks"]
            self.assertRegex(check["remarks"][0], "^The right side alone declares final markings")
        self.assertIn("left aside", self.causeq("spectrum", FINAL, "bare.pnml").stdout)

    def test_the_last_option_overrules(self):
        self.causeq("holds", FINAL, "deadlock-free", "--final-markings", "--no-final-markings", code=1)
        for arguments in [[STUCK, "--no-final-markings"], ["m.aptc:a", "--no-final-markings", "--final-markings"]]:
            self.assertNotIn("remarks", self.report("compare", FINAL, *arguments)["checks"][0])


class LastStates(Case):
    def test_a_net_shows_its_dead_marking(self):
        result = self.causeq("holds", FAULTS / "files/dead_marking.pnml", "deadlock-free", *REPORTS, code=1)
        for text in [result.stdout, self.read("r.json"), self.read("r.xml"), self.read("r.html")]:
            self.assertIn("ends in the marking o = 2.", text)

    def test_a_graph_shows_the_number_that_its_file_has(self):
        for start, middle, end in [(0, 1, 2), (0, 2, 1), (2, 0, 1), (7, 4000000000, 55)]:
            edges = f'({start},"a",{middle})\n({middle},"b",{end})\n({middle},"c",{start})\n'
            self.write("g.aut", f"des ({start},3,{max(start, middle, end) + 1})\n{edges}")
            witness = self.report("holds", "g.aut", "deadlock-free", "--hide", "a", code=1)["checks"][0]["witness"]
            self.assertEqual(witness["left"]["state"], end)
            self.assertIn(f"ends in state {end}.", witness["explanation"])


class NoEvents(Case):
    def test_the_verdict_says_so(self):
        result = self.causeq("check", FAULTS / "vacuous/dead.aptc", *REPORTS)
        for text in [result.stdout, self.read("r.json"), self.read("r.xml")]:
            self.assertEqual(text.count("has no event at all"), 3)
        self.assertEqual(self.read("r.html").count("has no event at all"), 2)

    def test_only_where_that_explains_the_verdict(self):
        self.assertIn("Both sides have no event", self.causeq("compare", "m.aptc:delta", "m.aptc:delta . a").stdout)
        self.assertNotIn("no event at all", self.causeq("holds", "m.aptc:tau . delta", "never({a})").stdout)
