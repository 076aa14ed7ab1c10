#include "rank_server.hpp"

#include "../held/spread_files.hpp"
#include "causeq/base/machine.hpp"
#include "causeq/cluster/arrange.hpp"
#include "causeq/cluster/bisimulation.hpp"
#include "orders.hpp"

namespace causeq::cluster {

RankServer::RankServer(Team& team, const Settings& settings)
    : team_(team), input_(settings.input), budget_(settings.limits), idle_memory_(resident_memory()) {
  input_.on_warning = nullptr;
  input_.backend = nullptr;
  input_.read_file = [this](const std::string& path) { return files_.at(path); };
}

void RankServer::release(Handle handle) {
  spaces_.erase(handle);
  graphs_.erase(handle);
}

void RankServer::keep_file(const std::string& path, const std::string& bytes) { files_[path] = bytes; }

AutFile RankServer::read_aut(Handle made, const AutHeader& header, RootOnly<const AutText> text,
                             const std::string& name, const AutOptions& options) {
  AutFile file;
  Slice slice = read_slices(team_, header, text.on(team_), name, options, file);
  keep(made, {std::move(slice), file.system.labels});
  return file;
}

void RankServer::write(Handle handle, GraphSyntax syntax, RootOnly<const TextSink> sink) {
  write_slices(team_, graph(handle).slice, graph(handle).labels, syntax, sink.on(team_));
}

void RankServer::open_space(Handle made, const SystemSpec& spec, ExploreOptions options,
                            const std::optional<Property>& property) {
  spaces_.try_emplace(made, team_, std::make_shared<Replica>(input_, spec, options, property, budget_, team_.budget()));
}

bool RankServer::grow(Handle made, Handle handle, std::uint64_t work) {
  const bool has_finished = space(handle).grow(work);
  if (has_finished) graphs_.emplace(made, space(handle).graph());
  return has_finished;
}

void RankServer::build_steps(Handle made, Handle handle, Tau tau) { keep(made, space(handle).steps(tau)); }

void RankServer::build_histories(Handle made, Handle handle, Tau tau, const std::vector<NamedColour>& colours) {
  keep(made, space(handle).histories(tau, colours));
}

void RankServer::minimise(Handle made, Handle handle, Abstraction abstraction) {
  keep(made, minimised(team_, graphs_.at(handle), abstraction));
}

bool RankServer::are_related(Handle left, Handle right, Abstraction abstraction) {
  Labels labels = graph(left).labels;
  return cluster::are_related(team_, graph(left).slice, graph(right).slice, merge_labels(labels, graph(right).labels),
                              abstraction);
}

Graph RankServer::gather(Handle handle) { return gathered(team_, graph(handle).slice); }

void RankServer::scatter(Handle made, RootOnly<const Graph> whole, const std::vector<std::vector<std::string>>& steps) {
  Labels labels;
  std::vector<LabelId> map;
  for (const std::vector<std::string>& texts : steps) {
    std::vector<LabelId> actions(texts.size());
    std::ranges::transform(texts, actions.begin(), [&](const std::string& text) { return labels.action(text); });
    map.push_back(labels.step(actions));
  }
  const Slice slice = scattered(team_, whole.on(team_));
  keep(made, {slice.relabelled(team_, [&](StateId, Edge edge) { return map[index(edge.label)]; }), std::move(labels)});
}

Trace RankServer::trace(Handle quotient, const std::vector<Edge>& path, Ending ending) {
  return trace_through(team_, graph(quotient), path, ending);
}

std::optional<FoundPath> RankServer::find_violation(Handle handle, const Property& property) {
  return cluster::find_violation(team_, graph(handle), property);
}

EnablingTable RankServer::fill_table(Handle handle, std::size_t actions, std::size_t places, Tau tau) {
  EnablingTable seen(actions, places);
  cluster::fill_table(team_, graph(handle), seen, tau);
  return seen;
}

bool RankServer::has_diamond(Handle handle, const ActionPairs& pairs) {
  return cluster::has_diamond(team_, graph(handle).slice, pairs);
}

TrafficReport RankServer::dismiss() {
  is_dismissed_ = true;
  const Tally memory = team_.tally({peak_memory(), idle_memory_});
  TrafficReport report{.peak_memory = memory.max(0), .idle_memory = memory.max(1)};
  for (const std::string_view phase : kPhaseNames) {
    const auto found = team_.traffic().find(phase);
    if (found == team_.traffic().end()) continue;
    const Tally sums = team_.tally({found->second.rounds, found->second.bytes, found->second.transitions});
    report.phases.push_back({phase, sums.max(0), sums.sum(1), sums.sum(2), sums.max(2)});
  }
  return report;
}

}  // namespace causeq::cluster
