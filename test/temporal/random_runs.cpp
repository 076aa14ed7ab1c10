#include "random_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace causeq::test {
namespace {

using twin::Formula;
using twin::Runs;

constexpr std::size_t kMostStates = 60;
constexpr const char* kActions = "act a, b, c, d, s, r; comm s | r -> d;";

/// Numbers the states that `describe` leads to. It fills in a state, and gets the number of each target from `number`.
template <class State>
std::optional<Runs> explore(
    const State& initial,
    const std::function<Runs::State(const State&, const std::function<std::size_t(const State&)>&)>& describe) {
  std::vector<State> states{initial};
  const auto number = [&](const State& state) {
    if (std::ranges::count(states, state) == 0) states.push_back(state);
    return static_cast<std::size_t>(std::ranges::find(states, state) - states.begin());
  };
  Runs runs;
  while (runs.states.size() < states.size()) {
    if (states.size() > kMostStates) return std::nullopt;
    runs.states.push_back(describe(State(states[runs.states.size()]), number));
  }
  return runs;
}

/// Threads as machines. A send of a letter is `!` and that letter, and a receive `?`.
class Machines {
 public:
  Machines(Sharing sharing, Chance& chance) : sharing_(sharing) {
    machines_.resize(1 + chance.below(3));
    for (Machine& machine : machines_) {
      machine.resize(1 + chance.below(3));
      for (Local& local : machine) {
        local.can_end = chance.below(8) == 0;
        local.moves.resize(chance.one_of<std::size_t>({0, 1, 1, 1, 1, 1, 2, 2, 2, 3}));
        std::ranges::generate(local.moves, [&] { return random_move(machine.size(), chance); });
      }
      threads_.push_back(threads_.size());
    }
    if (sharing != Sharing::kActorState && chance.below(4) == 0) threads_.push_back(0);
  }

  [[nodiscard]] std::string declarations() const {
    const char* const discipline = sharing_ == Sharing::kQueue            ? "fifo"
                                   : sharing_ == Sharing::kSelectiveQueue ? "selective fifo"
                                                                          : "";
    std::string text = fmt::format("{} var x: 0..1 = 0; message M, N; {} mailbox Box;\n", kActions, discipline);
    for (std::size_t i = 0; i < machines_.size(); ++i) {
      std::string bodies;
      for (std::size_t local = 0; local < machines_[i].size(); ++local) {
        std::string body = machines_[i][local].can_end ? "eps" : "delta";
        for (const Move& move : machines_[i][local].moves) body += " + " + text_of(move) + " . " + call(i, move.target);
        bodies += sharing_ == Sharing::kActorState ? fmt::format(" + [n == {}] . ({})", local, body)
                                                   : fmt::format("proc T{}_{} = {};\n", i, local, body);
      }
      text +=
          sharing_ == Sharing::kActorState ? fmt::format("actor T{}(; n: 0..2 = 0) = delta{};\n", i, bodies) : bodies;
    }
    return text;
  }

  /// Under a choice, the threads start as one place of the net.
  [[nodiscard]] std::string term(bool is_under_choice) const {
    std::vector<std::string> calls;
    calls.reserve(threads_.size());
    for (const std::size_t machine : threads_)
      calls.push_back(fmt::format("T{}{}", machine, sharing_ == Sharing::kActorState ? "" : "_0"));
    return fmt::format("hide({{M, N}}, block({{s, r}}, ({}){}))", fmt::join(calls, " || "),
                       is_under_choice ? " + [x == 1] . a" : "");
  }

  [[nodiscard]] std::vector<std::string> conditions() const {
    if (sharing_ == Sharing::kActorState) return {"T0.n == 0", "T0.n == 1"};
    if (sharing_ == Sharing::kVariable) return {"x == 0", "x == 1", "enabled({a})"};
    return {sharing_ >= Sharing::kBag ? "pending(Box, M) == 0" : "enabled({a})"};
  }

  [[nodiscard]] std::optional<Runs> runs() const {
    return explore<State>({std::vector<std::size_t>(threads_.size())}, [&](const State& state, const auto& number) {
      Runs::State result{.can_terminate = true,
                         .facts = {fmt::format("x == {}", state.x), fmt::format("T0.n == {}", state.locals[0])}};
      for (std::size_t thread = 0; thread < threads_.size(); ++thread) {
        result.can_terminate = result.can_terminate && at(state, thread).can_end;
        for (const Move& move : at(state, thread).moves) add_events(state, thread, move, number, result.events);
      }
      if (state.mail.find('M') == std::string::npos) result.facts.insert("pending(Box, M) == 0");
      if (std::ranges::count(result.events, "a", &Runs::Event::label) != 0) result.facts.insert("enabled({a})");
      return result;
    });
  }

