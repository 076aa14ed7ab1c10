"""Files as other tools mean them. Each of those in test/faults was made after a real file or a public report."""
import gzip
import os
import shutil

from support import ROOT, Case, verdicts

WEAK = ["-e", "weak-interleaving"]

# `fill` can run twice, and `flush` empties the tray once it is full. `idle` needs it empty.
TRAY = """<pnml><net id="n"><place id="tray"><capacity><value>2</value></capacity></place>
<place id="on"><initialMarking><text>1</text></initialMarking></place>
<transition id="fill"/><transition id="flush"/><transition id="idle"/>
<arc source="on" target="fill"><arctype><text>read</text></arctype></arc><arc source="fill" target="tray"/>
<arc source="tray" target="flush" type="read" weight="2"/><arc source="tray" target="flush" type="reset"/>
<arc source="tray" target="idle"><type value="inhibitor"/></arc></net></pnml>"""


class Faults(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "test/faults", self.folder, dirs_exist_ok=True)

    def compare(self, *arguments, verdict="equivalent", warnings=(), **options):
        """Each warning holds the next of these texts."""
        report = self.report("compare", *arguments, code=0 if verdict == "equivalent" else 1, **options)
        self.assertEqual(verdicts(report), [verdict])
        messages = [warning["message"] for warning in report["warnings"]]
        self.assertEqual(len(messages), len(warnings), messages)
        for message, text in zip(messages, warnings):
            self.assertIn(text, message)


class Nets(Faults):
    def test_a_workflow_net_starts_in_its_source(self):
        self.compare(
            "unmarked-approve.pnml", "unmarked-reject.pnml", verdict="different", warnings=["only source place"] * 2
        )

    def test_an_operand_that_does_nothing_gets_a_warning(self):
        self.write("idle.pnml", "<net><place id='p'/></net>")
        self.write("idle.aut", "des (0,0,1)")
        self.compare("idle.pnml", "idle.aut", warnings=["can do nothing"] * 2)
        self.compare("m.aptc:block({a}, a)", "m.aptc:eps", verdict="different", warnings=["`block({a}, a)` can do"])
        self.assertIn("can do nothing", self.causeq("explore", "idle.pnml").stderr)

    def test_silent_transitions(self):
        for name in ["invisible-attribute", "invisible-property"]:
            self.compare(f"{name}.pnml", "x.pnml", *WEAK)
        for name in ["empty-name", "prom5-no-logevent"]:
            self.compare(f"{name}.pnml", "x.pnml", *WEAK, warnings=["taken to be silent"])

    def test_final_markings(self):
        self.write("x.aptc", "act x;")
        self.compare("final-reached.pnml", "final-missed.pnml", "--no-final-markings")
        self.compare("final-reached.pnml", "final-missed.pnml", "--final-markings", verdict="different")
        self.compare("final-reached.pnml", "x.aptc:x", "--final-markings", "-e", "hhp")
        self.compare("final-missed.pnml", "x.aptc:x . delta", "--final-markings")
        self.compare("x.pnml", "x.aptc:x", "--final-markings")

    def test_priorities_are_refused(self):
        self.assertIn("priorities are not supported", self.refusal("explore", "priority-property.pnml"))

    def test_dialects(self):
        self.assertEqual(self.report("explore", "tapaal-weight.pnml")["states"], 4)
        for name in ["tapaal-input-arc", "tapaal-untimed-arc", "plus", "woped-subprocess"]:
            self.compare(f"{name}.pnml", "x.pnml")

    def test_a_net_in_any_wrapping(self):
        text = self.read("x.pnml")
        ebcdic = ('<?xml version="1.0" encoding="IBM500"?>' + text).encode("cp500")
        for content in [text.encode(), gzip.compress(text.encode("utf-16")), text.encode("utf-32-be"), ebcdic]:
            for name in ["y.pnml", "y.pnml.gz", "y", "-", "/dev/stdin"]:
                self.compare(name if name[0] != "y" else self.write(name, content), "x.aut", stdin=content)
        os.mkfifo(self.folder / "fifo")
        process = self.start("compare", "fifo", "x.aut")
        self.write("fifo", text)
        self.finish(process, 0)


