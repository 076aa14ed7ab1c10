"""A question whose answer follows from how it is put is an error, and no other question is."""
import re
import shutil

from support import ROOT, Case, verdicts

MODEL = """\
const N = 2;
type Vote = {none, some(v: 1..N)};
act good, bad, other, work(1..N), job(1..N), s, r, k, f, g, vote(Vote), tell(Set(1..2), Map(Bool, List(Address, 2)));
message Go(1..N);
mailbox Box(1..N);
var x: 0..1 = 0;
var y: 0..1 = 0;
events Some = {work(1), bad};
comm s | r -> k;
conflict f # g;
proc P = good . bad;
proc Work = par(i: 1..N, work(i));
proc Loop = good . hide({bad}, bad . Loop);
proc Inner = hide({bad}, P);
actor W = bad{x := 1};
"""

NET = """<pnml><net><place id="p" initialMarking="1"/><transition id="ship"/><arc source="p" target="ship"/>
<transition id="skip" invisible="true"/><transition id="step12"/><transition id="go out"/></net></pnml>"""


class Vacuity(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "test/faults/vacuous", self.folder, dirs_exist_ok=True)
        self.write("v.aptc", MODEL)
        self.write("n.pnml", NET)


class Models(Vacuity):
    def test_each_check_of_a_hidden_event_names_its_operator(self):
        for name, line, reason in [
            ("hidden", 4, "`hide` on line 4 makes `bad` silent"), ("not shown", 5, "`show` on line 5"),
            ("renamed", 6, "`rename` on line 6 turns `bad` into `other`"), ("a race", 7, "makes `work` silent"),
            ("a missing cause", 8, "makes `write` silent"), ("an empty set", 9, "is empty"),
        ]:
            said = self.causeq("check", "hidden.aptc", "--only", name, code=2).stderr
            self.assertRegex(said, f"hidden.aptc:{line}:\\d+: error: .*cannot fail, since .*{re.escape(reason)}")

    def test_what_cannot_come_out_otherwise_is_refused(self):
        for term, text, reason, *options in [
            ("Inner", "never({bad})", "`hide` on line 14"),
            ("Loop", "never({bad})", "`hide` on line 13"),
            ("Inner", "never({bad, other})", "`hide`"),
            ("Inner", "reaches({bad})", "cannot hold"),
            ("Inner", "causes({bad}, {good})", "cannot find a cause"),
            ("P", "reaches({})", "cannot hold"),
            ("rename({bad -> other}, Inner)", "never({other})", "makes `bad` silent"),
            ("hide({work(N - 1)}, Work)", "never({work(1)})", "`hide`"),
            ("hide({work(1)}, hide({work(2)}, Work))", "never({work})", "`hide`"),
            ("hide({work(1)}, work(1) || good)", "never({work})", "`hide`"),
            ("hide({work(1)}, work(1) || work(2))", "exclusive({work})", "side by side"),
            ("par(i: 1..N, hide({work(i)}, work(i)))", "exclusive({work})", "cannot fail, since `hide`"),
            ("let(i = 1, hide({work(i)}, work(i) || [6 / x > 1])) . good", "never({work})", "`hide`"),
            ("hide({bad}, good || bad)", "exclusive({good, bad})", "matches nothing"),
            ("rename({work(1) -> job, work -> work}, Work)", "never({work(1)})", "`rename`"),
            ("hide({Go}, Box(1) ! Go(1) . Box(1) ? Go(1))", "never({Go})", "`hide`"),
            ("block({s, r}, s || r)", "never({s})", "`comm`, which shows as `k`"),
            ("s . good | r", "never({s})", "`comm`, which shows as `k`"),
            ("hide({k}, s || r) || good", "never({k})", "`hide`"),
            ("hide({k}, new(s) . r)", "never({k})", "`hide`"),
            ("unless(f, g)", "never({f})", "`unless`"),
            ("P", "never({bad})", "`--hide`", "--hide", "bad"),
            ("P", "reaches({bad})", "`--hide`", "--hide", "Some"),
            ("Work", "exclusive({work(1)})", "`--hide`", "--hide", "Some"),
            ("create(W)", "never({bad})", "`open` does not start `W`", "--open"),
            ("create(W) . good{y := 1}", "always(x == 0)", "only the initial values", "--open"),
        ]:
            with self.subTest(term=term, text=text):
                self.assertIn(reason, self.refusal("holds", f"v.aptc:{term}", text, *options))

    def test_what_can_fail_or_is_not_there_is_decided(self):
        for term, text, code, *options in [
            ("P", "never({other})", 0),
            ("hide({other}, P)", "never({other})", 0),
            ("P", "never({other})", 0, "--hide", "other"),
            ("P", "reaches({other})", 1),
            ("block({bad}, P)", "never({bad})", 0),
            ("hide({bad}, block({bad}, P))", "never({bad})", 0),
            ("hide({k}, s || good)", "never({k})", 0),
            ("hide({work(1)}, work(2))", "exclusive({work})", 0),
            ("let(i = 1, hide({work(i)}, work(i)))", "never({work(2)})", 0),
            ("P", "causes({}, {bad})", 1),
            ("Inner . bad", "never({bad})", 1),
            ("hide({work(1)}, Work)", "never({work})", 1),
            ("sum(i: 1..N, hide({work(i)}, Work))", "never({work(1)})", 1),
            ("rename({bad -> good, good -> bad}, P)", "never({bad})", 1),
            ("hide({work(1)}, Work || work(2))", "exclusive({work})", 1),
            ("s || r", "never({s})", 1),
            ("s . s | r", "never({s})", 1),
            ("hide({s, r}, s || r)", "never({k})", 1),
            ("create(W) . bad", "never({bad})", 1, "--open"),
            ("create(W) . good{y := 1}", "always(x == y)", 1, "--open"),
        ]:
            with self.subTest(term=term, text=text):
                self.causeq("holds", f"v.aptc:{term}", text, *options, code=code)

    def test_a_hidden_member_among_others_is_refused(self):
        said = self.refusal("holds", "v.aptc:Inner", "never({good, bad})")
        self.assertIn("error: a part of `never({good, bad})` matches nothing, since `hide` on line 14", said)

    def test_an_actor_that_open_does_not_start(self):
        said = self.causeq("check", "open_never.aptc", "--only", "open never", code=2).stderr
        self.assertRegex(said, "open_never.aptc:4:.*`open` does not start `W`")
        self.assertEqual(verdicts(self.report("check", "open_never.aptc", "--only", "closed never", code=1)), ["fails"])


