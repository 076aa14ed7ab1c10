// The sentences about a difference.
#include <fmt/core.h>

#include "blockage.hpp"
#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

using logic::Shape;
using Failure = Difference::Failure;

std::vector<std::string> actions_of(const Difference& difference) {
  std::vector<std::string> actions;
  actions.reserve(difference.events.size());
  for (const Difference::Event& event : difference.events) actions.push_back(event.action);
  return actions;
}

/// `actions[i]`, told apart from the others that look the same.
std::string one_of(std::span<const std::string> actions, std::size_t i) {
  constexpr std::array<std::string_view, 5> kOrdinals{"first", "second", "third", "fourth", "fifth"};
  if (std::ranges::count(actions, actions[i]) == 1) return actions[i];
  const auto earlier = static_cast<std::size_t>(std::ranges::count(actions.first(i), actions[i]));
  if (earlier < kOrdinals.size()) return fmt::format("the {} {}", kOrdinals[earlier], actions[i]);
  return fmt::format("{} no. {}", actions[i], earlier + 1);
}

/// Events of the run, told apart from each other and from the last move.
std::string earlier(const Witness& witness, const std::vector<std::size_t>& positions) {
  std::vector<std::string> all = witness.run;
  all.push_back(witness.difference.events[0].action);
  std::vector<std::string> events(positions.size());
  std::ranges::transform(positions, events.begin(), [&](std::size_t position) { return one_of(all, position); });
  return list_of(events, "and");
}

std::string pomset_phrase(const Difference& pomset) {
  const std::vector<std::string> actions = actions_of(pomset);
  std::vector<std::string> links;
  bool is_chain = true;
  for (std::size_t i = 0; i < actions.size(); ++i) {
    const std::vector<std::size_t>& causes = pomset.events[i].caused_by;
    for (const std::size_t cause : causes) links.push_back(one_of(actions, cause) + " causes " + one_of(actions, i));
    is_chain = is_chain && (i == 0 || (!causes.empty() && causes.back() == i - 1));
  }
  const std::string all = list_of(actions, "and");
  if (links.empty()) return fmt::format("do {} concurrently", all);
  if (!is_chain) return fmt::format("do {} so that {}, with no other order among them", all, list_of(links, "and"));
  return fmt::format("do {} so that {}", all,
                     links.size() == 1 ? "the first causes the second" : "each causes the next");
}

std::string ability(const Witness& witness) {
  const Difference& move = witness.difference;
  switch (move.shape) {
    case Shape::kDiverges: return "stay silent for ever";
    case Shape::kUndo: return "undo " + earlier(witness, {move.undone});
    case Shape::kPomset: return pomset_phrase(move);
    case Shape::kStep:
      return fmt::format("do {} {}", list_of(actions_of(move), "and"),
                         move.in_one_step ? "in one step" : "concurrently");
    case Shape::kEvent: break;
  }
  if (move.is_termination) return "terminate";
  if (move.is_silent) return "do a silent event";
  const Difference::Event& event = move.events[0];
  std::string text = "do " + event.action;
  if (move.failure != Failure::kOtherCauses) return text;
  if (!event.caused_by.empty()) text += " as a result of " + earlier(witness, event.caused_by);
  if (!event.caused_by.empty() && !event.concurrent_with.empty()) text += " but";
  if (!event.concurrent_with.empty()) text += " independently of " + earlier(witness, event.concurrent_with);
  return text;
}

/// How the side that fails orders the same actions.
std::string other_order(const Witness& witness) {
  const Difference& move = witness.difference;
  const Difference::Event& last = move.events.back();
  if (move.shape == Shape::kEvent) {
    if (last.caused_by.size() + last.concurrent_with.size() > 1) return last.action + " always has other causes";
    if (last.caused_by.empty()) {
      return fmt::format("{} is always caused by {}", last.action, earlier(witness, last.concurrent_with));
    }
    return fmt::format("{} never depends on {}", last.action, earlier(witness, last.caused_by));
  }
  if (move.events.size() > 2) {
    return move.shape == Shape::kStep ? "some of them always cause others" : "they always come in another causal order";
  }
  return last.caused_by.empty() ? "one always causes the other" : "the first never causes the second";
}

std::string options(const Difference& difference) {
  if (difference.alternatives.empty()) return "terminate";
  return fmt::format("{}do {}", difference.can_terminate ? "terminate or " : "",
                     list_of(difference.alternatives, "or"));
}

/// What the side that fails can do instead.
std::string instead(const Difference& difference) {
  switch (difference.failure) {
    case Failure::kLeavesItsClass: return " without changing what it can do next";
    case Failure::kStuck: return ": it is stuck";
    case Failure::kAtItsEnd: return ": it does nothing more";
    case Failure::kOnlySilent: return ": it can only go on silently";
    case Failure::kOtherActions:
      return fmt::format(": it can only {}{}", options(difference), difference.can_get_stuck ? ", or get stuck" : "");
    default: return "";
  }
}

std::string inability(const Witness& witness) {
  const Difference& difference = witness.difference;
  const std::string_view side = name(other(difference.able));
  if (difference.failure == Failure::kOtherCauses) {
    return fmt::format("On the {}, {}{}.", side, difference.never_able ? "" : "the same run can lead to a state where ",
                       other_order(witness));
  }
  return fmt::format("The {} side {}{}.", side,
                     difference.never_able ? "cannot" : "can end up in a state where it cannot", instead(difference));
}

