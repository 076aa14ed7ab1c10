#include "support/random_systems.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace causeq::test {
namespace {

constexpr std::string_view kWideDeclarations =
    "type T = 0..3; act a(T), b(T), c(T), d(T), e(T), z(T), go, mid, done, s, r, k; comm s | r -> k;\n"
    "var x: 0..1 = 0; var y: 0..1 = 0; message M, N; mailbox Box; actor Once = e(0);\n"
    "message V(T); fifo mailbox Link(T); pairwise fifo mailbox Hub; actor Post(i: T) = Hub ! V(i);\n";

/// `#` stands for the number of the thread.
Grammar grammar_of(Flavour flavour) {
  Grammar plain{{"a(#)", "b(#)", "c(#)", "d(#)", "e(#)", "tau"}, {"($ . $)", "($ . $)", "($ + $)", "($ || $)"}};
  switch (flavour) {
    case Flavour::kPlain: return plain + Grammar{{"a(#)", "b(#)", "c(#)", "d(#)", "eps", "delta"}, {}};
    case Flavour::kSilentChoices: return plain + Grammar{{"tau"}, {"(tau . $ + tau . $)", "(tau . $ + $)"}};
    case Flavour::kEqualLabels: return plain + Grammar{{"a(0)", "a(0)", "b(0)"}, {}};
    case Flavour::kVariables:
      return plain + Grammar{{"a(#){x := 1}", "tau{x := 1 - x}", "tau{y := 1}", "b(#){y := x}", "c(x)"},
                             {"([x == 0] . $)", "([y == 0] . $ + [y == 1] . $)"}};
    case Flavour::kMail:
      return plain + Grammar{{"Box ! M", "Box ! M", "Box ! N", "Box ? M", "Box ? N"},
                             {"($ . Box ! M)", "(Box ? M . $)", "($ . Box ! M || Box ? M . $)"}};
    case Flavour::kCommunication: return plain + Grammar{{"s", "r"}, {"($ . s)", "(r . $)", "($ . s || r . $)"}};
    case Flavour::kQueues:
      return plain +
             Grammar{{"Link(0) ! V(#)", "Link(# + 1) ! V(0)", "Link(# + 1) ! V(1)", "Post(#)", "Box ! V(#)",
                      "Link(#) ? V(1)"},
                     {"($ . Link(# + 1) ! V(#))", "(Link(#) ? V(v: T) . c(v) . $)", "(Hub ? V(v: T) . d(v) + $)",
                      "(Box ? V(_) . $)", "($ . Link(#) ! V(0) || Link(#) ? V(_) . $)"}};
    case Flavour::kInterrupts: return plain + Grammar{{"a(#)", "b(#)"}, {"interrupt($, $)"}};
    case Flavour::kSpawning: return plain + Grammar{{"create(Once)"}, {"new($)", "(new($) . $)"}};
  }
  return plain;
}

/// A change that keeps the event structure, but for silent events that decide nothing.
void restyle(RandomTerm& term, TermGenerator& random) {
  if (!term.operands.empty() && random.below(3) != 0) {
    return restyle(term.operands[random.below(term.operands.size())], random);
  }
  const bool commutes = term.pattern == "($ + $)" || term.pattern == "($ || $)";
  term = commutes ? RandomTerm{term.pattern, {term.operands[1], term.operands[0]}} : RandomTerm{"($ . tau)", {term}};
}

std::string numbered(std::string text, std::size_t thread) {
  std::ranges::replace(text, '#', static_cast<char>('0' + thread));
  return text;
}

/// `ends` has, for each thread that is a loop, its last action.
std::string declare_side(std::string_view name, const std::vector<RandomTerm>& threads,
                         const std::vector<std::string>& ends, std::string_view shape) {
  std::string text;
  std::string all;
  for (std::size_t i = 0; i < threads.size(); ++i) {
    const std::string again = ends[i].empty() ? "" : fmt::format(" . {} . {}#", ends[i], name);
    text += numbered(fmt::format("proc {}# = {}{};\n", name, threads[i].text(), again), i);
    if (i != 0) all += fmt::format("{}{}{}", i == 1 ? "" : " || ", name, i);
  }
  const std::string whole = fmt::format(fmt::runtime(shape), fmt::format("{}0", name), all, fmt::format("{}All", name));
  return text +
         fmt::format("proc {0}All = {1};\nproc {0} = hide({{M, N, V, k}}, block({{s, r}}, {0}All));\n", name, whole);
}

class NetMaker {
 public:
  explicit NetMaker(std::uint32_t seed) : random_({}, seed), shares_labels_(below(4) == 0) {}