class Readers(Faults):
    def test_what_would_be_lost_is_refused(self):
        for name, said in [("two_roots", "2:1: error: this `<pnml>` starts a second document"),
                           ("entity", "the entity `&n;`"), ("colours", "colours are not supported"),
                           ("snakes_inhibitor", "inhibitor arcs in the form of SNAKES"),
                           ("inhibitor_pm4py", "6:1: error: tools differ on the weight of an inhibitor arc")]:
            self.assertIn(said, self.refusal("explore", f"files/{name}.pnml"))

    def test_an_inhibitor_arc_is_read_as_its_writer_means_it(self):
        for tool, transitions in ("pm4py", 0), ("PIPE", 0), ("TAPAAL", 1):
            text = self.read("files/inhibitor_pm4py.pnml").replace("</net>", f'<toolspecific tool="{tool}"/></net>')
            self.assertEqual(self.report("explore", self.write("n.pnml", text))["transitions"], transitions)

    def test_a_transition_that_is_called_silent(self):
        self.compare("files/silent.pnml", "files/x.aut", *WEAK)

    def test_no_label_of_a_net_is_written_with_a_straight_quote(self):
        self.causeq("explore", "files/quote.pnml", "-o", "own.aut")
        self.assertEqual(self.read("own.aut"), 'des (0,1,2)\n(0,"say “hi”",1)\n')
        self.compare("files/quote.pnml", "own.aut")
        for name in ["files/quote.pnml", "own.aut"]:
            result = self.causeq("explore", name, "--hide", 'say "hi"', "-o", "-")
            self.assertEqual((result.stdout, "warning" in result.stderr), ('des (0,1,2)\n(0,"tau",1)\n', False))

    def test_bytes_after_gzip_data_that_start_as_a_member_does(self):
        self.compare("files/trailer.aut", "m.aptc:a . delta", warnings=["what follows the gzip data"])


class SpecialArcs(Faults):
    def setUp(self):
        super().setUp()
        self.write("tray.pnml", TRAY)
        self.write("tray.aptc", "act fill, flush, idle; proc P = idle . P + fill . fill . flush . P;")

    def test_they_work_on_interleavings(self):
        self.compare("tray.pnml", "tray.aptc:P", "-e", "interleaving")
        self.compare("tray.pnml", "tray.aptc:fill . P", *WEAK, "--html", "r.html", verdict="different")
        self.causeq("holds", "tray.pnml", "<fill><fill>[fill]false")
        self.assertEqual(self.report("reduce", "tray.pnml", *WEAK, "--hide", "fill")["states"], 2)
        self.assertIn("flush", self.causeq("simulate", "tray.pnml", stdin="replay fill, fill\n").stdout)
        report = self.report("spectrum", "tray.pnml", "tray.aptc:P")
        self.assertEqual((verdicts(report), report["finest"]), (["equivalent"] * 6, ["interleaving"]))

    def test_what_needs_causes_refuses_them(self):
        self.write("steps.aut", 'des (0,1,2)\n(0,"fill|idle",1)\n')
        for command, instead in [
            (["compare", "tray.aptc:P", "tray.pnml"], "rooted-branching-interleaving"),
            (["compare", "tray.pnml", "tray.pnml", "-e", "hhp"], "interleaving"),
            (["compare", "tray.pnml", "steps.aut", "-e", "step"], "interleaving"),
            (["reduce", "tray.pnml", "-e", "weak-step"], "weak-interleaving"),
            (["explore", "tray.pnml", "--as", "step"], "interleaving"),
            (["explore", "tray.pnml", "--as", "events"], "interleaving"),
            (["holds", "tray.pnml", "<fill | idle>true"], "interleaving"),
        ]:
            self.assertRegex(self.refusal(*command), f"inhibitor arcs.* of tray.pnml .*[ -]{instead}\n")


