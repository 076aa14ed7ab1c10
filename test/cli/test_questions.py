"""Refinements and properties, from the command line to each report."""
import itertools
import os
import random
import shutil
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree

from support import ROOT, Case, verdicts

LOCKS = """\
act work(1..2), log(1..2, Bool), tick;
message Key;
mailbox Lock(1..2);
var busy: 0..2 = 0;
events Work = {work};
proc User(i: 1..2) = Lock(i) ? Key . Lock(3 - i) ? Key . work(i) . Lock(1) ! Key . Lock(2) ! Key;
proc Crossed = hide({Key}, Lock(1) ! Key . Lock(2) ! Key || User(1) || User(2));
proc Racing = par(i: 1..2, tau{busy := busy + 1} . work(i) . log(i, i == 1));
proc Overflow = tick{busy := busy + 1} . Overflow;
proc Spin = hide({tick}, work(1) . Ticks);
proc Ticks = tick . Ticks;
proc Flood = tick . Lock(1) ! Key . Flood;
"""

MUTEX = """<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="idle"><initialMarking><text>2</text></initialMarking></place><place id="inside"/>
<place id="key"><initialMarking><text>%d</text></initialMarking></place>
<transition id="enter"/><transition id="leave"><name><text>go out</text></name></transition>
<arc id="1" source="idle" target="enter"/><arc id="2" source="key" target="enter"/>
<arc id="3" source="enter" target="inside"/><arc id="4" source="inside" target="leave"/>
<arc id="5" source="leave" target="key"/></page></net></pnml>"""


def aut(edges):
    states = 1 + max((state for source, _, target in edges for state in (source, target)), default=0)
    return f"des (0,{len(edges)},{states})\n" + "".join('(%d,"%s",%d)\n' % edge for edge in edges)