  PetriNet make() {
    const std::size_t machines = 2 + below(2);
    for (std::size_t i = 0; i < machines; ++i) add_machine();
    for (std::size_t links = below(4); links-- > 0;) link(net_);
    return net_;
  }

  PetriNet nearly(PetriNet net) {
    do change(net);
    while (below(3) == 0);
    std::rotate(net.transitions.begin(), net.transitions.begin() + 1, net.transitions.end());
    return net;
  }

 private:
  using Transition = PetriNet::Transition;

  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_.below(bound)); }
  Transition& some_transition(PetriNet& net) { return net.transitions[below(net.transitions.size())]; }

  static std::uint32_t add_place(PetriNet& net, std::uint32_t tokens) {
    net.places.push_back({fmt::format("p{}", net.places.size()), tokens});
    return static_cast<std::uint32_t>(net.places.size() - 1);
  }

  /// A ring of places, perhaps with one more transition across it or without the last.
  void add_machine() {
    const std::uint32_t size = 1 + below(3);
    const std::uint32_t first = add_place(net_, below(6) == 0 ? 2 : 1);
    for (std::uint32_t i = 1; i < size; ++i) add_place(net_, 0);
    const auto add = [&](std::uint32_t from, std::uint32_t to) {
      const std::string label = fmt::format("t{}", shares_labels_ ? below(3) : net_.transitions.size());
      net_.transitions.push_back({label, size > 1 && below(4) == 0, {{first + from}}, {{first + to}}});
    };
    for (std::uint32_t i = 0; i < size; ++i) add(i, (i + 1) % size);
    if (below(4) == 0) net_.transitions.back().outputs.clear();
    if (below(2) == 0) add(below(size), below(size));
  }

  /// Joins two transitions by a lock, or by a buffer that is mostly bounded.
  void link(PetriNet& net) {
    Transition& one = some_transition(net);
    Transition& two = some_transition(net);
    if (&one == &two) return;
    const auto connect = [&](Transition& from, Transition& to, std::uint32_t tokens) {
      const std::uint32_t place = add_place(net, tokens);
      from.outputs.push_back({place});
      to.inputs.push_back({place});
      return place;
    };
    if (below(3) == 0) {
      const std::uint32_t lock = connect(one, one, below(4) == 0 ? 2 : 1);
      two.inputs.push_back({lock});
      two.outputs.push_back({lock});
      return;
    }
    connect(one, two, 0);
    if (below(8) != 0) connect(two, one, 1 + below(2));
  }

  /// That changes the causes only if it can have two tokens.
  static void copy_place(PetriNet& net, std::uint32_t place) {
    const std::uint32_t copy = add_place(net, net.places[place].tokens);
    for (Transition& transition : net.transitions) {
      for (std::vector<PetriNet::Arc>* arcs : {&transition.inputs, &transition.outputs}) {
        const auto arc = std::ranges::find(*arcs, place, &PetriNet::Arc::place);
        if (arc != arcs->end()) arcs->push_back({copy, arc->weight});
      }
    }
  }

  void change(PetriNet& net) {
    Transition& changed = some_transition(net);
    switch (below(9)) {
      case 8: return copy_place(net, below(net.places.size()));
      case 0: return link(net);
      case 1: changed.label = some_transition(net).label; return;
      case 2: return net.transitions.push_back(Transition(changed));
      case 3: {  // a lock that only orders its own events
        const std::uint32_t lock = add_place(net, 1);
        changed.inputs.push_back({lock});
        return changed.outputs.push_back({lock});
      }
      default: {  // some of its outputs come through a silent transition
        const std::uint32_t between = add_place(net, 0);
        Transition silent{"", true, {{between}}, {}};
        for (std::size_t moved = 1 + below(2); moved-- > 0 && !changed.outputs.empty(); changed.outputs.pop_back()) {
          silent.outputs.push_back(changed.outputs.back());
        }
        changed.outputs.push_back({between});
        net.transitions.push_back(std::move(silent));
      }
    }
  }

  TermGenerator random_;
  bool shares_labels_;
  PetriNet net_;
};

}  // namespace