 private:
  struct Move {
    std::string action;
    std::size_t target = 0;
    std::optional<std::size_t> needs;  ///< of `x`
    std::optional<std::size_t> sets;
  };
  struct Local {
    std::vector<Move> moves;
    bool can_end = false;
  };
  using Machine = std::vector<Local>;
  struct State {
    std::vector<std::size_t> locals;
    std::size_t x = 0;
    std::string mail;  ///< a letter for each message

    friend bool operator==(const State&, const State&) = default;
  };

  [[nodiscard]] Move random_move(std::size_t locals, Chance& chance) const {
    Move move{chance.one_of<std::string>({"a", "b", "c", "d", "tau", "tau"}), chance.below(locals)};
    if (sharing_ == Sharing::kVariable && chance.below(3) == 0) move.needs = chance.below(2);
    if (sharing_ == Sharing::kVariable && chance.below(3) == 0) move.sets = chance.below(2);
    if (sharing_ == Sharing::kCommunication && chance.below(2) == 0)
      move.action = chance.one_of<std::string>({"s", "r"});
    if (sharing_ < Sharing::kBag || sharing_ == Sharing::kActorState || chance.below(3) == 0) return move;
    // A send mostly leads on, so that the mailbox stays small.
    move.action = chance.one_of<std::string>({"!M", "!N", "?M", "?N", "?M"});
    if (move.action[0] == '!') move.target = locals - 1;
    return move;
  }

  static std::string text_of(const Move& move) {
    return (move.needs ? fmt::format("[x == {}] . ", *move.needs) : "") + (move.action.size() == 2 ? "Box" : "") +
           move.action + (move.sets ? fmt::format("{{x := {}}}", *move.sets) : "");
  }
  [[nodiscard]] std::string call(std::size_t machine, std::size_t local) const {
    return sharing_ == Sharing::kActorState ? fmt::format("become(n = {})", local)
                                            : fmt::format("T{}_{}", machine, local);
  }
  [[nodiscard]] const Local& at(const State& state, std::size_t thread) const {
    return machines_[threads_[thread]][state.locals[thread]];
  }

  /// The position of the message that a thread would take, if it receives `letter`.
  [[nodiscard]] std::size_t offered(const State& state, std::size_t thread, char letter) const {
    std::string accepted = sharing_ == Sharing::kQueue ? "MN" : std::string(1, letter);
    for (const Move& move : at(state, thread).moves) {
      if (sharing_ == Sharing::kSelectiveQueue && move.action[0] == '?') accepted += move.action[1];
    }
    const std::size_t first = state.mail.find_first_of(accepted);
    return first != std::string::npos && state.mail[first] == letter ? first : std::string::npos;
  }

  void add_events(const State& state, std::size_t thread, const Move& move,
                  const std::function<std::size_t(const State&)>& number, std::vector<Runs::Event>& events) const {
    if (move.needs.value_or(state.x) != state.x || move.action == "r") return;
    State next = state;
    next.locals[thread] = move.target;
    next.x = move.sets.value_or(state.x);
    for (std::size_t partner = 0; partner < threads_.size() && move.action == "s"; ++partner) {
      for (const Move& answer : at(state, partner).moves) {
        if (partner == thread || answer.action != "r") continue;
        State both = next;
        both.locals[partner] = answer.target;
        events.push_back({"d", number(both), {thread, partner}, {thread, partner}});
      }
    }
    if (move.action == "s") return;
    const bool receives = move.action[0] == '?';
    if (receives && offered(state, thread, move.action[1]) == std::string::npos) return;
    if (receives) next.mail.erase(offered(state, thread, move.action[1]), 1);
    if (move.action[0] == '!') next.mail += move.action[1];
    if (sharing_ == Sharing::kBag) std::ranges::sort(next.mail);
    events.push_back({move.action, number(next), {thread}, {thread}, receives ? move.action : ""});
  }

  Sharing sharing_;
  std::vector<Machine> machines_;
  std::vector<std::size_t> threads_;  ///< the machine of each
};

twin::Names random_set(Chance& chance) {
  twin::Names set;
  for (std::size_t count = 1 + chance.below(2); count-- > 0;)
    set.insert(chance.one_of<std::string>({"a", "b", "c", "d"}));
  return set;
}

Formula formula_of_depth(std::size_t depth, const std::vector<std::string>& conditions, Chance& chance) {
  if (depth == 0 || chance.below(4) == 0) return random_atom(conditions, chance);
  Formula formula{
      chance.one_of<std::string>({"!", "always", "eventually", "eventually", "&&", "||", "=>", "until", "leads-to"})};
  const bool is_unary = formula.head == "!" || formula.head == "always" || formula.head == "eventually";
  for (std::size_t i = 0; i < (is_unary ? 1U : 2U); ++i)
    formula.operands.push_back(formula_of_depth(depth - 1, conditions, chance));
  return formula;
}

}  // namespace

