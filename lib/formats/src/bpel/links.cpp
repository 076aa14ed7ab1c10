// What can be said of links before the process runs.
#include "reader.hpp"

#include <algorithm>
#include <cassert>
#include <set>

#include "causeq/base/digraph.hpp"

namespace causeq::bpel {
namespace {

/// The root's end, which comes after all else, is node 0.
Digraph::Node end_of(ActivityId id) { return 2 * index(id); }
Digraph::Node start_of(ActivityId id) { return end_of(id) + 1; }

/// The start and the end of each activity, with an arc to each that must come just before it.
struct ControlGraph {
  Digraph waits_for;
  std::vector<LinkId> links;  ///< for each arc, the link that it stands for, if any

  ControlGraph(const Process& process, Budget& budget) : waits_for{2 * process.activities.size()} {
    const auto add = [&](Digraph::Node earlier, Digraph::Node later, LinkId link = kNo<LinkId>) {
      budget.poll();
      waits_for.arcs.emplace_back(later, earlier);
      links.push_back(link);
    };
    for (std::size_t i = 0; i < process.activities.size(); ++i) {
      const auto id = id_at<ActivityId>(i);
      const Activity& activity = process.activities[id];
      add(start_of(id), end_of(id));
      Digraph::Node before = start_of(id);
      for (const ActivityId child : activity.children) {
        add(before, start_of(child));
        add(end_of(child), end_of(id));
        if (activity.kind == Activity::Kind::kSequence) before = end_of(child);
      }
      for (const LinkId link : activity.incoming) add(end_of(process.links[link].source), start_of(id), link);
    }
  }

  /// The link on `cycle` that was declared first. Of parallel arcs, only the first counts.
  [[nodiscard]] LinkId first_link_on(const Digraph::Nodes& cycle) const {
    std::set<std::pair<Digraph::Node, Digraph::Node>> arcs;
    for (std::size_t i = 0; i < cycle.size(); ++i) arcs.emplace(cycle[i], cycle[(i + 1) % cycle.size()]);
    LinkId first = kNo<LinkId>;
    for (std::size_t i = 0; i < links.size(); ++i) {
      if (arcs.erase(waits_for.arcs[i]) != 0) first = std::min(first, links[i]);
    }
    assert(first != kNo<LinkId>);
    return first;
  }
};

void find_link_scopes(Process& process) {
  for (const Link& link : process.links) process.activities[link.flow].link_scope = link.flow;
  for (Activity& activity : process.activities) {
    if (activity.parent == kNo<ActivityId>) continue;
    const Activity& parent = process.activities[activity.parent];
    if (!parent.is_loop() && parent.link_scope != kNo<ActivityId>) activity.link_scope = parent.link_scope;
  }
}

/// The status of `link` whenever its target is reached. An activity around both ends is not skipped then. The other
/// activities around the source start before the target, so their join conditions are already simplified.
Truth status_of(const Process& process, const Link& link) {
  if (link.transition != Truth::kTrue) return link.transition;
  for (ActivityId at = link.source; !process.is_inside(link.target, at); at = process.activities[at].parent) {
    if (process.activities[at].may_be_skipped()) return Truth::kUnknown;
  }
  return Truth::kTrue;
}

}  // namespace

std::optional<LinkId> analyse_links(Process& process, Budget& budget) {
  const ControlGraph graph(process, budget);
  std::vector<ActivityId> order;  // in which the activities can start
  std::optional<LinkId> on_cycle;
  const auto finish = [&](Digraph::Node node) {
    if (const auto id = id_at<ActivityId>(node / 2); node == start_of(id)) order.push_back(id);
  };
  const auto note_cycle = [&](const Digraph::Nodes& cycle) {
    if (!on_cycle) on_cycle = graph.first_link_on(cycle);
  };
  depth_first(graph.waits_for, finish, note_cycle, &budget);
  if (on_cycle) return on_cycle;
  find_link_scopes(process);
  for (const ActivityId id : order) {
    budget.poll();
    Activity& target = process.activities[id];
    for (const LinkId incoming : target.incoming) {
      budget.poll();
      Link& link = process.links[incoming];
      link.status = status_of(process, link);
      for (ActivityId at = target.parent; !process.is_inside(link.source, at); at = process.activities[at].parent) {
        process.activities[at].is_entered = true;
      }
    }
    target.join = simplified(target.join, [&](LinkId link) { return process.links[link].status; });
  }
  return std::nullopt;
}

std::optional<ActivityId> activity_before_start(const Process& process, Budget& budget) {
  using enum Activity::Kind;
  Digraph::Nodes receivers;
  std::vector<ActivityId> doers;
  for (std::size_t i = 0; i < process.activities.size(); ++i) {
    budget.poll();
    const Activity& activity = process.activities[id_at<ActivityId>(i)];
    if (activity.creates_instance) {
      if (activity.kind != kChoice) receivers.push_back(start_of(id_at<ActivityId>(i)));
    } else if (activity.kind != kSequence && activity.kind != kFlow && activity.kind < kRepeatUntil) {
      doers.push_back(id_at<ActivityId>(i));
    }
  }
  if (receivers.empty()) return std::nullopt;
  Digraph precedes = ControlGraph(process, budget).waits_for;
  for (auto& [from, to] : precedes.arcs) std::swap(from, to);
  const std::vector<bool> is_late = reachable_from(precedes, receivers, &budget);
  const auto early = std::ranges::find_if(doers, [&](ActivityId id) { return !is_late[start_of(id)]; });
  return early == doers.end() ? std::nullopt : std::optional(*early);
}

}  // namespace causeq::bpel