WideModel random_wide_model(Flavour flavour, std::uint32_t seed) {
  // The first thread, the others, and the whole.
  constexpr std::array<std::string_view, 7> kShapes{"{0} || {1}",
                                                    "{0} || {1}",
                                                    "go . ({0} || {1}) . done",
                                                    "({0} || {1}) . done + go",
                                                    "go . ({0} . mid || ({1}) . done)",
                                                    "(go || mid) . ({0} || {1}) . done",
                                                    "go . ({0} || {1}) . {2}"};
  TermGenerator random(grammar_of(flavour), seed);
  const std::size_t shape = random.below(kShapes.size());
  const bool is_one_loop = shape + 1 == kShapes.size();
  const bool may_loop = !is_one_loop && random.below(2) == 0;

  std::vector<RandomTerm> left(2 + random.below(2));
  std::vector<std::string> ends(left.size());
  for (std::size_t i = 0; i < left.size(); ++i) {
    left[i] = random.term(1 + random.below(left.size() == 2 ? 4 : 3));
    if (may_loop && random.below(2) == 0) ends[i] = random.below(4) == 0 ? "tau" : "z(#)";
  }
  std::vector<RandomTerm> right = left;
  do {
    const std::size_t i = random.below(left.size());
    switch (random.below(8)) {
      case 0: std::tie(left[i], right[i]) = random.pair(3); break;
      case 1:
      case 2:
      case 3: right[i] = random.rewrite(right[i]); break;
      default: restyle(right[i], random);
    }
  } while (random.below(4) == 0);

  return {std::string(kWideDeclarations) + declare_side("Left", left, ends, kShapes[shape]) +
              declare_side("Right", right, ends, kShapes[shape]),
          may_loop || is_one_loop};
}

WideModel random_team(std::uint32_t seed) {
  TermGenerator random(grammar_of(Flavour::kPlain), seed);
  const auto pick = [&](std::initializer_list<const char*> all) { return all.begin()[random.below(all.size())]; };
  const std::size_t size = 2 + random.below(2);
  const bool has_loops = random.below(3) == 0;
  std::vector<RandomTerm> workers(size);
  for (RandomTerm& worker : workers) {
    worker = {random.below(6) != 0 ? "$ . Box ! M" : pick({"Box ! M . $", "$ . Box ! M . Box ! M", "($ + Box ! M)"}),
              {random.term(1 + random.below(2))}};
  }
  const auto receives = [&] {
    if (random.below(3) != 0) {
      return size == 2 ? pick({"Box ? M . Box ? M", "(Box ? M || Box ? M)"})
                       : pick({"Box ? M . Box ? M . Box ? M", "(Box ? M || Box ? M || Box ? M)",
                               "(Box ? M . Box ? M || Box ? M)", "Box ? M . Box ? M . tau . Box ? M"});
    }
    return pick({"Box ? M . Box ? M", "(Box ? M || mid . Box ? M)", "(Box ? M || (mid + tau . Box ? M))",
                 "(Box ? M . Box ? M . mid || Box ? M)", "Box ? M . Box ? M . mid . Box ? M",
                 "Box ? M . (Box ? M + mid)", "new(Box ? M . Box ? M . mid)",
                 "(Box ? M . Box ? M . mid + go . Box ? M . Box ? M)"});
  };
  const char* boss = receives();
  const std::string shape =
      std::string(pick({"go . ", ""})) + "({0} || {1} || BOSS . done)" + (has_loops ? " . {2}" : "");
  std::string text(kWideDeclarations);
  for (const char* name : {"Left", "Right"}) {
    text += declare_side(name, workers, std::vector<std::string>(size),
                         std::string(shape).replace(shape.find("BOSS"), 4, boss));
    if (random.below(3) == 0) boss = receives();
    RandomTerm& job = workers[random.below(size)].operands.front();
    if (random.below(4) == 0) job = random.rewrite(job);
    restyle(job, random);
  }
  // In some teams the messages differ, which most receives do not see.
  for (std::size_t at = seed % 3 == 0 ? text.find("Box ") : std::string::npos; at != std::string::npos;
       at = text.find("Box ", at + 1))
    text.replace(at + 6, 1, text[at + 4] == '?' && random.below(16) != 0 ? "V(_)" : pick({"V(0)", "V(1)"}));
  return {text, has_loops};
}

