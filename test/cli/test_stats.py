"""--stats, for each kind of operand and of ending."""
from support import Case

MODEL = """\
act a, b; message M(1..2); fifo mailbox Box;
proc Send(i: 1..2) = a . Box ! M(i) . delta;
proc Flood = a . Box ! M(1) . Flood;
proc Both = Send(1) || Send(2);
"""
NET = """<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
<place id="p"><initialMarking><text>2</text></initialMarking></place><transition id="t"/><transition id="u"/>
<arc id="x" source="p" target="t"/><arc id="y" source="p" target="u"/></page></net></pnml>"""


class Stats(Case):
    def setUp(self):
        super().setUp()
        self.write("m.aptc", MODEL)

    def test_they_come_only_when_asked_for(self):
        self.assertNotIn("stats", self.report("explore", "m.aptc:Both"))
        self.assertNotIn("stats", self.report("compare", "m.aptc:Both", "m.aptc:Both")["checks"][0]["left"])

    def test_the_orders_of_a_queue_are_its_contents(self):
        stats = self.report("explore", "m.aptc:Both", "--stats")["stats"]
        self.assertEqual((stats["states"], stats["sampled"]), (10, 10))
        self.assertEqual(stats["mailboxes"], [{"address": "Box", "contents": 5, "most_messages": 2}])
        self.assertEqual(stats["processes"], [{"name": "Send", "local_states": 4, "most_threads": 2}])
        self.assertEqual([(choice["line"], choice["events"]) for choice in stats["choices"]], [(2, 8)])

    def test_they_follow_a_limit(self):
        limited = "--stats", "--max-states", "50"
        for stats in (self.report("explore", "m.aptc:Flood", *limited, code=3)["stats"],
                      self.report("holds", "m.aptc:Flood", "deadlock-free", "--no-reduction", *limited,
                                  code=3)["checks"][0]["left"]["stats"]):
            self.assertGreater(stats["mailboxes"][0]["most_messages"], 20)

    def test_a_net_has_places_and_a_graph_has_nothing(self):
        self.write("n.pnml", NET)
        self.write("g.aut", 'des (0, 1, 2)\n(0, "t", 1)\n')
        check = self.report("compare", "n.pnml", "g.aut", "-e", "interleaving", "--stats", code=1)["checks"][0]
        self.assertEqual(check["left"]["stats"]["variables"], [{"name": "p", "values": 3}])
        self.assertEqual([choice["action"] for choice in check["left"]["stats"]["choices"]], ["t", "u"])
        self.assertNotIn("stats", check["right"])

    def test_a_spectrum_shows_them_once(self):
        text = self.causeq("spectrum", "m.aptc:Both", "m.aptc:Both", "--stats").stdout
        self.assertEqual(text.count("stored on the left"), 1)
