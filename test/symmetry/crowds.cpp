#include "crowds.hpp"

#include <fmt/format.h>

namespace causeq::test {
namespace {

using Texts = std::vector<std::string>;

constexpr const char* kDeclarations = R"(
type Id = 1..3;
type Slot = {vacant, held(who: Id)};
act a, b, go(Id), stop(Id), give(Id), take(Id), pass(Id);
comm give | take -> pass;
message M(Id), K;
mailbox Bag;
mailbox Box(Id);
fifo mailbox Line;
var up(Id): Bool = false;
var peer(Id): 0..3 = 0;
var members: Set(Id) = {};
var row: List(Id, 2) = [];
var table: Map(Id, Bool) = [k: Id -> false];
var slot: Slot = vacant;
fun others(i: Id): Set(Id) = {j: Id | j != i};
fun busy(): 0..3 = count(j: Id, up(j));
)";

/// What thread `i` may do with one thing that all share, and what may tell its id apart there.
struct Theme {
  Texts alike;
  Texts unlike;
  bool has_mail = false;
};

std::vector<Theme> themes() {
  return {
      {{"go(i){up(i) := !up(i)}", "[!exists(j: Id, up(j))] . a{up(i) := true}", "[busy() == 2] . b",
        "stop(i){up(i) := false}", "sum(j: others(i), [up(j)] . tau{up(j) := false})",
        "[forall(j: others(i), up(j))] . b"},
       {"[up(i % 3 + 1)] . b", "[!up(1)] . a", "[exists(j: Id, j < i && up(j))] . b",
        "[forall(j: Id, !up(j) || 2 / (3 - j) > 0)] . b"}},
      {{"[owner == 0] . go(i){owner := i}", "[owner == i] . stop(i){owner := 0}", "tau{peer(i) := owner}",
        "[peer(i) == owner] . a", "sum(j: Id, [owner == j && j != i] . b{owner := i})", "[owner != 0] . go(owner)"},
       {"[owner < i] . b{owner := i}", "[owner == 2] . b", "tau{owner := (owner + 1) % 4}", "[owner > peer(i)] . b"}},
      {{"go(i){members := members + {i}}", "[i in members] . stop(i){members := members - {i}}",
        "[len(members) > 1] . a", "tau{members := {j: Id | !(j in members)}}", "[members == others(i)] . b",
        "sum(j: members, tau{owner := j})"},
       {"[members != {} && min(members) == i] . b", "[members == {1, 2}] . b",
        "[len(members) == 2] . tau{row := [j | j: members]} . [head(row) == i] . b"}},
      {{"[len(row) < 2] . go(i){row := row ++ [i]}", "[row != [] && head(row) == i] . stop(i){row := tail(row)}",
        "[i in row] . a", "tau{table[i] := !table[i]}", "[exists(j: others(i), table[j])] . b", "tau{slot := held(i)}",
        "[slot == held(i)] . a{slot := vacant}"},
       {"[table[3]] . b", "[slot is held && slot.who < i] . b", "[row == [1, 2]] . b"}},
      {{"Bag ! M(i)", "Bag ? M(j: Id) . Box(j) ! K", "Box(i) ? K . a", "for(j: Id, Box(j) ! K)",
        "par(j: others(i), Box(j) ! M(i))", "Box(i) ? M(j: Id) . go(j)", "Line ! M(i)",
        "Line ? M(j: Id) . if(j == i, a, b)", "(go(i) || b)"},
       {"for(j: Id, Line ! M(j))", "Box(1) ! K", "for(j: Id, go(j))", "Line ? M(j: Id) . if(j < i, a, b)"},
       true},
      {{"give(i)", "sum(j: Id, take(j) . go(j))", "a", "stop(i)", "(a || go(i))", "interrupt(go(i) . b, stop(i))",
        "tau"},
       {"take(1)", "give(i % 3 + 1)", "if(i == 2, a, b)"}}};
}

std::string thread_of(const std::vector<Texts>& rows, bool loops) {
  Texts alternatives;
  for (const Texts& row : rows) alternatives.push_back(fmt::format("{}", fmt::join(row, " . ")));
  return fmt::format("({}){}", fmt::join(alternatives, " + "), loops ? " . become()" : "");
}

}  // namespace

