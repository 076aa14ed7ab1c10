"""Formulas about runs, the observers, coverage and the values in runs, from the command line."""
import json

from support import ROOT, Case, verdicts

FAULTS = ROOT / "test/faults"
DATA = ROOT / "benchmarks/workloads/data"

# The server may take the other client's request for ever.
UNFAIR = """\
type Id = 1..2;
act ask(Id), answer(Id), spare;
message Request(Id), Reply;
var served: Map(Id, Bool) = [i: Id -> false];
actor Client(i: Id) = ask(i) . Server ! Request(i) . self ? Reply . become();
actor Server(; last: 0..2 = 0) =
    self ? Request(i: Id) . answer(i){served[i] := true} . Client(i) ! Reply . become(last = i)
  + self ? Reply . spare . become();
proc Bank = hide({Request, Reply}, Server || par(i: Id, Client(i)));
"""
ANSWERED = "forall(i: Id, leads-to({ask(i)}, {answer(i)}))"


def net(transitions, **tokens):
    places = "".join(f'<place id="{name}"><initialMarking><text>{count}</text></initialMarking></place>'
                     for name, count in tokens.items())
    arcs = "".join(f'<transition id="{name}"/><arc id="{name}1" source="{source}" target="{name}"/>'
                   f'<arc id="{name}2" source="{name}" target="{target}"/>' for name, source, target in transitions)
    return f'<pnml><net id="n" type="ptnet"><page id="g">{places}{arcs}</page></net></pnml>'