class Questions(Case):
    def setUp(self):
        super().setUp()
        self.write("l.aptc", LOCKS)

    def violation(self, operand, text, *options):
        report = self.report("holds", operand, text, *options, code=1)
        (check,) = report["checks"]
        self.assertEqual((report["holds"], check["kind"], check["relation"]), (False, "property", text))
        self.assertEqual((check["expected"], check["verdict"], "right" in check), ("holds", "fails", False))
        return check["witness"]

    def holds(self, operand, text, *options):
        self.assertTrue(self.report("holds", operand, text, *options)["holds"])

    def refinement(self, left, right, relation, *options):
        return self.report("refines", left, right, "-e", relation, *options, code=1)["checks"][0]["witness"]

    def test_each_entry_has_its_kind(self):
        report = self.report("check", str(ROOT / "test/conformance/questions.aptc"))
        found = {(check["kind"], check["verdict"]) for check in report["checks"]}
        both = set(itertools.product(("refinement", "property"), ("holds", "fails")))
        self.assertEqual(found, both | {("equivalence", "equivalent")})

    def test_refines_is_one_direction_and_compare_both(self):
        (check,) = self.report("refines", "m.aptc:a . tau", "m.aptc:a + b")["checks"]
        self.assertEqual((check["relation"], check["verdict"]), ("weak-trace", "holds"))
        (check,) = self.report("compare", "m.aptc:a", "m.aptc:a + b", "-e", "weak-trace", code=1)["checks"]
        self.assertEqual((check["verdict"], check["witness"]["holds_on"]), ("different", "right"))
        self.assertEqual(check["witness"]["left"]["refines"], ["weak-simulation"])

    def test_e_replaces_only_what_it_fits(self):
        self.write("q.aptc", """act a; check "e": a ~ a; check "r": a <= a by failures;
                                check "p": a satisfies error-free;""")
        for option, wanted in ("step", ["step", "failures", "error-free"]), ("trace", ["trace", "trace", "error-free"]):
            checks = self.report("check", "q.aptc", "-e", option)["checks"]
            self.assertEqual([check["relation"] for check in checks], wanted)

    def test_mistakes_are_named(self):
        self.write("q.aptc", 'act a;\ncheck "r": a <= a by hp;\ncheck "p": a satisfies deadlock_free;\n'
                             'check "x": a violates always(1);')
        said = self.refusal("check", "q.aptc")
        for part in ("2:22: error: `hp` is an equivalence", "did you mean `deadlock-free`",
                     "4:30: error: the argument of"):
            self.assertIn(part, said)
        self.assertIn("no refinement", self.refusal("refines", "m.aptc:a", "m.aptc:a", "-e", "hp"))
        self.assertIn("takes a bisimilarity", self.refusal("reduce", "m.aptc:a", "-e", "trace"))
        self.assertIn("<property>:1:8", self.refusal("holds", "m.aptc:a", "never({e})"))
        self.assertIn("did you mean `deadlock-free`", self.refusal("holds", "m.aptc:a", "deadlockfree"))
        self.assertIn("which takes 1..2", self.refusal("holds", "l.aptc:Racing", "never({work(3)})"))

    def test_a_refusal_names_what_is_refused(self):
        witness = self.refinement("m.aptc:a . (tau . b + tau . delta)", "m.aptc:a . (tau . b + tau . c)", "failures")
        self.assertEqual((witness["run"], witness["refused"]), (["a"], ["b", "c"]))
        self.causeq("holds", "m.aptc:a . (tau . b + tau . delta)", witness["formula"])
        self.causeq("holds", "m.aptc:a . (tau . b + tau . c)", witness["formula"], code=1)

    def test_a_divergence_shows_its_loop(self):
        quiet = "l.aptc:work(1) . delta"
        for witness in (self.refinement("l.aptc:Spin", quiet, "failures-divergences", "--no-reduction"),
                        self.violation("l.aptc:Spin", "divergence-free")):
            trace = witness["left"]
            self.assertEqual([event["action"] for event in trace["events"][trace["loop"]:]], ["tick"])
            self.assertIn("It repeats tick (Ticks, line 11)", witness["explanation"])

    def test_a_deadlock_says_who_waits_for_whom(self):
        witness = self.violation("l.aptc:Crossed", "deadlock-free")
        self.assertRegex(witness["explanation"], r"In a circle, User at Lock\(2\) .* User at Lock\(1\) .*the first")
        self.assertEqual(len(witness["left"]["waits"]), 2)

    def test_a_race_shows_both_events(self):
        trace = self.violation("l.aptc:Racing", "exclusive(Work)")["left"]
        self.assertEqual(sorted(trace["events"][i]["label"] for i in trace["culprits"]), ["work(1)", "work(2)"])

    def test_sets_match_what_is_shown(self):
        self.assertEqual(self.violation("l.aptc:Racing", "never({log(_, false)})")["run"], ["work(2)", "log(2, false)"])
        self.holds("l.aptc:Racing", "never({log(2, true)})")
        self.assertIn("`--hide`", self.refusal("holds", "l.aptc:Racing", "never({log})", "--hide", "log"))
        self.assertEqual(self.violation("l.aptc:Flood", "never({Key})")["run"], ["tick", "Lock(1)!Key"])

    def test_an_error_is_a_verdict_for_error_free_alone(self):
        witness = self.violation("l.aptc:Overflow", "error-free")
        self.assertEqual((witness["run"], witness["fault"]["line"]), (["tick", "tick"], 9))
        self.assertIn("after the run: tick, tick", self.refusal("holds", "l.aptc:Overflow", "deadlock-free"))
        self.assertIn("by zero", self.violation("l.aptc:tick . [1 / busy == 1]", "error-free")["fault"]["message"])
        self.write("q.aptc", 'act a, b; fun f(n: 0..1): Bool = f(n); proc P(n: 0..1) = [f(n)] . a;')
        self.assertIn("calls deep", self.refusal("holds", "q.aptc:P(0)", "error-free"))

    def test_each_failure_replays_and_is_pictured(self):
        cases = [("Crossed", "deadlock-free", "stuck:"), ("Overflow", "error-free", "an event fails"),
                 ("Spin", "divergence-free", "tick (hidden)"), ("Racing", "exclusive({work})", "work(2)"),
                 ("Racing", "always(busy < 2)", "run:"), ("Crossed", "reaches({work})", "stuck:"),
                 ("Racing", "causes({work(1)}, {log})", "log(2, false)")]
        for term, text, seen in cases:
            with self.subTest(text):
                reports = ["--json-file", "r.json", "--html", "r.html", "--junit", "r.xml"]
                self.causeq("holds", f"l.aptc:{term}", text, *reports, code=1)
                self.assertIn(seen, self.causeq("simulate", f"l.aptc:{term}", "--replay", "r.json").stdout)
                self.assertIn("Who does what", self.read("r.html"))
                self.assertNotIn("busy < 2", self.read("r.html"))
                failure = ElementTree.fromstring(self.read("r.xml")).find(".//failure")
                self.assertIn(text, failure.get("message"))
                self.assertNotIn("the sides", failure.get("message"))

    def test_endless_systems_are_refuted_or_undecided(self):
        flood = "l.aptc:hide({Key}, Flood)"
        self.assertEqual(self.refinement(flood, "l.aptc:tick . tick . delta", "failures")["run"], ["tick", "tick"])
        for relation in "weak-step-trace", "weak-pomset-trace", "weak-hp-simulation":
            spec = "l.aptc:Ticks || (work(1) . work(2) + work(2) . work(1))"
            self.refinement(flood + " || work(1) || work(2)", spec, relation)
        self.causeq("refines", "l.aptc:tick . tick . delta", flood, "-e", "weak-hp-simulation")
        growth = self.violation("l.aptc:hide({tick, Key}, Flood)", "divergence-free")
        self.assertIn("leaves more behind", growth["explanation"])
        self.holds(flood, "reaches({tick})")
        (check,) = self.report("holds", flood, "deadlock-free", "--max-states", "3000", code=3)["checks"]
        self.assertIn("keeps filling with Key", check["reason"])

    def test_a_thousand_actors(self):
        self.write("w.aptc", "const N = 1000; act go(1..N), done(1..N), all;"
                             "proc P = par(i: 1..N, go(i) . done(i)) . all;")
        for text in "deadlock-free", "reaches({all})", "causes({go(7)}, {done(7), all})":
            self.holds("w.aptc:P", text)
        self.assertEqual(self.violation("w.aptc:P", "never({done(7)})")["run"], ["go(7)", "done(7)"])
        self.assertEqual(len(self.violation("w.aptc:P", "exclusive({done(7), go(8)})")["run"]), 3)
        slower = "w.aptc:par(i: 1..N, go(i) . tau . done(i)) . all"
        self.causeq("refines", "w.aptc:P", slower, "-e", "weak-hp-simulation")

    def test_reduction_is_used_where_it_pays(self):
        models = ROOT / "benchmarks/workloads"
        link = f"{models}/protocols/sliding_window.aptc:Link(W + 1)", "-D", "W=4", "-D", "TOP=16"
        table = f"{models}/philosophers.aptc:block({{lift, lifted, drop, dropped}}, Sages || Forks)", "-D", "N=9"
        for (operand, *options), pays in (link, False), (table, True):
            whole = self.report("explore", operand, *options)["states"]
            (check,) = self.report("holds", operand, "deadlock-free", "--method", "exact", *options)["checks"]
            self.assertEqual(check["left"]["states"] < whole / 10, pays)
        (check,) = self.report("holds", link[0], "deadlock-free", *link[1:], "--max-states", "100000")["checks"]
        self.assertLess(check["left"]["states"], 100000)

    def test_nets(self):
        one, two = self.write("one.pnml", MUTEX % 1), self.write("two.pnml", MUTEX % 2)
        for text in "always(inside <= 1 && inside + key == 1)", "exclusive({enter})", 'causes({enter}, {"go out"})':
            self.holds(one, text)
        self.assertIn("inside = 2", self.violation(two, "always(inside <= 1)")["explanation"])
        self.assertEqual(self.violation(two, "exclusive({enter})")["run"], ["enter", "enter"])
        self.assertEqual(len(self.violation(one, "deadlock-free")["run"]), 4)
        self.causeq("refines", one, two, "-e", "simulation,step-trace")
        self.assertIn("did you mean `inside`", self.refusal("holds", one, "always(insde == 0)"))
        self.assertIn("nearly matches `enter`", self.refusal("holds", one, "never({entr})"))

    def test_nets_with_special_arcs(self):
        special = '<arc id="6" source="inside" target="enter"><type value="inhibitor"/></arc></page>'
        net = self.write("n.pnml", (MUTEX % 2).replace("</page>", special))
        self.holds(net, "always(inside <= 1)")
        self.causeq("compare", net, self.write("one.pnml", MUTEX % 1), "-e", "failures,simulation")
        self.assertIn("use `always` or `never`", self.refusal("holds", net, "exclusive({enter})"))
        self.assertIn("such as weak-simulation", self.refusal("refines", net, net, "-e", "weak-hp-simulation"))

    def test_graphs(self):
        edges = [(0, "put(1,2)", 1), (1, "Terminate", 2), (0, "OUT !1|b", 2), (1, "tau|tau", 1)]
        graph = self.write("g.aut", aut(edges))
        self.assertEqual(self.violation(graph, "deadlock-free")["run"], ["OUT !1|b"])
        self.assertEqual(self.violation(graph, "divergence-free")["run"], ["put(1,2)"])
        self.assertEqual(self.violation(graph, "never({put(_, 2)})")["run"], ["put(1,2)"])
        self.assertEqual(self.violation(graph, "never({Terminate})")["run"], ["put(1,2)", "Terminate"])
        self.violation(graph, 'exclusive({b, "OUT !1"})')
        self.violation(graph, "causes({b}, {OUT})")
        self.violation(graph, "reaches({Terminate})")
        for text in "error-free", "always(1 < 2)", "exclusive({b, put})", "causes({put}, {Terminate})":
            self.holds(graph, text)
        self.assertIn("<property>:1:10", self.refusal("holds", graph, "never({a b})"))

    def test_steps_against_causes(self):
        self.causeq("explore", "m.aptc:a || b", "--as", "step", "-o", "steps.aut")
        self.causeq("compare", "m.aptc:a || b", "steps.aut", "-e", "trace,step-trace,weak-step-trace,failures")
        self.refinement("steps.aut", "m.aptc:a . b + b . a", "step-trace")
        joint = self.write("joint.aut", aut([(0, "a|b", 1), (1, "Terminate", 2)]))
        self.causeq("refines", joint, "m.aptc:a || b", "-e", "trace,weak-simulation")
        self.refinement(joint, "m.aptc:a . b", "trace")
        self.assertEqual(self.refinement("m.aptc:a || b", joint, "trace")["run"], [])
        for relation in "pomset-trace", "failures":
            self.assertIn("step-trace", self.refusal("refines", joint, "m.aptc:a || b", "-e", relation))