std::string random_crowd(Chance& chance, bool is_symmetric) {
  const Theme theme = chance.one_of(themes());
  const bool loops = !theme.has_mail && chance.below(3) != 0;
  std::vector<Texts> rows(loops ? 2 + chance.below(2) : 1 + chance.below(2));
  for (Texts& row : rows) {
    row.resize(1 + chance.below(loops ? 2 : 3));
    for (std::string& step : row) step = chance.one_of(theme.alike);
  }
  const auto any_step = [&]() -> std::string& {
    Texts& row = rows[chance.below(rows.size())];
    return row[chance.below(row.size())];
  };
  const bool starts_unlike = !is_symmetric && chance.below(6) == 0;
  if (!is_symmetric && !starts_unlike) any_step() = chance.one_of(theme.unlike);
  const std::string left = thread_of(rows, loops);
  if (chance.below(2) == 0)
    any_step() = chance.one_of(is_symmetric || chance.below(2) == 0 ? theme.alike : theme.unlike);
  if (chance.below(4) == 0) any_step() += " . tau";
  // Sides that permute differently.
  const char* const turned = !is_symmetric && chance.below(6) == 0 ? "if(i == 1, 1, 4 - i)" : "4 - i";
  const std::string hidden =
      chance.one_of(Texts{"M, K", "M, K, go, stop, pass", "M, K, go, stop, pass", "M, K, stop, pass"});
  const std::string last = chance.one_of(Texts{"", "", " . b"});
  return fmt::format(R"({}var owner: 0..3 = {};
proc L(i: Id) = {};
proc R(i: Id) = {};
proc Left = hide({{{hidden}}}, block({{give, take}}, par(i: Id, L(i)))){last};
proc Right = hide({{{hidden}}}, block({{give, take}}, par(i: Id, R({turned})))){last};
proc Shown = hide({{M, K}}, block({{give, take}}, par(i: Id, L(i)))){last};
)",
                     kDeclarations, starts_unlike ? 1 + chance.below(3) : 0, left, thread_of(rows, loops),
                     fmt::arg("hidden", hidden), fmt::arg("last", last), fmt::arg("turned", turned));
}

std::string random_pool(Chance& chance, bool is_symmetric) {
  const Texts works{"run(j)",
                    "run(j)",
                    "a",
                    "run(j) . a",
                    "(run(j) || a)",
                    "(run(j) + tau . a)",
                    "tau . run(j)",
                    "run(j){last := j}",
                    "new(run(j))",
                    "(run(j) + tau . Spin)"};
  const Texts rests{"become()", "become()", "delta", "eps"};
  const Texts waits{"for(k: Job, Tray ? Over(_))",         "par(k: Job, Tray ? Over(k))",
                    "par(k: Job, Tray ? Over(_))",         "Tray ? Over(_)",
                    "Tray ? Over(_) . a . Tray ? Over(_)", "eps"};
  const Texts crews{"1..2", "1..2", "1..3", "1..1"};
  const Texts deals{"for(j: Job, Bag ! Task(j))", "par(j: Job, Bag ! Task(j))"};
  const std::array choices{&works, &rests, &waits, &crews, &deals};
  Texts parts;
  for (const Texts* each : choices) parts.push_back(chance.one_of(*each));
  std::string text = R"(type Job = 1..2; act a, done, run(Job); message Task(Job), Over(Job); mailbox Bag, Tray;
var last: 0..2 = 0; proc Spin = tau . Spin;
)";
  for (const char* side : {"Left", "Right"}) {
    const bool tells_apart = !is_symmetric && chance.below(2) == 0;
    text += fmt::format(
        "proc {0}Worker = Bag ? Task(j: Job) . {1} . {6}Tray ! Over(j) . {2};\n"
        "proc {0} = hide({{Task, Over}}, {5} . {3} . done || par(w: {4}, {0}Worker));\n",
        side, parts[0], parts[1], parts[2], parts[3], parts[4], tells_apart ? "if(j == 1, tau, a) . " : "");
    const std::size_t changed = chance.below(choices.size());
    parts[changed] = chance.one_of(*choices[changed]);
  }
  return text;
}