class Liveness(Case):
    def setUp(self):
        super().setUp()
        self.write("bank.aptc", UNFAIR)

    def test_the_stated_verdicts_come_out_and_are_certified(self):
        files = [ROOT / "test/conformance/liveness.aptc", FAULTS / "verdicts/liveness.aptc",
                 FAULTS / "language/selective.aptc", FAULTS / "language/broadcast_loop.aptc",
                 FAULTS / "language/family_hint.aptc", *DATA.glob("*_live.aptc")]
        for options in (), ("--no-reduction",):
            self.assertTrue(self.report("check", *files, "--certify", *options)["passed"])

    def test_a_failure_has_a_loop_and_says_who_is_starved(self):
        witness = self.report("holds", "bank.aptc:Bank", ANSWERED, code=1)["checks"][0]["witness"]
        self.assertEqual(witness["ending"], "loops")
        self.assertEqual(sorted(witness["loop"]), ["answer(2)", "ask(2)"])
        self.assertEqual(witness["bindings"], "i = 1")
        self.assertEqual([(each["action"], each["assumption"]) for each in witness["starved"]],
                         [("Server?Request(1)", "delivery")])
        check = self.report("holds", "bank.aptc:Bank", ANSWERED, "--assuming", "delivery")["checks"][0]
        self.assertEqual((check["assuming"], check["certified"]), ("delivery", True))

    def test_the_hint_is_about_the_event_that_the_formula_waits_for(self):
        report = self.report("check", DATA / "allocator_live.aptc", "--only", "weak fairness is too little")
        hints = [each["assumption"] for each in report["checks"][0]["witness"]["starved"]]
        self.assertEqual(hints, ["strong({grant(1, {1})})"])

    def test_runs_show_lines_and_values(self):
        text = self.causeq("holds", "bank.aptc:Bank", "always(!served[2])", "--html", "r.html", code=1).stdout
        self.assertRegex(text, r"answer\(2\) +Server, line 7 +served\[2\] := true")
        self.assertIn("served[2] := true", self.read("r.html"))
        events = self.report("holds", "bank.aptc:Bank", ANSWERED, code=1)["checks"][0]["witness"]["left"]["events"]
        self.assertIn({"Server.last": "2"}, [event.get("changes") for event in events])

    def test_a_replay_steps_through_the_run_and_round_its_loop(self):
        self.causeq("holds", "bank.aptc:Bank", ANSWERED, "--json-file", "r.json", code=1)
        side = json.loads(self.read("r.json"))["checks"][0]["witness"]["left"]
        actions = [event["action"] for event in side["events"]]
        wanted = actions + 2 * actions[side["loop"]:]
        text = self.causeq("simulate", "bank.aptc:Bank", "--replay", "r.json", "--from-start",
                           stdin=f"next {len(wanted)}").stdout
        self.assertEqual([line.split()[1] for line in text.splitlines() if line.startswith("#")], wanted)
        self.assertIn("Server.last := 2", text)
        self.assertIn("--replay", self.causeq("simulate", "bank.aptc:Bank", stdin="next", code=2).stderr)

    def test_a_premise_that_never_happens_is_pointed_out(self):
        check = self.report("holds", "bank.aptc:Bank", "leads-to({spare}, {ask})")["checks"][0]
        self.assertIn("`{spare}` never happens", check["remarks"][0])

    def test_sets_that_match_nothing_are_errors(self):
        self.assertIn("an assumption for", self.refusal("holds", "bank.aptc:Bank", ANSWERED, "--assuming",
                                                        "strong({Request})"))
        self.assertIn("makes `Reply` silent", self.refusal("holds", "bank.aptc:Bank", "eventually({Reply})"))
        self.assertIn("empty", self.refusal("holds", "bank.aptc:Bank", "eventually({})"))
        self.assertIn("delivery", self.refusal("holds", "bank.aptc:Bank", ANSWERED, "--assuming", "delivry"))

    def test_two_threads_in_one_actor_are_an_error(self):
        self.write("t.aptc", """act a, b, c; var x: Bool = true;
            actor C(; n: 0..2 = 0) = if(n == 0, a . [x] . become(n = 1) || b . [x] . become(n = 2), c . delta);""")
        self.assertIn("two threads", self.refusal("holds", "t.aptc:C", "ends(C.n == 2)"))

    def test_nets_and_graphs_have_formulas(self):
        self.write("n.pnml", net([("spin", "p", "p"), ("leave", "p", "q")], p=1, q=0))
        self.causeq("holds", "n.pnml", "eventually(q == 1)", code=1)
        self.causeq("holds", "n.pnml", "eventually(q == 1)", "--assuming", "weak({leave})", "--certify")
        self.causeq("holds", "n.pnml", "ends(q == 1 && p == 0)", "--certify")
        self.assertIn("actors", self.refusal("holds", "n.pnml", "ends(idle)"))
        self.assertIn("nearly matches", self.refusal("holds", "n.pnml", "eventually({leaves})"))
        self.write("g.aut", 'des (0,3,2)\n(0,"ask(1)",1)\n(1,"tau",1)\n(1,"answer(1)",0)\n')
        formula = "forall(i: 1..1, leads-to({ask(i)}, {answer(i)}))"
        self.assertEqual(self.report("holds", "g.aut", formula, code=1)["checks"][0]["witness"]["loop"], ["tau"])
        self.causeq("holds", "g.aut", formula, "--assuming", "weak({answer})", "--certify")

    def test_terminate_ends_a_run_only_where_nothing_follows(self):
        self.write("on.aut", 'des (0,3,4)\n(0,"Terminate",1)\n(1,"a",2)\n(2,"b",3)\n')
        self.causeq("holds", "on.aut", "always(!{a})", code=1)
        self.causeq("holds", "on.aut", "eventually({b})", "--certify")
        self.causeq("holds", "on.aut", "reaches({b})", "--certify")
        self.write("shared.aut", 'des (0,3,3)\n(0,"b",2)\n(0,"a",1)\n(1,"Terminate",2)\n')
        self.causeq("holds", "shared.aut", "always(enabled({a, b, Terminate}))", code=1)
        self.write("stop.aut", 'des (0,2,3)\n(0,"Terminate",1)\n(0,"b",2)\n')
        self.causeq("holds", "stop.aut", "eventually({b})", "--assuming", "weak({b, Terminate})", code=1)

    def test_a_process_has_formulas(self):
        process = ROOT / "models/bpel/user_agent.bpel"
        self.assertEqual(verdicts(self.report("holds", process, "eventually({reply_user_browse})")), ["holds"])

    def test_a_pool_is_subsumed_by_its_batch(self):
        pool = ROOT / "benchmarks/workloads/sharing/pool.aptc"
        operands = [f"{pool}:Pool", f"{pool}:Batch"]
        self.causeq("refines", *operands, "-e", "weak-subsumption", "--certify")
        self.causeq("refines", *operands, "-e", "weak-pomset-trace", code=1)

    def test_a_selective_receive_may_not_read_a_variable(self):
        self.write("s.aptc", "message M; var x: Bool = true; selective fifo mailbox Q;")
        self.assertIn("`selective`", self.refusal("holds", "s.aptc:Q ! M . [x] . Q ? M", "deadlock-free"))