WideModel random_stages(std::uint32_t seed) {
  TermGenerator random({}, seed);
  const auto one_of = [&](std::initializer_list<std::string_view> items) {
    return std::string(items.begin()[random.below(items.size())]);
  };
  const auto some_work = [&] {
    return one_of({"eps", "eps", "tau", "a(#)", "a(0)", "(tau . a(#) + tau . b(#))", "(a(#) + b(#))", "(tau || tau)",
                   "(a(#) || tau)", "(a(#) || b(#))", "tau{x(#) := 1 - x(#)}",
                   "([x(#) == 0] . tau + [x(#) == 1] . b(#))", "tau{x(0) := 1}", "Retry(#)", "(tau + tau . delta)",
                   "Log ! M", "tau{x(#) := x(#) + 1}", "a(if(m(#)[0], 1, 0)){m(#) := m(#)[0 := true]}"});
  };
  // How a stage takes a job and hands it on, and how it asks its helper, which hears and answers.
  constexpr std::array<std::array<std::string_view, 2>, 4> kLinks{
      {{"r(#)", "s(# + 1)"},
       {"In(#) ? M . Back(#) ! M", "In(# + 1) ! M . Back(# + 1) ? M"},
       {"Q(#) ? V(v: T) . s(#)", "Q(# + 1) ! V(# % 2) . r(# + 1)"},
       {"(r(#) + Log ? M)", "(s(# + 1) + tau)"}}};
  constexpr std::array<std::array<std::string_view, 3>, 3> kCalls{
      {{"Own(#) ! M . Own(#) ? N", "Own(#) ? M", "Own(#) ! N"},
       {"s(# + 4) . r(# + 8)", "r(# + 4)", "s(# + 8)"},
       {"Q(# + 4) ! V(0) . Own(#) ? N", "Q(# + 4) ? V(_)", "Own(#) ! N"}}};
  const auto& [takes, hands_on] = kLinks[random.below(kLinks.size())];
  const std::size_t stages = 2 + random.below(2);
  const bool has_loops = random.below(3) != 0;
  std::string text = R"(type T = 0..1; act a(0..3), b(0..3), go, out, s(0..11), r(0..11), k(0..11); comm s | r -> k;
message M, N, V(T); mailbox In(0..3), Back(0..3), Own(0..3), Log; fifo mailbox Q(0..7); var x(0..3): 0..1 = 0;
var m(0..3): Map(0..39, Bool) = [i: 0..39 -> false];
proc Retry(i: 0..3) = tau . Retry(i) + tau;
)";
  Both<std::string> all{"eps", "eps"};
  for (std::size_t i = 0; i < stages; ++i) {
    const bool is_created = random.below(8) == 0;
    std::array work{some_work(), random.below(2) == 0 ? some_work() : "eps", std::string("eps")};
    for (const Hand hand : kHands) {
      if (hand == Hand::kRight && random.below(2 * stages) == 0) work[random.below(work.size())] = some_work();
      const auto& [asks, hears, answers] = kCalls[random.below(kCalls.size())];
      const bool has_helper = random.below(hand == Hand::kLeft ? 6 : 2) != 0;
      const std::string_view side = hand == Hand::kLeft ? "L" : "R";
      const std::string again = has_loops ? "become()" : "eps";
      text +=
          numbered(fmt::format("proc {0}S# = {1} . {2} . {3} . {4} . {5} . {6};\nproc {0}H# = {7} . {8} . {9} . {6};\n",
                               side, i == 0 ? "go" : takes, work[0], has_helper ? asks : work[1], work[2],
                               i + 1 == stages ? "out" : hands_on, again, hears, work[1], answers),
                   i);
      const std::string stage = fmt::format(fmt::runtime(has_helper ? "{0}S# || {0}H#" : "{0}S#"), side);
      if (is_created) text += numbered(fmt::format("actor {}A# = {};\n", side, stage), i);
      all[hand] += numbered(" || " + (is_created ? fmt::format("create({}A#)", side) : stage), i);
    }
  }
  const std::string frame = one_of({"{0}", "{0}", "{0}", "b(3) . ({0})", "({0}) . b(3)", "tau . ({0}) . b(3) || a(3)",
                                    "(a(3) + b(3)) . ({0}) . b(3) . ({0})"});
  for (const Hand hand : kHands) {
    text += fmt::format("proc {} = hide({{M, N, V, k}}, block({{s, r}}, {}));\n",
                        hand == Hand::kLeft ? "Left" : "Right", fmt::format(fmt::runtime(frame), all[hand]));
  }
  return {text, true};
}

Both<PetriNet> random_nets(std::uint32_t seed) {
  NetMaker maker(seed);
  const PetriNet net = maker.make();
  return {net, maker.nearly(net)};
}

std::string text_of(const PetriNet& net) {
  std::string text;
  for (const PetriNet::Place& place : net.places) {
    if (place.tokens != 0) text += fmt::format("{}={} ", place.name, place.tokens);
  }
  for (const PetriNet::Transition& transition : net.transitions) {
    text += "|";
    for (const PetriNet::Arc arc : transition.inputs) text += " " + net.places[arc.place].name;
    text += fmt::format(" -{}->", transition.silent ? "tau" : transition.label);
    for (const PetriNet::Arc arc : transition.outputs) text += " " + net.places[arc.place].name;
    text += " ";
  }
  return text;
}

}  // namespace causeq::test
