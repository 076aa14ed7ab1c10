"""Interchangeable ids, from the command line."""
from support import ROOT, Case

DATA = ROOT / "benchmarks/workloads/data"

LOCK = """\
const N = 12;
type Id = 1..N;
act enter(Id), leave(Id), want(Id);
var inside(Id): Bool = false;
proc User(i: Id) = want(i) . [count(j: Id, inside(j)) < 2] . enter(i){inside(i) := true}
  . leave(i){inside(i) := false} . become();
proc Ranked(i: Id) = [forall(j: Id, j >= i || !inside(j))] . enter(i){inside(i) := true};
proc Users = par(i: Id, User(i));
proc Ranks = par(i: Id, Ranked(i));
"""


class Symmetry(Case):
    def setUp(self):
        super().setUp()
        self.write("lock.aptc", LOCK)

    def test_it_is_used_by_default_and_named_in_the_report(self):
        check = self.report("holds", "lock.aptc:Users", "always-possible({want})", "-D", "N=20",
                            "--certify")["checks"][0]
        self.assertEqual((check["method"], check["certified"]), ("symmetry", True))
        self.assertEqual(check["symmetry"], [[f"User({i})" for i in range(1, 21)]])

    def test_there_is_one_state_for_each_orbit(self):
        check = self.report("holds", "lock.aptc:Users", "deadlock-free", "--method", "symmetry")["checks"][0]
        # An orbit says how many users are inside, and how many of the others wait.
        self.assertEqual(check["left"]["states"], sum(12 - inside + 1 for inside in range(3)))

    def test_an_id_that_the_question_names_is_left_out(self):
        check = self.report("holds", "lock.aptc:Users", "always-possible({enter(5)})", "--method", "symmetry")
        self.assertEqual(check["checks"][0]["symmetry"], [[f"User({i})" for i in range(1, 13) if i != 5]])

    def test_a_witness_has_real_ids(self):
        witness = self.report("holds", "lock.aptc:Users", "always(count(j: Id, inside(j)) < 2)", "--method", "symmetry",
                              code=1)["checks"][0]["witness"]
        entered = [label for label in witness["run"] if label.startswith("enter")]
        self.assertEqual(len(set(entered)), 2)
        for label in entered:
            self.assertLess(witness["run"].index(label.replace("enter", "want")), witness["run"].index(label))

    def test_the_line_that_breaks_a_symmetry_is_named(self):
        check = self.report("holds", "lock.aptc:Ranks", "error-free", "--method", "symmetry", code=3)["checks"][0]
        self.assertIn("line 7", check["reason"])
        self.assertIn("puts ids in order", check["reason"])

    def test_no_reduction_and_explore_keep_every_state(self):
        whole = self.report("explore", "lock.aptc:Users", "-D", "N=6")["states"]
        check = self.report("holds", "lock.aptc:Users", "deadlock-free", "-D", "N=6", "--no-reduction")["checks"][0]
        self.assertEqual(check["left"]["states"], whole)
        self.assertNotIn("symmetry", check)

    def test_the_number_of_threads_changes_nothing(self):
        reports = [self.report("check", DATA / "two_phase.aptc", "-D", "N=7", "--method", "symmetry", "--threads", n)
                   for n in ("1", "4")]
        self.assertEqual(*([(check["verdict"], check["left"]) for check in each["checks"]] for each in reports))
