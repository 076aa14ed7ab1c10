#include "causeq/explore/tracer.hpp"

#include "homes.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq {
namespace {

/// A join of more events than this gets a silent entry of its own. Otherwise a join of n followed by a fork into n
/// would list n squared causes.
constexpr std::size_t kWidestJoin = 64;

class Tracer {
 public:
  /// Starts in the initial state.
  Tracer(net::Net& net, Budget& budget);

  [[nodiscard]] bool enables(const net::Firing& firing) const;
  void add(const net::FiredEvent& event, std::uint32_t edge);
  [[nodiscard]] Replay finish() &&;

 private:
  using Entries = std::vector<std::uint32_t>;

  [[nodiscard]] Entries entries_in(const net::Marking::Load& refs) const;
  [[nodiscard]] Entries thread_before(const net::FiredEvent& event) const;
  Entries add_entry(EventDescription description, Entries causes, std::uint32_t edge);
  void add_homes();

  net::Net& net_;
  net::Rules rules_;
  net::Marking marking_{net::Tracking::kCauses};
  std::vector<net::Value> values_;  ///< before the event that is being added
  std::vector<Entries> unions_;     ///< the latest entries in each union of the marking
  std::vector<ThreadStep> steps_;   ///< for each entry
  Trace trace_;
};

Tracer::Tracer(net::Net& net, Budget& budget) : net_(net), rules_(net, Access::kExclusive, budget) {
  std::vector<net::Tokens> marked;
  net.layout().unpack(net.initial(), marked, values_);
  marking_.load(net, marked, values_);
}

Tracer::Entries Tracer::entries_in(const net::Marking::Load& refs) const {
  Entries entries;
  for (const Flow::Ref ref : refs) {
    if (ref == Flow::kEvent) entries.push_back(0);
    if (Flow::is_union(ref)) append(entries, unions_[Flow::position(ref)]);
  }
  make_set(entries);
  return entries;
}

Tracer::Entries Tracer::add_entry(EventDescription description, Entries causes, std::uint32_t edge) {
  steps_.emplace_back();
  trace_.entries.push_back({std::move(description), std::move(causes), edge});
  return {static_cast<std::uint32_t>(trace_.entries.size() - 1)};
}

/// The last entries of the thread that does `event`.
Tracer::Entries Tracer::thread_before(const net::FiredEvent& event) const {
  const net::Move& move = *event.firing.both[0];
  const std::size_t slots = net_[move.place()].slots;
  const auto token = marking_.slots_of(move.place()).begin() +
                     static_cast<std::ptrdiff_t>(event.choice.empty() ? 0 : event.choice.front() * slots);
  if (!move.wiring) return entries_in({token, token + static_cast<std::ptrdiff_t>(slots)});
  net::Marking::Load refs;
  for (const std::uint32_t slot : move.wiring->depends_on) refs.push_back(token[slot]);
  return entries_in(refs);
}

void Tracer::add_homes() {
  const auto has_mail = [](const Trace::Entry& entry) { return entry.event.sent || entry.event.received; };
  if (std::ranges::none_of(trace_.entries, has_mail)) return;
  for (const net::Tokens tokens : marking_.marked()) {
    if (net_[tokens.place].role != net::Role::kThread) continue;
    Snapshot waiting;
    net_.source().add_to(waiting, {tokens.place, 1}, marking_.values(), rules_.budget());
    for (const std::uint32_t last : entries_in(marking_.slots_of(tokens.place))) {
      for (const Snapshot::Thread& thread : waiting.threads) {
        if (thread.origin.address.empty()) append(steps_[last].awaits, thread.awaits);
      }
    }
  }
  find_homes(trace_.entries, steps_);
}

Replay Tracer::finish() && {
  add_homes();
  Replay replay{std::move(trace_)};
  marking_.store(net_.layout(), replay.end);
  return replay;
}

bool Tracer::enables(const net::Firing& firing) const {
  const bool shares_thread = firing.both[1] != nullptr && firing.both[0]->place() == firing.both[1]->place();
  if (shares_thread && marking_.count(firing.both[0]->place()) < 2) return false;
  return std::ranges::all_of(firing.moves(), [&](const net::Move* move) {
    return move->fault() == nullptr && net_.lists(*move, marking_.values()) && net::is_ready(net_, *move, marking_);
  });
}

void Tracer::add(const net::FiredEvent& event, std::uint32_t edge) {
  rules_.budget().poll();
  rules_.budget().spend(tuning::kWorkPerTracedEvent);
  EventDescription description = net_.source().describe(net_, event.firing);
  const Entries before = thread_before(event);
  const Flow::Ref own = marking_.fire(rules_, event.firing, event.choice);
  net::add_changes(net_, event.firing, values_, marking_.values(), description);
  for (const net::Move* move : event.firing.moves())
    net::for_each_change(*move, [&](net::VariableId each) { values_[index(each)] = marking_.values()[index(each)]; });
  if (own == Flow::kEvent) add_entry(description, {}, edge);
  while (unions_.size() < marking_.unions().size()) {
    Entries entries = entries_in(marking_.unions()[unions_.size()]);
    if (own == Flow::union_at(static_cast<std::uint32_t>(unions_.size()))) {
      entries = add_entry(description, std::move(entries), edge);
      steps_.back().after = before;
    } else if (entries.size() > kWidestJoin) {
      entries = add_entry({"tau", "join"}, std::move(entries), edge);
      trace_.entries.back().is_join = true;
      steps_.back().after = trace_.entries.back().causes;
    }
    unions_.push_back(std::move(entries));
  }
}

/// Whether `stored` is `state`, but for any mail that reduction has dropped from bags.
bool is_stored_as(const net::Net& net, StateView state, const net::Layout& layout, StateView stored) {
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  net.layout().unpack(state, marked, values);
  std::erase_if(marked, [&](net::Tokens tokens) {
    const net::Place& place = net[tokens.place];
    return place.role == net::Role::kMessage && place.queue == kNo<net::PlaceId> &&
           layout.count(stored, tokens.place) == 0;
  });
  State packed;
  layout.pack(marked, values, packed);
  return std::ranges::equal(packed, stored);
}

}  // namespace