class Coverage(Case):
    def test_it_lists_the_events_that_never_happen(self):
        self.write("bank.aptc", UNFAIR)
        for command in ("holds", "bank.aptc:Bank", "deadlock-free"), ("explore", "bank.aptc:Bank"):
            [coverage] = self.report(*command, "--coverage")["coverage"]
            self.assertTrue(coverage["complete"])
            self.assertEqual([(each["line"], each["event"]) for each in coverage["never"]],
                             [(8, "?Reply"), (8, "spare")])
        self.assertIn("bank.aptc:8: spare", self.causeq("explore", "bank.aptc:Bank", "--coverage").stdout)

    def test_it_lists_dead_transitions(self):
        self.write("n.pnml", net([("spin", "p", "p"), ("dead", "q", "p")], p=1, q=0))
        [coverage] = self.report("holds", "n.pnml", "deadlock-free", "--coverage")["coverage"]
        self.assertEqual((coverage["total"], coverage["never"]), (2, [{"event": "dead"}]))

    def test_a_search_that_is_stopped_claims_nothing(self):
        self.write("far.aptc", "act a, b; proc P(n: 0..99) = if(n < 99, (a + b) . P(n + 1), tau . delta);")
        report = self.report("holds", "far.aptc:P(0)", "never({a})", "--coverage", "--max-states", "20", code=1)
        self.assertFalse(report["coverage"][0]["complete"])


class Expressions(Case):
    def test_each_form_works_or_shows_the_one_to_use(self):
        message = self.refusal("check", FAULTS / "language/misc.aptc")
        lines = {int(line.split(":")[1]) for line in message.splitlines() if ": error:" in line}
        self.assertEqual(lines, {8, 10, 13})

    def test_the_new_forms_have_their_values(self):
        self.write("e.aptc", """type Id = 1..3; act a, b(Id);
            var s: Set(Id) = {1, 3}; var g(i: Id): Id = i; var m: Map(Id, Map(Id, Bool)) = [i: Id -> [j: Id -> false]];
            fun has(i: Id): Bool = i in s;
            check "sets": delta satisfies always({1} < s && s <= s && !(s < s) && 2 not in s && (has(2) => false));
            check "folds": delta satisfies always(min(s) == 1 && max(s) == 3 && sum(s) == 4 && sum(i: Id, g(i)) == 6);
            check "entries": a{m[1][2] := true} . delta satisfies ends(m[1][2] && !m[2][1]);
            check "a sum over a variable": sum(i: s, b(i)) ~ b(1) + b(3);
            check "a function reads": a{s := {2}} || [has(2)] . b(2) satisfies causes({a}, {b});""")
        self.assertEqual(len(verdicts(self.report("check", "e.aptc"))), 5)

    def test_a_state_offers_only_what_its_guards_allow(self):
        text = self.causeq("simulate", f"{FAULTS}/language/held.aptc:P", stdin="state").stdout
        self.assertIn("offers b and is held back from a by a guard", text)
