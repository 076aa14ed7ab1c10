#include "causeq/net/system.hpp"

#include <fmt/core.h>

#include "causeq/base/containers.hpp"
#include "causeq/base/question.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/marking.hpp"
#include "causeq/net/token_game.hpp"
#include "sources.hpp"

namespace causeq {

namespace {

/// What to suggest instead of `what`: the most similar question that needs no causes.
std::string without_causes(std::string_view what) {
  if (Property::kind_named(what.substr(0, what.find_first_of(" (")))) return "`always` or `never`";
  const Criterion asked = find_relation(what).value_or(Relation{});
  const auto* const preorder = std::get_if<Preorder>(&asked);
  const Criterion instead = preorder != nullptr ? Criterion(preorder->without_causes())
                                                : Relation{std::get<Relation>(asked).abstraction, Base::kInterleaving};
  return "a relation on interleavings, such as " + name(instead);
}

}  // namespace

/// Kept between queries, since its tables are as long as the net.
struct System::Scratch {
  net::TokenGame game;
  net::Marking marking{net::Tracking::kCauses};
};

System::System(std::unique_ptr<net::Source> source, Budget& budget)
    : net_(std::make_shared<net::Net>(std::move(source), budget)), scratch_(std::make_unique<Scratch>()) {}

System::System(PetriNet net, const SystemOptions& options, Budget& budget)
    : System(net::petri_source(std::move(net), options, budget), budget) {}

System::System(LabelledGraph graph) : scratch_(std::make_unique<Scratch>()) {
  Budget unused;
  net_ = std::make_shared<net::Net>(net::graph_source(std::move(graph)), unused);
}

System::System(System&&) noexcept = default;
System& System::operator=(System&&) noexcept = default;
System::~System() = default;

bool System::moves_in_steps() const { return net_->source().moves_in_steps(); }
bool System::has_causes() const { return !net_->has_contexts(); }
const Graph* System::stored_graph() const { return net_->source().stored_graph(); }
const Labels& System::labels() const { return net_->labels; }
const State& System::initial() const { return net_->initial(); }

void System::require_causes(std::string_view what) const {
  if (has_causes()) return;
  throw InputError(fmt::format("{} needs to know what causes what, which {} leave open; use {}", what,
                               net_->source().context_in_use(), without_causes(what)));
}

void System::for_each_event(StateView state, Budget& budget,
                            FunctionRef<void(const net::Firing&, const net::Choice&, Event)> visit) {
  net::Rules rules(*net_, Access::kExclusive, budget);
  auto& [game, marking] = *scratch_;
  const auto count = [&](net::PlaceId place) { return net_->layout().count(state, place); };
  game.open(rules, net_->layout(), state);
  for (const net::Firing& firing : game.firings()) {
    if (firing.label() == kTerminate) continue;
    net::Choice choice;
    do {
      budget.poll();
      marking.load(*net_, game.marked(), game.values());
      marking.fire(rules, firing, choice);
      Event event{firing.label(), net_->source().describe(*net_, firing), marking.flow()};
      net::add_changes(*net_, firing, game.values(), marking.values(), event.description);
      marking.store(net_->layout(), event.target);
      visit(firing, choice, std::move(event));
    } while (net::next_choice(*net_, count, firing, choice));
  }
}

std::vector<Event> System::events(StateView state, Budget& budget) {
  std::vector<Event> result;
  for_each_event(state, budget,
                 [&](const net::Firing&, const net::Choice&, Event event) { result.push_back(std::move(event)); });
  return result;
}

bool System::terminates(StateView state, Budget& budget) {
  net::Rules rules(*net_, Access::kExclusive, budget);
  net::TokenGame& game = scratch_->game;
  game.open(rules, net_->layout(), state);
  return game.terminates(*net_) ||
         std::ranges::any_of(game.firings(), [](const net::Firing& firing) { return firing.label() == kTerminate; });
}

bool System::does_nothing(Budget& budget) {
  if (const Graph* const graph = stored_graph()) return graph->row(kInitial).empty();
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  net_->layout().unpack(initial(), marked, values);
  const auto is_thread = [&](net::Tokens tokens) { return (*net_)[tokens.place].role == net::Role::kThread; };
  if (std::ranges::count_if(marked, is_thread) > tuning::kMostThreadsToTestForIdleStart) return false;
  try {
    return !terminates(initial(), budget) && scratch_->game.firings().empty();
  } catch (const InputError&) {
    return false;  // exploration will meet the fault, and knows the run that leads to it
  } catch (const LimitReached&) {
    return false;  // likewise
  }
}

Snapshot System::describe(StateView state, Budget& budget) {
  Snapshot snapshot{.terminated = terminates(state, budget)};
  const net::Net& net = *net_;
  const net::TokenGame& game = scratch_->game;
  std::vector<net::PlaceId> wanted;
  for (const net::Firing& firing : game.firings()) {
    for (const net::Arc arc : firing.both[0]->inputs) wanted.push_back(arc.place);
  }
  make_set(wanted);
  const auto add = [&](net::Tokens tokens) {
    const std::size_t before = snapshot.mail.size();
    net_->source().add_to(snapshot, tokens, game.values(), budget);
    if (snapshot.mail.size() > before)
      snapshot.mail.back().is_wanted = std::ranges::binary_search(wanted, tokens.place);
  };
  snapshot.values = net.source().describe(game.values());
  for (const net::Tokens tokens : game.marked()) {
    if (tokens.place == net::kSink || net[tokens.place].queue != kNo<net::PlaceId>) continue;
    if (net[tokens.place].role != net::Role::kQueue) {
      add(tokens);
      continue;
    }
    const std::size_t front = snapshot.mail.size();
    for (const net::PlaceId message : net.queues()[tokens.count]) add({message, 1});
    for (std::size_t i = front + 1; i < snapshot.mail.size(); ++i) snapshot.mail[i].behind = snapshot.mail[front].mail;
  }
  return snapshot;
}

}  // namespace causeq