class Files(Vacuity):
    def test_a_near_miss_shows_the_label(self):
        self.write("mail.aut", 'des (0,2,3)\n(0,"Map(1)!Task(2)",1)\n(1,"put(1, true)",2)\n')
        for file, member, label in [
            ("typo.aut", "error", "Error(1)"), ("typo.aut", '"error"', "Error(1)"), ("typo.aut", "Eror", "Error(1)"),
            ("typo.aut", "good, ERROR(_)", "Error(1)"), ("arity.aut", "bad(_)", "bad(1,2)"),
            ("arity.aut", '"bad(_,_)"', "bad(1,2)"), ("arity.aut", '"bad(1, 2)"', "bad(1,2)"),
            ("cadp.aut", "BAD(1)", "BAD !1"), ("cadp.aut", "BAD(2)", "BAD !1"), ("mail.aut", "task", "Map(1)!Task(2)"),
            ("mail.aut", "put(1, True)", "put(1, true)"), ("n.pnml", "shp", "ship"), ("n.pnml", "go_out", "go out"),
        ]:
            with self.subTest(member):
                said = self.refusal("holds", file, f"never({{{member}}})")
                self.assertRegex(said, f"<property>:1:\\d+: error: .* nearly matches `{re.escape(label)}`")
        self.assertIn("<property>:1:9:", self.refusal("holds", "typo.aut", "causes({god}, {Error})"))

    def test_a_near_miss_of_a_label_as_other_tools_write_it(self):
        for label, member, *options in [
            ("reject order", '"rejct order"'), ("reject order", '"reject-order"'), ("bad+complete", "bad"),
            ("bad.1", "bad"), ("bad[1]", "bad(1)"), ("bad(Red, 1)", "bad(red, _)"), ("bad", "Bad", "--hide", "bad"),
        ]:
            self.write("one.aut", f'des (0,1,2)\n(0,"{label}",1)\n')
            said = self.refusal("holds", "one.aut", f"never({{{member}}})", *options)
            self.assertIn(f"nearly matches `{label}`", said)
        self.write("one.aut", 'des (0,2,3)\n(0,"bad(1)",1)\n(1,"go out",2)\n')
        self.causeq("holds", "one.aut", "never({bad(-1)})")
        self.assertIn("nearly is", self.causeq("holds", "one.aut", '[["Go out"]]false').stderr)

    def test_any_other_name_holds_with_a_warning(self):
        for file, member in [("typo.aut", "crash"), ("typo.aut", "Error(2)"), ("cadp.aut", '"BAD !2"'),
                             ("n.pnml", "step13"), ("n.pnml", '"shop"')]:
            self.assertIn("matches no action", self.causeq("holds", file, f"never({{{member}}})").stderr)

    def test_silent_and_empty_sets(self):
        for file, text, reason, *options in [
            ("typo.aut", "never({Error(1)})", "`--hide` makes `Error(1)` silent", "--hide", "Error"),
            ("typo.aut", "causes({good}, {Error})", "cannot find a cause", "--hide", "good"),
            ("n.pnml", "reaches({ship})", "cannot hold, since `--hide`", "--hide", "ship"),
            ("typo.aut", "never({Terminate})", "`--hide`", "--hide", "Terminate"),
            ("n.pnml", "never({skip})", "makes the transition `skip` silent"),
            ("typo.aut", "exclusive({})", "is empty"),
            ("typo.aut", "never({tau})", "a silent event is in no set"),
        ]:
            self.assertIn(reason, self.refusal("holds", file, text, *options))
        self.assertIn("a part of", self.refusal("holds", "typo.aut", "never({good, Error})", "--hide", "good"))
        self.assertIn("has no steps", self.causeq("holds", "typo.aut", "exclusive({good, Error})").stderr)