namespace {

std::string random_condition(Chance& chance) {
  return chance.one_of(
      Texts{"busy() < 2", "forall(j: Id, !up(j) || owner == j)", "owner == 0", "owner != 3", "!up(1) || !up(2)",
            "len(members) != 2", "!(2 in members)", "!exists(j: Id, k: Id, j != k && peer(j) == k && peer(k) == j)",
            "len(row) < 2 || row[0] < row[1]", "count(j: Id, table[j]) < 3", "slot != held(1)", "peer(3) <= owner"});
}

std::string random_set(Chance& chance) {
  return chance.one_of(Texts{"{a}", "{b}", "{go}", "{stop}", "{go(1)}", "{stop(3), b}", "{a, go(2)}"});
}

}  // namespace

CrowdProperty random_property(Chance& chance) {
  const std::string set = random_set(chance);
  const std::string other = random_set(chance);
  const std::string condition = random_condition(chance);
  return {chance.one_of(Texts{"deadlock-free", "divergence-free", "error-free", "never(" + set + ")",
                              "reaches(" + set + ")", "exclusive(" + set + ")", "always-possible(" + set + ")",
                              "causes(" + set + ", " + other + ")", "independent(" + set + ", " + other + ")",
                              "always(" + condition + ")", "always(" + condition + ")", "ends(" + condition + ")",
                              "reaches(!(" + condition + "))"})};
}

CrowdProperty random_formula(Chance& chance) {
  const std::string set = random_set(chance);
  const std::string other = random_set(chance);
  const std::string condition = random_condition(chance);
  return {chance.one_of(Texts{
              "eventually(" + set + ")", "always(eventually(" + set + "))", "leads-to(" + set + ", " + other + ")",
              "leads-to(!(" + condition + "), " + condition + ")", "eventually(always(" + condition + "))",
              "forall(j: Id, leads-to({go(j)}, {stop(j)}))", "forall(j: Id, eventually({go(j), b}))"}),
          chance.one_of(Texts{"", "", "optional({a})", "weak({b})", "strong({stop})", "forall(j: Id, weak({stop(j)}))",
                              "forall(j: Id, strong({go(j)}))", "strong({go(1)})",
                              "forall(j: Id, weak({go(j)}), strong({stop(j), a}))", "delivery"})};
}

Both<PetriNet> random_crowd_nets(Chance& chance, bool is_symmetric) {
  constexpr std::uint32_t kShared = 2;
  constexpr std::uint32_t kLocal = 3;
  const auto below = [&](std::uint32_t bound) { return static_cast<std::uint32_t>(chance.below(bound)); };
  PetriNet net;
  for (std::uint32_t place = 0; place < kShared + 3 * kLocal; ++place)
    net.places.push_back({fmt::format("p{}", place), place < kShared                   ? below(3)
                                                     : (place - kShared) % kLocal == 0 ? 1U
                                                                                       : 0U});
  for (std::uint32_t rules = 3 + below(3); rules-- > 0;) {
    const std::uint32_t from = rules < kLocal ? rules : below(kLocal);
    const std::uint32_t to = below(kLocal);
    const std::uint32_t takes = below(kShared + 2);
    const std::uint32_t gives = below(kShared);
    const std::string label = chance.one_of(Texts{"a", "b", "tau", "tau", "go"});
    for (std::uint32_t id = 0; id < 3; ++id) {
      const std::uint32_t first = kShared + id * kLocal;
      PetriNet::Transition& added = net.transitions.emplace_back(PetriNet::Transition{
          label == "go" ? fmt::format("go({})", id + 1) : label, label == "tau", {{first + from}}, {{first + to}}});
      if (takes >= kShared) continue;
      added.inputs.push_back({takes});
      added.outputs.push_back({gives});
    }
  }
  const auto change = [&](PetriNet& changed, std::size_t copies) {
    const std::size_t first = chance.below(changed.transitions.size() / copies) * copies;
    const bool relabels = chance.below(2) == 0;
    for (PetriNet::Transition& each : std::span(changed.transitions).subspan(first, copies)) {
      if (relabels) each = {"b", false, each.inputs, each.outputs};
      if (!relabels) each.outputs.front() = each.inputs.front();
    }
  };
  if (!is_symmetric) chance.below(3) == 0 ? void(++net.places[kShared + below(3 * kLocal)].tokens) : change(net, 1);
  Both<PetriNet> nets{net, net};
  if (chance.below(2) == 0) change(nets.right, is_symmetric ? 3 : 1);
  return nets;
}

}  // namespace causeq::test
