"""`simulate`, from a pipe."""
import re

from support import MAP_REDUCE, SERVICE, Case


class Simulate(Case):
    def last_answer(self, operand, commands, *options):
        return self.causeq("simulate", operand, *options, stdin=commands).stdout.split("\n> ")[-1].partition("\n")[2]

    def test_shows_direct_causes(self):
        self.assertRegex(
            self.last_answer("m.aptc:a . (b || c) . d", "a\nc\nb\n"), r"#3 b\nenabled:\n  1  d +after #2, #3\n$"
        )
        self.assertRegex(self.last_answer("m.aptc:a . b || c", "a; c; b; run"), r"1  a\n  2  c\n  3  b +after #1\n$")

    def test_undo_restores_the_choice(self):
        start = self.causeq("simulate", "m.aptc:a . b + c").stdout
        for commands in ["a; undo", "a; b; undo 2", "c; reset", "a; undo 9"]:
            self.assertEqual(self.last_answer("m.aptc:a . b + c", commands), start)

    def test_tells_termination_from_deadlock(self):
        self.assertIn("terminated", self.last_answer("m.aptc:a", "1"))
        self.assertIn("stuck", self.last_answer("m.aptc:a . delta", "1"))

    def test_shows_mailboxes_and_variables(self):
        state = self.last_answer("shop.aptc:Client", "replay order, Shop!Order, Shop!Payment12; state")
        self.assertRegex(state, "Shop, line 5: waits for Order\n  mailbox Shop: Order, Payment12\n  sold = false\n")

    def test_replays_labels_through_silent_events(self):
        self.assertRegex(
            self.last_answer(SERVICE, "replay request, response"), r"#\d+ response\nenabled:\n  1  request"
        )
        result = self.causeq("simulate", SERVICE, stdin="replay request, request", code=2)
        self.assertIn("`request` cannot happen after request", result.stderr)

    def test_replays_a_witness_with_the_events_that_reduction_skipped(self):
        self.causeq("check", "shop.aptc", "--json-file", "r.json", code=1)
        shown = self.causeq("simulate", "shop.aptc:show({order, ship}, Client)", "--replay", "r.json").stdout
        self.assertRegex(shown, r"(?s)pack\(2\) \(hidden\).*stuck:.*waits for Payment21")
        self.assertIn(
            "2  ship", self.causeq("simulate", "shop.aptc:order.ship", "--replay", "r.json", "--side", "right").stdout
        )
        self.assertIn("--side", self.refusal("simulate", MAP_REDUCE + ":Master", "--replay", "r.json"))
        self.assertIn("cannot do event 1", self.refusal("simulate", "m.aptc:a", "--replay", "r.json", "--side", "left"))

    def test_a_replay_takes_the_branch_that_the_witness_took(self):
        for operand in ["m.aptc:a . b + a . delta", "m.aptc:a . delta + a . b"]:
            self.causeq("compare", operand, "m.aptc:a . b", "--json-file", "r.json", code=1)
            self.assertIn("stuck", self.causeq("simulate", operand, "--replay", "r.json").stdout)

    def test_replays_a_run_through_wide_joins(self):
        self.causeq("compare", SERVICE, MAP_REDUCE + ":request . delta", "-DM=70", "--json-file", "r.json", code=1)
        self.assertIn("map(70)", self.causeq("simulate", SERVICE, "-DM=70", "--replay", "r.json").stdout)

    def test_refuses_what_is_no_report(self):
        for content in ["", "[]", '{"checks": [{"witness": 1}]}', "[" * 100_000]:
            self.assertIn(
                "not a JSON report", self.refusal("simulate", "m.aptc:a", "--replay", self.write("r.json", content))
            )

    def random_run(self, commands, *options):
        self.write("coin.aut", "des (0,2,1)\n(0,h,0)\n(0,t,0)\n")
        shown = self.causeq("simulate", "coin.aut", *options, stdin=commands).stdout
        return "".join(re.findall(r"(?m)^#\d+ (.)$", shown))

    def test_random_follows_the_standard_generator(self):
        # The first numbers of mt19937_64 for its default seed, 5489.
        numbers = [14514284786278117030, 4620546740167642908, 13109570281517897720, 17462938647148434322,
                   355488278567739596, 7469126240319926998, 4635995468481642529, 418970542659199878]
        self.assertEqual(self.random_run("random 8", "--seed", "5489"), "".join("ht"[n % 2] for n in numbers))

    def test_random_goes_on_unless_it_is_given_a_seed(self):
        run = self.random_run("random 40")
        self.assertEqual(len(run), 40)
        self.assertEqual(self.random_run("random 15; random 25", "--seed", "0"), run)
        self.assertEqual(self.random_run("random 40 0; random 40 0", "--seed", "7"), run + run)
        self.assertNotEqual(self.random_run("random 40 7"), run)

    def test_random_stops_at_the_end(self):
        self.assertEqual(self.last_answer("m.aptc:a . b", "random 9"), "#1 a\n#2 b\nterminated\n")
        self.assertRegex(self.last_answer("m.aptc:a . delta", "random 9"), "^#1 a\nstuck")

    def test_random_gives_way_to_an_action_and_to_run(self):
        self.write("r.aptc", "act random, b;")
        self.assertEqual(self.last_answer("r.aptc:random + b", "random"), "#1 random\nterminated\n")
        self.assertEqual(self.last_answer("r.aptc:random . b", "random 2"), "#1 random\n#2 b\nterminated\n")
        self.assertRegex(self.last_answer("r.aptc:random . b", "random; r"), "^run:\n  1  random")

    def test_random_refuses_what_is_no_number(self):
        for command in ["random", "random x", "random 0", "random 1 -1", "random 1 2 3"]:
            self.assertIn("whole number", self.causeq("simulate", "m.aptc:a", stdin=command, code=2).stderr)
        self.assertIn("--seed", self.refusal("simulate", "m.aptc:a", "--seed", "x"))

    def test_a_mistake_in_a_script_is_an_error(self):
        self.assertIn("`b` is neither", self.causeq("simulate", "m.aptc:a . b", stdin="b\n", code=2).stderr)