class Formulas(Vacuity):
    def test_a_label_that_the_model_cannot_have(self):
        self.assertRegex(self.refusal("holds", "v.aptc:P", "[[good]][[baad]]false"),
                         "(?s)<formula>:1:11: error: `baad` is not declared.*did you mean `bad`")
        for label in ["work", "work(3)", "work(_)", "work(N)", "good(1)", "Go(1)", "Box!Go(1)", "Bx(1)?Go(1)", "P",
                      "Box(1)!good", "vote(some(0))", "vote(nne)", "tell({3}, [])", "tell({}, [true -> [V]])"]:
            with self.subTest(label):
                self.assertIn("<formula>:1:9: error", self.refusal("holds", "v.aptc:P", f"<good | {label}>true"))
        self.assertIn("`--hide`", self.refusal("holds", "v.aptc:P", "[[bad]]false", "--hide", "bad"))

    def test_any_label_that_it_can_have(self):
        labels = ["tau", "Terminate", "other", "work( 2 )", "Box(2)?Go(1)", "vote(some(2))", "vote(none)", '"baad"',
                  "tell({1,2}, [false -> [], true -> [W, Box(1)]])"]
        result = self.causeq("holds", "v.aptc:P", " && ".join(f"[{label}]false" for label in labels))
        self.assertEqual(result.stderr, "")
        self.assertIn("`hide` on line 14", self.causeq("holds", "v.aptc:Inner", "[[good]][[bad]]false").stderr)

    def test_a_near_miss_in_a_file(self):
        for file, label, near in [("typo.aut", "Error", "Error(1)"), ("arity.aut", "bad(1,2)", '"bad(1,2)"'),
                                  ("n.pnml", "shop", "ship")]:
            self.assertIn(f"write `{near}`", self.refusal("holds", file, f"[[{label}]]false"))
        self.assertIn("no such label", self.causeq("holds", "typo.aut", "[[crash]]false").stderr)

    def test_a_witness_can_be_evaluated_on_both_sides(self):
        self.write("w.aptc", "act good, worse, work(1..3);")
        self.write("lower.aut", 'des (0,2,3)\n(0,"good",1)\n(1,"error(1)",2)\n')
        for sides in [("v.aptc:P", "w.aptc:good . worse"), ("w.aptc:work(3)", "v.aptc:delta"),
                      ("typo.aut", "v.aptc:good . delta"), ("typo.aut", "lower.aut"), ("n.pnml", "v.aptc:delta")]:
            for command, code in (["compare", *sides], 1), (["refines", *sides], 1), (["spectrum", *sides], 0):
                witness = self.report(*command, code=code)["checks"][0]["witness"]
                for hand, operand in zip(("left", "right"), sides):
                    self.causeq("holds", operand, witness["formula"], code=int(hand != witness["holds_on"]))
