#include "held_space.hpp"

#include "causeq/causal/steps.hpp"
#include "relevance.hpp"
#include "unstored.hpp"

namespace causeq::cluster {

void HeldSpace::start() {
  earlier_work_ = work();
  search_.reset();
  expander_.emplace(*replica_, false,
                    [&](SuccessorFunction& successors) { return state_reader(*replica_, successors); });
  search_ = std::make_unique<SpreadSearch>(team_, *expander_, expander_->successors()->initial(), "exploring");
}

/// The way to reduce is reconsidered at each doubling of the work. If it changes, the search starts afresh.
bool HeldSpace::grow(std::uint64_t most_work) {
  if (!search_) start();
  Status status = Status::kOpen;
  while (status == Status::kOpen && work() < most_work) {
    const std::uint64_t next_review = std::max(tuning::kWorkBeforeReview * team_.size(), 2 * reviewed_work_);
    status = expander_->drive(*search_, std::min(most_work, next_review) - earlier_work_, team_.budget());
    if (status != Status::kOpen || work() < next_review) continue;
    const std::uint64_t work_per_rank = (work() - std::exchange(reviewed_work_, work())) / team_.size();
    if (replica_->trial().review(work_per_rank, *expander_->successors(), search_->sample(tuning::kReviewSample),
                                 team_.budget()))
      start();
  }
  is_reduced_ = team_.tally({expander_->has_skipped() ? 1U : 0U}).sum() != 0;
  if (status != Status::kOpen) finish(status);
  return status != Status::kOpen;
}

Size HeldSpace::size() const {
  return search_ ? Size{search_->state_count(), search_->edge_count(), search_->complete()} : size_;
}

void HeldSpace::finish(Status status) {
  const Property* const property = replica_->watched();
  const Diagnostic fault = search_->fault();
  size_ = size();
  earlier_work_ = work();
  std::unique_ptr<SpreadSearch> search = std::move(search_);
  std::optional<Findings> found;
  if (!replica_->options().causes || property != nullptr || status == Status::kFault)
    found = std::move(*search).finish();
  search.reset();
  if (found) {
    size_ = {found->slice.state_count(), found->slice.edge_count(), size_.complete};
    graph_ = std::make_shared<HeldGraph>(
        HeldGraph{.slice = std::move(found->slice),
                  .labels = system().labels(),
                  .origin = Origin{replica_, expander_->successors(), std::move(found->states),
                                   std::move(found->suspects), is_reduced_}});
  }
  expander_.reset();
  if (status == Status::kFault && (property == nullptr || !violates(fault, *property))) report_fault(fault);
}

/// Only the root rank knows the run, and its error is the one that counts.
void HeldSpace::report_fault(Diagnostic fault) {
  const Origin& origin = graph_->origin.value();
  const Path path = path_to(team_, graph_->slice, origin.suspects, [](LabelId) { return true; });
  const std::vector<PathEdge> edges = edges_with_states(team_, origin, path.hops);
  std::vector<std::string>& run = fault.run.emplace();
  if (team_.is_root()) {
    for (Trace::Entry& entry : origin.successors->replay(edges, team_.budget()).trace.entries)
      run.push_back(std::move(entry.event.action));
  }
  throw InputError(fault);
}

Findings HeldSpace::search_all(const std::function<ReplicaExpander::Reader(SuccessorFunction&)>& make_reader,
                               FunctionRef<State(const State&)> first_node, std::string_view phase) {
  ReplicaExpander expander(*replica_, true, make_reader);
  SpreadSearch search(team_, expander, first_node(expander.successors()->initial()), phase);
  if (expander.drive(search, UINT64_MAX, team_.budget()) == Status::kFault) throw InputError(search.fault());
  Findings found = std::move(search).finish();
  found.states = {};
  return found;
}

HeldGraph HeldSpace::steps(Tau tau) {
  const Findings found = search_all(
      [&](SuccessorFunction& successors) { return reader_of(unstored_steps(successors, tau, team_.budget())); },
      [](const State& initial) { return initial; }, "building steps");
  Labels labels = system().labels();
  const std::vector<LabelId> map = step_labels(
      labels, found.keys.label_count(), [&](LabelId label) { return found.keys[label]; }, team_.budget());
  return {found.slice.relabelled(team_, [&](StateId, Edge edge) { return map[index(edge.label)]; }), std::move(labels)};
}

HeldGraph HeldSpace::histories(Tau tau, std::span<const NamedColour> colours) {
  std::map<std::string_view, std::uint32_t> by_text;
  Colouring colouring;
  for (const auto& [action, colour] : colours) {
    by_text.emplace(action, colour);
    colouring.greatest = std::max(colouring.greatest, colour);
  }
  colouring.colour_of = [&, known = Colours()](LabelId action) mutable {
    while (known.size() <= index(action)) {
      const auto found = by_text.find(system().labels().text(id_at<LabelId>(known.size())));
      known.push_back(found == by_text.end() ? 0 : found->second);
    }
    return known[index(action)];
  };
  const Findings found = search_all(
      [&](SuccessorFunction& successors) { return reader_of(unstored_histories(successors, tau, colouring)); },
      [](const State& initial) { return first_history(initial); }, "building histories");
  HistoryLabels labels;
  Slice slice = with_relevant_events(team_, found.slice, found.keys, tau, labels);
  return {std::move(slice), system().labels(), std::move(labels)};
}

}  // namespace causeq::cluster