class Labels(Faults):
    def test_a_bar_in_quotes_is_text(self):
        written = self.causeq("explore", "bar-in-quotes.aut", "-o", "-").stdout
        self.assertIn("\"PUT !'|' !1\"", written)
        self.write("y.aut", "des (0,1,2)\n(0,\"' !1|PUT !'\",1)")
        self.compare("bar-in-quotes.aut", "y.aut", verdict="different")

    def test_a_bar_in_a_name_is_no_step(self):
        self.causeq("explore", "bar-name.pnml", "-o", "own.aut")
        self.compare("bar-name.pnml", "own.aut")
        for name in ["bar-name.pnml", "own.aut"]:
            self.assertIn('"tau"', self.causeq("explore", name, "--hide", "yes|no", "-o", "-").stdout)

    def test_hide_names_a_label_with_a_comma(self):
        self.causeq("explore", "comma-name.pnml", "-o", "own.aut")
        for name in ["comma-name.pnml", "own.aut"]:
            self.compare(name, "x.pnml", *WEAK, "--hide", "check, then sign")
            self.compare(name, "x.pnml", *WEAK, "--hide", 'y,"check, then sign"', warnings=["`y`"])
        self.write("both.aut", 'des (0,2,3)\n(0,"check, then sign",1)\n(1,check,2)')
        result = self.causeq("explore", "both.aut", "--hide", "check, then sign")
        self.assertIn("a label and also a list", result.stderr)

    def test_labels_that_differ_only_in_spaces_get_a_note(self):
        self.write("put.aptc", "act put(1..2, 1..2);")
        for other in ["space.aut", "put.aptc:put(1,2) . delta"]:
            self.compare("no-space.aut", other, verdict="different", warnings=["differ only in spaces"])
        self.assertIn("differ only in spaces", self.causeq("spectrum", "no-space.aut", "space.aut").stderr)
        self.compare("no-space.aut", "space.aut", "--hide", "put")

    def test_a_guess_at_the_encoding_gets_a_warning(self):
        self.compare("ru-cp1251.aut", "ru-cp1251.aut", warnings=["encoding was guessed"])
        self.write("x.aptc", "act a;\n// déjà\n".encode("latin-1"))
        self.assertIn("x.aptc:2: warning: this line is not UTF-8", self.causeq("explore", "x.aptc:a").stderr)

    def test_zeros_after_gzip_data(self):
        self.compare("zero-padded.aut.gz", "x.aut")

    def test_hiding_what_is_silent_gets_no_warning(self):
        self.assertEqual(self.causeq("explore", "hide-bare-i.aut", "--hide", "i").stderr, "")

    def test_the_silent_label_can_be_written_as_i(self):
        for command in [["explore"], ["reduce", "-e", "interleaving"]]:
            self.causeq(*command, "m.aptc:tau . a", "--silent-label", "i", "-o", "i.aut")
            self.assertIn("\n(0,i,", self.read("i.aut"))
            self.compare("i.aut", "m.aptc:tau . a", "-e", "interleaving")
        self.assertIn(".aut", self.refusal("explore", "x.aut", "--silent-label", "i", "-o", "x.dot"))


class Models(Faults):
    def test_a_race_beside_a_communication(self):
        self.assertEqual(verdicts(self.report("check", "lockstep_race_with_comm.aptc")), ["equivalent"])

    def test_only_partners_may_race_in_a_communication(self):
        self.write(
            "x.aptc",
            """semantics lockstep; act s, r, k, h, out(0..1); var x: 0..1 = 0; comm s | r -> k;
            check "partners": s{x := 1} | r{x := 1} ~ k;
            check "a writer": s{x := 1} | (r ||| h{x := 1}) ~ delta;
            check "a reader": (s ||| out(x)) | r{x := 1} ~ delta;
            check "two pairs": (s{x := 1} ||| s) | (r ||| r{x := 1}) ~ (k ||| k) + (k ||| s ||| r);
            check "which writes": ((s{x := 1} ||| h) + (s ||| h{x := 1})) | r{x := 1} ~ k ||| h;
            check "either way": ((s ||| h{x := 1}) + (s{x := 1} ||| h)) | r{x := 1} ~ k ||| h;""",
        )
        self.causeq("check", "x.aptc", "-e", "step")

    # Playing the game on all pairs of configurations would take millions of states.
    def test_hhp_on_a_small_system_stays_small(self):
        self.assertEqual(verdicts(self.report("check", "slow_hhp.aptc", "--max-states", "5000")), ["equivalent"])