std::optional<Diagnostic> fault_in(System& system, StateView state, Budget& budget) {
  try {
    static_cast<void>(system.events(state, budget));
    static_cast<void>(system.terminates(state, budget));
    return std::nullopt;
  } catch (const InputError& error) {
    return error.diagnostics().front();
  }
}

std::optional<Replay> replay_events(System& system, std::span<const PathEvent> events, Budget& budget) {
  Tracer tracer(system.net(), budget);
  for (const auto& [fired, edge] : events) {
    if (!tracer.enables(fired.firing)) return std::nullopt;
    tracer.add(fired, edge);
  }
  Replay replay = std::move(tracer).finish();
  try {
    replay.trace.end = system.describe(replay.end, budget);
  } catch (const InputError&) {
    return replay;  // a state with a fault has no description
  }
  return replay;
}

Replay replay_to(System& system, std::span<const PathEvent> events, const net::Layout& layout, StateView end,
                 Budget& budget) {
  std::optional<Replay> replay = replay_events(system, events, budget);
  if (!replay || !is_stored_as(system.net(), replay->end, layout, end))
    throw InternalError("a path of the graph cannot be replayed");
  return std::move(*replay);
}

std::vector<PathEvent> observed_and_causes(System& system, std::span<const PathEvent> events,
                                           const reduction::Observer& observer, Budget& budget) {
  const std::vector<Trace::Entry> entries = replay_events(system, events, budget).value().trace.entries;
  const auto is_observed = [&](const net::Move* move) { return observer(system.net(), *move); };
  std::vector<bool> is_needed(entries.size());
  std::vector<PathEvent> kept;
  auto event = events.rbegin();
  for (std::size_t i = entries.size(); i-- > 0;) {
    const PathEvent* const own = entries[i].is_join ? nullptr : &*event++;
    if (!is_needed[i] && (own == nullptr || std::ranges::none_of(own->fired.firing.moves(), is_observed))) continue;
    for (const std::uint32_t cause : entries[i].causes) is_needed[cause] = true;
    // The choice is dropped: it gives positions among the tokens of the full run, some of which are now missing.
    if (own != nullptr) kept.push_back({{own->fired.firing, {}}, own->edge});
  }
  return {kept.rbegin(), kept.rend()};
}

}  // namespace causeq