std::string_view remark(Difference::Remark remark) {
  using enum Difference::Remark;
  switch (remark) {
    case kRootCondition: return " A rooted relation compares first events exactly, silent ones included.";
    case kCountsSilentEvents: return " This relation counts silent events; the weak and branching ones look past them.";
    case kMomentOfChoice: return " The sides make their choices at different moments.";
    case kNone: break;
  }
  return "";
}

std::string refusal(const Witness& witness) {
  const Difference& difference = witness.difference;
  const std::string start = fmt::format("{}, the {} side can", opening(witness.run), name(other(difference.able)));
  if (difference.events.empty()) {
    return fmt::format("{} stop being silent{}. The {} side never does.", start, instead(difference),
                       name(difference.able));
  }
  std::vector<std::string> refused = actions_of(difference);
  std::ranges::replace(refused, "Terminate", "termination");
  return fmt::format("{} refuse {}{}. The {} side is then always ready for {}.", start, list_of(refused, "and"),
                     instead(difference), name(difference.able), refused.size() == 1 ? "it" : "one of them");
}

std::string one_sided_move(const Witness& witness) {
  const Difference& difference = witness.difference;
  const std::string loop = witness.loop ? " " + loop_sentence(witness.traces[difference.able], *witness.loop) : "";
  return fmt::format("{}, the {} side can {}{}.{} {}{}", opening(witness.run), name(difference.able),
                     difference.always_able && !difference.never_able ? "always " : "", ability(witness), loop,
                     inability(witness), remark(difference.remark));
}

std::string location_sentence(const Location& location) {
  const auto processes = [](const std::vector<Origin>& origins) {
    std::vector<std::string> names;
    for (const Origin& origin : origins) {
      std::string name = name_and_line(origin, "a process");
      if (names.empty() || names.back() != name) names.push_back(std::move(name));
    }
    return list_of(names, "and");
  };
  std::vector<std::string> pairs;
  pairs.reserve(location.differing.size());
  for (const auto& [left, right] : location.differing) {
    pairs.push_back(processes(left) == processes(right)
                        ? processes(left)
                        : fmt::format("{} against {}", processes(left), processes(right)));
  }
  return fmt::format("{} behave alike on both sides, and {} not: {}.", counted(location.alike, "subsystem"),
                     pairs.size() == 1 ? "one does" : "these do", joined(pairs, "; "));
}

}  // namespace

std::string loop_sentence(const Trace& trace, std::size_t start) {
  std::vector<std::string> events;
  for (const Trace::Entry& entry : std::span(trace.entries).subspan(start)) {
    const std::string who = who_acts(entry.event);
    if (!entry.is_join)
      events.push_back(who.empty() ? entry.event.action : fmt::format("{} ({})", entry.event.action, who));
  }
  return fmt::format("It repeats {}.", list_of(events, "and"));
}

std::string explanation(const Decision& decision) {
  if (decision.violation) return explanation(std::get<Property>(decision.relation), *decision.violation);
  return decision.witness ? explanation(*decision.witness) : reason(decision) + witness_note(decision);
}

std::string explanation(const Witness& witness) {
  const Difference& difference = witness.difference;
  std::string text = difference.is_refusal ? refusal(witness) : one_sided_move(witness);
  const std::vector<Blockage>& near_misses = witness.blocked.near_misses.listed;
  if (!witness.stuck && !near_misses.empty()) {
    text += fmt::format(" There, {}.", sentence(near_misses.front(), witness.traces[other(difference.able)].end));
  }
  if (witness.recreation)
    text += fmt::format(" On the {}, {}.", name(other(difference.able)), sentence(*witness.recreation));
  if (witness.refinements.left.holds({}) && witness.refinements.right.holds({}))
    text += " No sequence of actions tells the sides apart.";
  if (witness.location) text += " " + location_sentence(*witness.location);
  return text;
}

std::vector<std::string> refinement_sentences(const Witness& witness) {
  std::vector<std::string> sentences;
  for (const Hand hand : kHands) {
    std::vector<std::string> names;
    for (const Preorder preorder : witness.refinements[hand].finest) names.push_back(name(preorder));
    if (!names.empty())
      sentences.push_back(fmt::format("{} <= {} by {}", name(hand), name(other(hand)), joined(names)));
  }
  return sentences;
}

std::string chain_title(const Witness& witness) {
  const CausalChain& chain = witness.chain.value();
  const auto label = [&](const CausalChain::Link& link) {
    return witness.traces[chain.hand].entries[link.entry].event.label;
  };
  return fmt::format("{} causes {} on the {}", label(chain.links.front()), label(chain.links.back()), name(chain.hand));
}

std::string carrier_phrase(const CausalChain::Link& link) {
  using enum CausalChain::Carrier;
  switch (link.carrier) {
    case kProcess: return "in sequence";
    case kMessage: return "through the message " + link.name;
    case kVariable: return "through the variable " + link.name;
    case kQueue: return "through the order of the queue of " + link.name;
    case kPlace: return "through the place " + link.name;
    case kNone: break;
  }
  return "";
}

}  // namespace causeq
