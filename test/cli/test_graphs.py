"""What `explore` and `reduce` write, and that it reads back."""
import re
import subprocess

from support import MAP_REDUCE, SERVICE, Case

DATA = """\
type D = {d1, d2};
act a, b, X0, read(D, -1..1, Bool), tell(Address);
message Ask(Address, D), Done;
mailbox Log, Slot(1..2);
actor Echo(d: D) = Echo(d) ? Ask(Log, d) . Log ! Done;
proc Values = sum(d: D, sum(i: -1..1, read(d, i, i > 0))) . (tell(Log) + tell(Slot(2))) . Values;
proc Mail = create(Echo(d1)) . Echo(d1) ! Ask(Log, d1) . Log ? Done . Mail2;
proc Mail2 = a . Mail2 + b;
proc Spin = tau . Spin + a;
"""


def aut(*labels):
    lines = "".join(f'({i}, "{label}", {i + 1})\n' for i, label in enumerate(labels))
    return f"des (0, {len(labels)}, {len(labels) + 1})\n{lines}"


class Explore(Case):
    def test_counts_are_those_of_the_written_graph(self):
        for view, transitions in [("interleaving", 5), ("step", 6)]:
            report = self.report("explore", "m.aptc:a || b", "--as", view, "-o", "x.aut")
            self.assertEqual((report["states"], report["transitions"]), (5, transitions))
            self.assertRegex(self.read("x.aut"), rf"^des \(0, ?{transitions}, ?5\)")

    def test_a_model_is_equivalent_to_its_export(self):
        self.write("x.aptc", DATA)
        for operand in [SERVICE, MAP_REDUCE + ":Master", "x.aptc:Values", "x.aptc:Mail", "m.aptc:a || b . (c + delta)"]:
            for view in ["interleaving", "step"]:
                with self.subTest((operand, view)):
                    export = self.causeq("explore", operand, "--as", view, "-o", "-")
                    self.assertIn("transitions", export.stderr)
                    self.causeq("compare", "-", operand, "-e", view, "-e", "branching-" + view, stdin=export.stdout)

    def test_hiding_is_the_same_for_a_model_and_its_export_in_either_order(self):
        operands = [MAP_REDUCE + ":Master", "x.aut"]
        self.causeq("explore", operands[0], "-o", "x.aut")
        for pair in [operands, operands[::-1]]:
            result = self.causeq("compare", *pair, "-e", "interleaving", "--hide", "map,Task", "--hide", "Mapped, plam")
            self.assertEqual(
                result.stderr, "causeq: warning: --hide: `plam` matches no action\n  did you mean `plan`?\n"
            )

    def test_an_event_structure_has_direct_causes_and_direct_conflicts(self):
        report = self.report("explore", "m.aptc:a . b . c + d", "--as", "events", "--depth", "2", "-o", "x.dot")
        self.assertEqual((report["events"], report["conflicts"], report["complete"]), (3, 1, False))
        names = dict(re.findall(r'(e\d+) \[label="(\w+)"', self.read("x.dot")))
        edges = re.findall(r"(e\d+) -> (e\d+)(;| \[dir=none)", self.read("x.dot"))
        self.assertEqual([(names[a], names[b]) for a, b, kind in edges if kind == ";"], [("a", "b")])
        self.assertEqual([{names[a], names[b]} for a, b, kind in edges if kind != ";"], [{"a", "d"}])

    def test_graphviz_shows_labels_as_they_are(self):
        self.write("x.aut", aut(r"<b>\N &amp; {x}"))
        for view in ["interleaving", "events"]:
            self.causeq("explore", "x.aut", "--as", view, "-o", "x.dot")
            svg = subprocess.check_output([self.tool("dot"), "-Tsvg", self.folder / "x.dot"], text=True)
            self.assertIn(r">&lt;b&gt;\N &amp;amp; {x}<", svg)

    def test_no_result_depends_on_the_number_of_threads(self):
        def results(threads):
            options = ["-DM=4", "-DN=3", "--no-reduction", "--threads", threads]
            found = [
                self.causeq(*command, *options, "-o", "-").stdout
                for command in [
                    ["explore", MAP_REDUCE + ":Master"],
                    ["explore", SERVICE, "--as", "step", "-DM=2"],
                    ["reduce", MAP_REDUCE + ":Master", "--hide", "Task", "-e", "branching-interleaving"],
                ]
            ]
            report = self.report("spectrum", SERVICE, MAP_REDUCE + ":Service", *options)
            return found + [{**check, "seconds": 0} for check in report["checks"]]

        alone = results("1")
        self.assertTrue(alone == results("2") == results("8"))


class LinearSpecification(Case):
    def reads_back(self, operand, relation, *options):
        self.causeq("reduce", operand, "-e", relation, "-o", "out.aptc", *options)
        start = re.match(r"// (\S+) is equivalent", self.read("out.aptc"))[1]
        self.causeq("compare", f"out.aptc:{start}", operand, "-e", relation, *options)
        return self.read("out.aptc")

    def test_says_what_map_reduce_does(self):
        self.assertIn(
            "act request, response;\n\nproc X0 = request . X1;\nproc X1 = response . X0;\n",
            self.reads_back(SERVICE, "rooted-branching-step"),
        )

    def test_reads_back_and_is_equivalent(self):
        self.write("x.aptc", DATA)
        terms = ["eps", "delta", "a + eps", "a . delta + b", "tau . a + b", "X0 . a", "Values", "Mail", "Spin"]
        for term in terms:
            for relation in ["interleaving", "rooted-divbranching-interleaving", "weak-interleaving"]:
                with self.subTest((term, relation)):
                    self.reads_back("x.aptc:" + term, relation)
        self.assertIn("--open", self.reads_back("x.aptc:Echo(d2)", "interleaving", "--open"))

    def test_steps_are_written_in_lockstep(self):
        for relation in ["step", "rooted-branching-step"]:
            self.assertIn("semantics lockstep;", self.reads_back("m.aptc:(a || b . tau || b) . c", relation))
        self.reads_back(self.write("x.aut", aut("put(1)|get(x, -2)", "Terminate")), "step")

    def test_refuses_mail_with_one_end_hidden(self):
        self.write("x.aptc", "message M; mailbox A; proc P = hide({M}, A!M) . A?M; proc Q = A!M . hide({M}, A?M) . Q;")
        for operand in ["x.aptc:P", "x.aptc:Q"]:
            self.assertIn("do not pair up", self.refusal("reduce", operand, "-e", "interleaving", "-o", "out.aptc"))

    def test_refuses_what_the_language_cannot_say(self):
        for labels in [
            ["OUT !PAIR (1, 2) !OK"],
            ["a(007)"],
            ["a(1,2)"],
            ["a", "a(1)"],
            ["a(1)", "a(x)"],
            ["a(a)"],
            ["delta"],
            ["a\u00a0"],
            ["Terminate", "a"],
            ["A!M|b"],
            ["a; act b"],
        ]:
            with self.subTest(labels):
                self.write("x.aut", aut(*labels))
                self.assertIn("cannot write a linear", self.refusal("reduce", "x.aut", "-e", "step", "-o", "out.aptc"))
                self.assertNotIn("out.aptc", self.files())
