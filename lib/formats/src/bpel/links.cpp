#include "links.hpp"

#include <algorithm>
#include <cassert>

namespace causeq::bpel {
namespace {

/// The start and the end of each activity, and which must come before which.
class ControlGraph {
 public:
  ControlGraph(const Process& process, Budget& budget) : nodes_(2 * process.activities.size()) {
    for (std::size_t i = 0; i < process.activities.size(); ++i) {
      budget.poll();
      const auto id = id_at<ActivityId>(i);
      const Activity& activity = process.activities[id];
      add(start(id), end(id));
      std::size_t before = start(id);
      for (const ActivityId child : activity.children) {
        budget.poll();
        add(before, start(child));
        add(end(child), end(id));
        if (activity.kind == Activity::Kind::kSequence) before = end(child);
      }
      for (const LinkId link : activity.incoming) add(end(process.links[link].source), start(id), link);
    }
  }

  /// The activities in an order in which they can start, by Kahn's algorithm. It lacks those on or behind a cycle.
  std::vector<ActivityId> sort() {
    std::vector<ActivityId> order;
    for (std::vector<std::size_t> ready{start(Process::kRoot)}; !ready.empty();) {
      const std::size_t node = ready.back();
      ready.pop_back();
      if (node % 2 == 0) order.push_back(id_at<ActivityId>(node / 2));
      for (const std::size_t next : nodes_[node].after) {
        if (--nodes_[next].waits_for == 0) ready.push_back(next);
      }
    }
    return order;
  }

  /// After `sort`: the first link of some cycle. Each node that still waits does so for another such node, and the
  /// root's end waits for all.
  [[nodiscard]] std::optional<LinkId> link_on_cycle() const {
    const auto waits = [&](const Arc& arc) { return nodes_[arc.from].waits_for != 0; };
    const auto back = [&](std::size_t node) { return *std::ranges::find_if(nodes_[node].before, waits); };
    Arc arc{end(Process::kRoot)};
    if (!waits(arc)) return std::nullopt;
    for (std::vector<bool> seen(nodes_.size()); !seen[arc.from]; arc = back(arc.from)) seen[arc.from] = true;
    const std::size_t on_cycle = arc.from;
    LinkId first = kNo<LinkId>;
    do {
      arc = back(arc.from);
      first = std::min(first, arc.link);
    } while (arc.from != on_cycle);
    assert(first != kNo<LinkId>);
    return first;
  }

  /// For each activity, whether its start comes after the message of one of `receivers`, or is that of such a one.
  [[nodiscard]] IdVector<ActivityId, bool> starts_after(const std::vector<ActivityId>& receivers) const {
    std::vector<bool> seen(nodes_.size());
    std::vector<std::size_t> open(receivers.size());
    std::ranges::transform(receivers, open.begin(), start);
    IdVector<ActivityId, bool> result(nodes_.size() / 2);
    while (!open.empty()) {
      const std::size_t node = open.back();
      open.pop_back();
      if (seen[node]) continue;
      seen[node] = true;
      if (node % 2 == 0) result[id_at<ActivityId>(node / 2)] = true;
      open.insert(open.end(), nodes_[node].after.begin(), nodes_[node].after.end());
    }
    return result;
  }

 private:
  struct Arc {
    std::size_t from = 0;
    LinkId link = kNo<LinkId>;
  };
  struct Node {
    std::vector<Arc> before;
    std::vector<std::size_t> after;
    std::size_t waits_for = 0;
  };

  static std::size_t start(ActivityId id) { return 2 * std::size_t{index(id)}; }
  static std::size_t end(ActivityId id) { return start(id) + 1; }

  void add(std::size_t from, std::size_t to, LinkId link = kNo<LinkId>) {
    nodes_[from].after.push_back(to);
    nodes_[to].before.push_back({from, link});
    ++nodes_[to].waits_for;
  }

  std::vector<Node> nodes_;
};

void find_link_scopes(Process& process) {
  for (const Link& link : process.links) process.activities[link.flow].link_scope = link.flow;
  for (Activity& activity : process.activities) {
    if (activity.parent == kNo<ActivityId>) continue;
    const Activity& parent = process.activities[activity.parent];
    if (!parent.is_loop() && parent.link_scope != kNo<ActivityId>) activity.link_scope = parent.link_scope;
  }
}

/// What holds both ends is not skipped if the target is reached. All else around the source starts before the target,
/// so its join condition is already simplified.
Truth status_of(const Process& process, const Link& link) {
  if (link.transition != Truth::kTrue) return link.transition;
  for (ActivityId at = link.source; !process.is_inside(link.target, at); at = process.activities[at].parent) {
    if (process.activities[at].may_be_skipped()) return Truth::kUnknown;
  }
  return Truth::kTrue;
}

}  // namespace

std::optional<LinkId> analyse_links(Process& process, Budget& budget) {
  ControlGraph graph(process, budget);
  const std::vector<ActivityId> order = graph.sort();
  if (const std::optional<LinkId> link = graph.link_on_cycle()) return link;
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
  std::vector<ActivityId> receivers;
  std::vector<ActivityId> doers;
  for (std::size_t i = 0; i < process.activities.size(); ++i) {
    budget.poll();
    const Activity& activity = process.activities[id_at<ActivityId>(i)];
    if (activity.creates_instance) {
      if (activity.kind != kChoice) receivers.push_back(id_at<ActivityId>(i));
    } else if (activity.kind != kSequence && activity.kind != kFlow && activity.kind < kRepeatUntil) {
      doers.push_back(id_at<ActivityId>(i));
    }
  }
  if (receivers.empty()) return std::nullopt;
  const IdVector<ActivityId, bool> is_late = ControlGraph(process, budget).starts_after(receivers);
  const auto early = std::ranges::find_if(doers, [&](ActivityId id) { return !is_late[id]; });
  return early == doers.end() ? std::nullopt : std::optional(*early);
}

}  // namespace causeq::bpel