class Diagnoses(Case):
    def witness(self, left, right, relation="weak-interleaving"):
        return self.report("compare", left, right, "-e", relation, code=1)["checks"][0]["witness"]

    def test_a_plain_run_is_preferred(self):
        model = str(ROOT / "benchmarks/workloads/protocols/chain_replication.aptc")
        witness = self.witness(model + ":Chain(1, true)", model + ":Spec(1)")
        self.assertEqual(witness["formula"], "<<write(1, 1)>><<read(3)>><<got(3, 1)>><<read(2)>><<got(2, 0)>>true")

    def test_without_one_the_refinements_are_named(self):
        witness = self.witness("m.aptc:a . b + a . c", "m.aptc:a . (b + c)")
        self.assertIn("No sequence of actions tells the sides apart", witness["explanation"])
        self.assertEqual(witness["left"]["refines"], ["weak-simulation"])
        self.assertEqual(witness["right"]["refines"], ["failures", "failures-divergences"])
        text = self.causeq("compare", "m.aptc:a . b + a . c", "m.aptc:a . (b + c)", "--html", "r.html", code=1).stdout
        self.assertIn("left <= right by weak-hp-simulation", text)
        self.assertIn("left &lt;= right by weak-hp-simulation", self.read("r.html"))

    def test_an_unread_request_comes_before_the_mail_that_follows_it(self):
        self.write("h.aptc", """
            act reply(1..2); message Connect(1..2), Query; mailbox Listener, Handler(1..2);
            proc Client(i: 1..2) = Listener ! Connect(i) . Handler(i) ! Query;
            proc Accept = Listener ? Connect(i: 1..2) . Handler(i) ? Query . reply(i) . Handler(i) ? Query . Accept;
            proc System = show({reply}, Client(1) || Client(2) || Accept);""")
        stuck = self.report("holds", "h.aptc:System", "deadlock-free", code=1)["checks"][0]["witness"]["left"]["stuck"]
        self.assertRegex(stuck[0], r"The mailbox of Listener holds Connect\(.\), which nobody")
        self.assertNotIn("one lies in", " ".join(stuck))

    def test_only_what_waits_is_called_stuck(self):
        self.assertIn("it does nothing more", self.witness("m.aptc:a", "m.aptc:delta")["explanation"])
        witness = self.witness("shop.aptc:ship", "shop.aptc:tau . order + tau . Shop ? Order")
        self.assertIn("it can only do order, or get stuck", witness["explanation"])

    def test_a_step_is_not_named_after_values_that_its_process_has_left(self):
        self.write("p.aptc", "act a(0..1), b;"
                             "proc P(n: 0..2) = [n < 2] . sum(d: 0..1, a(d)) . P(n + 1) + [n == 2] . b;")
        trace = self.report("holds", "p.aptc:P(0)", "never({b})", code=1)["checks"][0]["witness"]["left"]
        self.assertEqual([event["origins"][0]["actor"] for event in trace["events"]], ["P", "P", "P(2)"])


