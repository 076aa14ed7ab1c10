"""The ranks say what one process does."""
import gzip
import itertools
import random

from mpi_support import EVERYTHING, RANK_COUNTS, SCHEDULER, WORKLOADS, MpiCase, rounds_in
from support import ROOT

ABSTRACTIONS = ("", "rooted-divbranching-", "divbranching-", "rooted-branching-", "branching-", "weak-")
INTERLEAVING = [word for prefix in ABSTRACTIONS for word in ("-e", prefix + "interleaving")]
CONFORMANCE = ROOT / "test/conformance"


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(item) for key, item in value.items() if key not in ("seconds", "attempts")}
    return [timeless(item) for item in value] if isinstance(value, list) else value


def outcomes(report):
    return [(check["name"], check["relation"], check["verdict"], "witness" in check) for check in report["checks"]]


def random_graph(seed, states):
    """Near targets and few labels, so that many states are related. Some are not reached, and some have no number."""
    draw = random.Random(seed)
    gap = 1000 if seed % 3 == 0 else 1
    labels = ["tau", "tau", "a", "b", "hidden", "Terminate" if seed % 2 else "tau|a"]
    edges = [(s, draw.choice(labels), (s + draw.randrange(-1, 5)) % states) for s in range(states) for _ in range(2)]
    edges += [(s // 2, "a", s) for s in range(1, states - 5)]
    draw.shuffle(edges)
    lines = "".join(f'({s * gap},"{label}",{t * gap})\n' for s, label, t in edges)
    return f"des ({gap},{len(edges)},{states * gap})\n{lines}"


class Agreement(MpiCase):
    def assert_same_outcomes(self, alone, spread):
        self.assertEqual(outcomes(spread), outcomes(alone))

    def test_small_questions_get_the_very_same_report(self):
        alone, spread = self.both(3, "check", CONFORMANCE, options=())
        self.assertEqual(timeless(spread), timeless(alone))

    def test_only_what_rank_0_decides_alone_is_certified(self):
        command = ("compare", "m.aptc:a || b", "m.aptc:a . b + b . a", "-e", "interleaving")
        for options, certified in ((), True), (EVERYTHING, False):
            self.assertIs(self.both(2, *command, options=options)[1]["checks"][0]["certified"], certified)
        self.assertIn("leave out --certify", self.on_ranks(2, *command, *EVERYTHING, "--certify", code=3).stdout)

    def test_conformance_cases(self):
        generated = sorted(CONFORMANCE.glob("generated_*.aptc"))
        written = sorted(set(CONFORMANCE.glob("*.aptc")) - set(generated))
        for ranks in RANK_COUNTS:
            with self.subTest(ranks=ranks):
                self.assert_same_outcomes(*self.both(ranks, "check", *written))
        # These take hundreds of thousands of rounds, so each file gets one number of ranks.
        for file, ranks in zip(generated, itertools.cycle(RANK_COUNTS[1:])):
            with self.subTest(file.name):
                self.assert_same_outcomes(*self.both(ranks, "check", file))

    def test_unreduced_graphs_have_the_same_sizes(self):
        files = [CONFORMANCE / f"{name}.aptc" for name in ("actors", "lockstep", "protocols", "questions", "recursion")]
        alone, spread = self.both(3, "check", *files, "--no-reduction")
        self.assert_same_outcomes(alone, spread)
        pairs = [(one[hand], two[hand]) for one, two in zip(alone["checks"], spread["checks"])
                 for hand in ("left", "right") if hand in one and two[hand].get("complete", True)]
        self.assertGreater(len(pairs), 100)
        for one, two in pairs:
            self.assertEqual(two, one)

    def test_models(self):
        for ranks in RANK_COUNTS:
            with self.subTest(ranks=ranks):
                options = ("--spread-from", "500", "--threads", str(1 + ranks % 2))
                self.assert_same_outcomes(*self.both(ranks, "check", ROOT / "models", options=options))

    def test_protocols_with_values_and_queues(self):
        files = sorted((WORKLOADS / "protocols/rewritten").glob("*.aptc"))
        self.assert_same_outcomes(*self.both(2, "check", *files, options=("--spread-from", "500", "--threads", "2")))

    def test_the_ranks_too_find_out_late_that_proofs_pay(self):
        command = ("check", WORKLOADS / "protocols/chain_replication.aptc", "-D", "C=6", "-D", "R=3", "--only", "ok")
        alone, spread = self.both(2, *command, options=())
        self.assertEqual(timeless(spread), timeless(alone))

    def test_random_graphs(self):
        for seed, ranks in enumerate(RANK_COUNTS):
            with self.subTest(ranks=ranks):
                relation = ABSTRACTIONS[(0, 1, 4, 3)[seed]] + "interleaving"
                graph = self.write("g.aut", random_graph(seed, 3000))
                self.causeq("reduce", graph, "--hide", "hidden", "-e", relation, "-o", "alone.aut")
                self.on_ranks(ranks, "reduce", graph, "--hide", "hidden", "-e", relation, "-o", "r.aut", *EVERYTHING)
                self.assertEqual(self.read("r.aut").split("\n")[0], self.read("alone.aut").split("\n")[0])
                self.causeq("compare", "r.aut", "alone.aut", "-e", "interleaving")
                alone, spread = self.both(ranks, "compare", graph, "r.aut", "--hide", "hidden", *INTERLEAVING)
                self.assert_same_outcomes(alone, spread)
                self.assertEqual([c["left"] for c in spread["checks"]], [c["left"] for c in alone["checks"]])

    def test_properties_of_a_graph_have_runs_as_short(self):
        graph = self.write("g.aut", random_graph(1, 400).replace('(399,"', '(398,"'))
        for text in ("deadlock-free", "divergence-free", "never({b})", "reaches({b})", "causes({b}, {hidden})"):
            with self.subTest(text):
                alone, spread = self.both(3, "holds", graph, text)
                self.assert_same_outcomes(alone, spread)
                if text != "divergence-free" and "witness" in alone["checks"][0]:
                    lengths = [report["checks"][0]["witness"]["left"]["length"] for report in (alone, spread)]
                    self.assertEqual(lengths[1], lengths[0])

    def test_the_questions_about_a_system_share_one_whole_graph(self):
        self.write("shared.aptc", """act a, b, c;
            var x: 0..30 = 0;
            var y: 0..30 = 0;
            proc X = [x < 30] . a{x := x + 1} . X + [x == 30] . c;
            proc Y = [y < 30] . b{y := y + 1} . Y;
            check "first": X || Y satisfies always(x <= 30), error-free, reaches({c}), divergence-free;
            check "second": X || Y violates always(x + y < 7), deadlock-free, never({c}), causes({b}, {c}),
                always(60 / (20 - x) < 6);
            check "third": X || Y satisfies error-free;
            check "fourth": X || Y !~ Y by branching-interleaving;""")
        alone, spread = self.both(3, "check", "shared.aptc", "--no-reduction")
        self.assert_same_outcomes(alone, spread)
        for one, two in zip(alone["checks"], spread["checks"]):
            self.assertEqual(two["left"], one["left"])
            if "witness" in one and "right" not in one:
                self.assertEqual(two["witness"]["left"]["length"], one["witness"]["left"]["length"])
        traffic = self.on_ranks(3, "check", "shared.aptc", "--no-reduction", "--traffic", *EVERYTHING).stderr
        explored = sum(alone["checks"][-1][hand]["transitions"] for hand in ("left", "right"))
        self.assertRegex(traffic, rf"exploring +\d+ +\d+ +{explored} ")

    def test_a_search_that_has_stopped_at_a_violation_serves_no_other_question(self):
        self.write("early.aptc", """act a, b, c;
            proc P = a . b . b . c;
            check "first": P violates never({a}), never({c}), causes({c}, {b});
            check "second": P ~ a . b . b . c by interleaving;""")
        self.assert_same_outcomes(*self.both(2, "check", "early.aptc", "--no-reduction"))

    def test_the_ranks_do_not_run_far_beyond_a_difference_that_one_process_finds(self):
        self.write("deep.aptc", """act a, b, wrong;
            var x: 0..100000 = 0;
            var y: 0..100000 = 0;
            proc X = a{x := x + 1} . X + [x == 80] . wrong;
            proc Y = b{y := y + 1} . Y;
            proc Spec = a . Spec + b . Spec;
            check "deep": X || Y !~ Spec by interleaving;""")
        alone, spread = self.both(2, "check", "deep.aptc", options=("--spread-from", "4096"))
        self.assert_same_outcomes(alone, spread)
        self.assertLess(spread["checks"][0]["left"]["states"], 20 * alone["checks"][0]["left"]["states"])

    def test_silent_edges_that_lead_onwards_take_few_sweeps(self):
        ring = f"{WORKLOADS}/protocols/chang_roberts.aptc:Ring(false)"
        traffic = self.on_ranks(2, "reduce", ring, "-D", "N=7", "-e", "divbranching-interleaving", "--no-reduction",
                                "--threads", "1", "--traffic").stderr
        self.assertLess(rounds_in(traffic)["refining"], 500)

    def test_the_runs_of_witnesses_end_as_in_one_process(self):
        self.write("ends.aptc", "act a, b, p, q, r, s;\nproc L = q . r . s . L;\n"
                                "proc Spins = hide({p, q, r, s}, a . p . p . L);\n"
                                "proc Idles = hide({p, q}, a . p . q . p . delta);\n")
        for left, right in (("Spins", "a . delta"), ("Idles", "b"), ("Idles", "a . b")):
            with self.subTest(left=left, right=right):
                reports = self.both(2, "compare", f"ends.aptc:{left}", f"ends.aptc:{right}", "--no-reduction", "-e",
                                    "divbranching-interleaving")
                alone, spread = (report["checks"][0]["witness"] for report in reports)
                self.assertEqual(spread, alone)

    def test_a_graph_against_a_model(self):
        self.causeq("explore", "m.aptc:a || b . c", "--as", "step", "-o", "steps.aut")
        self.causeq("explore", "m.aptc:a || b . c", "-o", "events.aut")
        for graph in ("steps.aut", "events.aut"):
            self.assert_same_outcomes(*self.both(2, "spectrum", graph, "m.aptc:b . c || a"))

    def test_graphs_are_written_in_slices(self):
        for ranks, view, size in ((2, "interleaving", "N=12"), (5, "interleaving", "N=11"), (3, "step", "N=6")):
            with self.subTest(ranks=ranks, view=view):
                command = ("explore", SCHEDULER, "-D", size, "--as", view, "-o")
                alone = self.causeq(*command, "alone.aut")
                self.assertEqual(self.on_ranks(ranks, *command, "spread.aut", *EVERYTHING).stdout, alone.stdout)
                self.causeq("compare", "alone.aut", "spread.aut", "-e", "interleaving")

    def test_a_drawing_and_a_specification(self):
        dot = self.on_ranks(2, "explore", "m.aptc:a . tau", "-o", "-", "--format", "dot", *EVERYTHING).stdout
        self.assertEqual((dot.count(" -> "), dot.count("dashed"), dot[-2:]), (4, 1, "}\n"))
        self.on_ranks(2, "reduce", "m.aptc:a || tau . b", "-e", "rbs", "-o", "s.aptc", *EVERYTHING)
        self.on_ranks(2, "reduce", "m.aptc:a || b", "-e", "interleaving", "-o", "i.aptc", *EVERYTHING)
        self.causeq("reduce", "m.aptc:a || b", "-e", "interleaving", "-o", "alone.aptc")
        self.assertEqual(len(self.read("i.aptc")), len(self.read("alone.aptc")))

    def test_inputs_may_come_through_a_pipe(self):
        packed = gzip.compress(random_graph(2, 2000).encode())
        alone, spread = self.both(3, "reduce", "-", "-e", "branching-interleaving", stdin=packed)
        self.assertEqual(timeless(spread), timeless(alone))

    def test_formulas(self):
        self.write("g.aut", 'des (0,3,4)\n(0,"tau",1)\n(1,"a",2)\n(2,"b",3)\n')
        for operand in ("m.aptc:tau . a . b", "g.aut"):
            self.on_ranks(2, "holds", operand, "<tau><a><<b>>true", *EVERYTHING)
            self.on_ranks(2, "holds", operand, "<<a>><<a>>true", *EVERYTHING, code=1)

    def test_a_net(self):
        net = ROOT / "test/faults/final-missed.pnml"
        self.assert_same_outcomes(*self.both(3, "holds", net, "deadlock-free", "--final-markings"))
        alone, spread = self.both(3, "explore", net)
        self.assertEqual(timeless(spread), timeless(alone))

    def test_state_numbers_may_pass_32_bits(self):
        self.write("far.aut", 'des (0,2,6000000001)\n(0,"a",6000000000)\n(6000000000,"b",0)\n')
        self.assertEqual(self.on_ranks(2, "explore", "far.aut", *EVERYTHING).stdout, "2 states, 2 transitions\n")

    def test_a_chain_takes_far_fewer_rounds_than_it_has_states(self):
        self.write("chain.aptc", "act a;\nvar n: 0..300000 = 0;\nproc Count = [n < 300000] . a{n := n + 1} . Count;\n")
        for command, code in ((("reduce", "chain.aptc:Count", "-e", "interleaving"), 0),
                              (("holds", "chain.aptc:Count", "deadlock-free", "--no-witness"), 1)):
            result = self.on_ranks(3, *command, "--spread-from", "1000", "--traffic", code=code)
            self.assertIn("300,001 states", result.stdout)
            self.assertLess(sum(rounds_in(result.stderr).values()), 10_000)