std::optional<Subject> random_threads(Sharing sharing, Chance& chance) {
  const Machines machines(sharing, chance);
  std::optional<Runs> runs = machines.runs();
  if (!runs) return std::nullopt;
  return Subject{machines.declarations(), machines.term(chance.below(3) == 0), std::nullopt, std::move(*runs),
                 machines.conditions()};
}

std::optional<Subject> random_net(Chance& chance) {
  PetriNet net;
  using Marking = std::vector<std::uint32_t>;
  Marking initial(2 + chance.below(4));
  for (std::uint32_t& tokens : initial) {
    tokens = chance.one_of<std::uint32_t>({0, 1, 1, 1, 2});
    net.places.push_back({.name = fmt::format("p{}", net.places.size()), .tokens = tokens});
  }
  const auto arcs = [&](std::size_t count) {
    const auto first = static_cast<std::uint32_t>(chance.below(initial.size()));
    std::vector<PetriNet::Arc> chosen{{first, 1}};
    if (count == 2)
      chosen.push_back(
          {static_cast<std::uint32_t>((first + 1 + chance.below(initial.size() - 1)) % initial.size()), 1});
    std::ranges::sort(chosen, {}, &PetriNet::Arc::place);
    return chosen;
  };
  for (std::size_t count = 2 + chance.below(4); count-- > 0;) {
    PetriNet::Transition& transition = net.transitions.emplace_back();
    transition.label = chance.one_of<std::string>({"a", "b", "c", "d", "tau"});
    transition.silent = transition.label == "tau";
    transition.inputs = arcs(chance.one_of<std::size_t>({1, 1, 2}));
    transition.outputs = chance.below(3) == 0 ? transition.inputs : arcs(transition.inputs.size());
  }

  std::optional<Runs> runs = explore<Marking>(initial, [&](const Marking& marking, const auto& number) {
    Runs::State state;
    for (std::size_t i = 0; i < net.transitions.size(); ++i) {
      const PetriNet::Transition& transition = net.transitions[i];
      if (std::ranges::any_of(transition.inputs, [&](PetriNet::Arc arc) { return marking[arc.place] == 0; })) continue;
      Marking next = marking;
      for (const PetriNet::Arc arc : transition.inputs) --next[arc.place];
      for (const PetriNet::Arc arc : transition.outputs) ++next[arc.place];
      Runs::Event& event = state.events.emplace_back(Runs::Event{transition.label, number(next), {i}});
      for (std::size_t other = 0; other < net.transitions.size(); ++other) {
        const auto is_shared = [&](PetriNet::Arc arc) {
          return std::ranges::count(transition.inputs, arc.place, &PetriNet::Arc::place) != 0;
        };
        if (std::ranges::any_of(net.transitions[other].inputs, is_shared)) event.turns.insert(other);
      }
      if (transition.label == "a") state.facts.insert("enabled({a})");
    }
    return state;
  });
  if (!runs) return std::nullopt;
  return Subject{kActions, "eps", std::move(net), std::move(*runs), {"enabled({a})"}};
}

Formula random_atom(const std::vector<std::string>& conditions, Chance& chance) {
  if (chance.below(3) == 0) return {chance.one_of(conditions)};
  const twin::Names set = random_set(chance);
  return {twin::text_of(set), {}, set};
}

Formula random_formula(const std::vector<std::string>& conditions, Chance& chance) {
  const auto atom = [&] { return random_atom(conditions, chance); };
  const auto usual = [&]() -> Formula {
    switch (chance.below(3)) {
      case 0: return {"eventually", {atom()}};
      case 1: return {"always", {{"eventually", {atom()}}}};
      default: return {"leads-to", {atom(), atom()}};
    }
  };
  switch (chance.below(5)) {
    case 0: return {chance.one_of<std::string>({"&&", "||", "=>"}), {usual(), usual()}};
    case 1: return {"!", {usual()}};
    case 2: return formula_of_depth(2, conditions, chance);
    default: return usual();
  }
}

twin::Fairness random_fairness(Chance& chance) {
  twin::Fairness fairness;
  if (chance.below(3) == 0) fairness.optional = random_set(chance);
  while (chance.below(4) == 0) fairness.weak.push_back(random_set(chance));
  while (chance.below(3) == 0) fairness.strong.push_back(random_set(chance));
  fairness.delivery = chance.below(3) == 0;
  return fairness;
}

}  // namespace causeq::test