@unittest.skipUnless(shutil.which("ltscompare"), "mCRL2 is not on PATH")
class Mcrl2(Case):
    NAMES = {"trace": "trace-ac", "weak-trace": "weak-trace-ac", "simulation": "sim", "failures": "weak-failures",
             "failures-divergences": "failures-divergence"}

    def test_it_gives_the_same_verdicts(self):
        seen = set()
        for seed in range(round(60 * float(os.environ.get("CAUSEQ_SEEDS", 1)))):
            dice = random.Random(seed)
            states = dice.randint(1, 8)

            def edges(count):
                labels = ["tau", "a", "a", "b"]
                return {(dice.randrange(states), dice.choice(labels), dice.randrange(states)) for _ in range(count)}

            left = sorted(edges(2 * states))
            right = sorted({edge for edge in left if dice.random() < 0.95} | edges(dice.randrange(4)))
            files = self.write("left.aut", aut(left)), self.write("right.aut", aut(right))
            command = ["ltscompare", "--quiet", *files]
            theirs = [subprocess.run([*command, "--preorder=" + name], cwd=self.folder, capture_output=True, text=True,
                                     check=True).stdout.strip() == "true" for name in self.NAMES.values()]
            ours = verdicts(self.report("refines", *files, "-e", ",".join(self.NAMES), code=int(not all(theirs))))
            self.assertEqual([verdict == "holds" for verdict in ours], theirs, f"{left} against {right}")
            seen.update(enumerate(theirs))
        self.assertEqual(len(seen), 2 * len(self.NAMES))
