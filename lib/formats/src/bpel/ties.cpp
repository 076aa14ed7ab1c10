// The sites of a tie share one value, which is decided at a moment that comes before each of them. That is right if no
// variable of the atom can be written between that moment and any of the sites. The moment is as late as the nesting of
// terms allows, since the model must remember the value from there on.
#include "reader.hpp"

#include <algorithm>
#include <set>
#include <span>

namespace causeq::bpel {
namespace {

/// Whether it cannot end without an event.
bool has_event(const Process& process, ActivityId id) {
  using enum Activity::Kind;
  const Activity& activity = process.activities[id];
  if (activity.kind != kSequence && activity.kind != kFlow) return activity.kind < kForEach;
  return std::ranges::any_of(activity.children, [&](ActivityId child) { return has_event(process, child); });
}

/// Whether the process may get to the start of an activity, before or after its links, without any event.
bool is_initial(const Process& process, Moment start) {
  using enum Activity::Kind;
  for (ActivityId id = start.activity; id != Process::kRoot; id = process.activities[id].parent) {
    const Activity& parent = process.activities[process.activities[id].parent];
    const bool has_waited =
        !process.activities[id].incoming.empty() && (id != start.activity || start.phase != Moment::kBefore);
    if (has_waited || parent.kind == kBranch || parent.kind == kWhile) return false;
    if (parent.kind != kSequence) continue;
    const auto ends_start = [&](ActivityId child) { return child == id || has_event(process, child); };
    if (*std::ranges::find_if(parent.children, ends_start) != id) return false;
  }
  return true;
}

/// True only if it has a first event, and each is a silent one that decides no more than a condition does.
bool opens_silently(const Process& process, ActivityId id) {
  using enum Activity::Kind;
  const Activity& activity = process.activities[id];
  const auto opens = [&](ActivityId child) { return opens_silently(process, child); };
  const auto opens_or_waits = [&](ActivityId child) {
    return !process.activities[child].incoming.empty() || opens(child);
  };
  if (!activity.incoming.empty()) return false;
  switch (activity.kind) {
    case kStep: return activity.interactions.empty();
    case kSequence: return activity.children.empty() ? !activity.outgoing.empty() : opens(activity.children.front());
    case kFlow:
      return std::ranges::all_of(activity.children, opens_or_waits) &&
             std::ranges::any_of(activity.children,
                                 [&](ActivityId child) { return process.activities[child].incoming.empty(); });
    case kChoice: return activity.tag == "if";
    default: return activity.kind == kWhile;
  }
}

/// The order of moments, within one round of each loop that is around both.
class MomentOrder {
  using Kind = Activity::Kind;

 public:
  MomentOrder(const Process& process, Budget& budget) : process_(process), budget_(budget) {}

  /// Whether no variable of `atom` can be written after `from` and before `to`. `from` must be passed on the way to
  /// `to`.
  [[nodiscard]] bool is_unchanged(const Atom& atom, Moment from, Moment to) const {
    const std::vector<ActivityId> loops = process_.loops_around(to.activity);
    const auto may_write = [&](ActivityId writer, ActivityId scope) {
      budget_.poll();
      const auto in_another_round = [&](ActivityId loop) {
        const bool is_shared = at(loop).kind == Kind::kParallelForEach && !process_.holds(loop, scope);
        return process_.is_inside(writer, loop) && (is_shared || !process_.is_inside(from.activity, loop));
      };
      const Moment write{writer, Moment::kWrite};
      return std::ranges::any_of(loops, in_another_round) ||
             !(is_never_after(write, from) || is_never_after(to, write));
    };
    const auto any_may_write = [&](const std::vector<ActivityId>& writers, ActivityId scope) {
      return std::ranges::any_of(writers, [&](ActivityId writer) { return may_write(writer, scope); });
    };
    return !any_may_write(process_.unknown_writers, Process::kRoot) &&
           std::ranges::none_of(atom.reads, [&](VariableId id) {
             return any_may_write(process_.variables[id].writers, process_.variables[id].scope);
           });
  }

 private:
  [[nodiscard]] const Activity& at(ActivityId id) const { return process_.activities[id]; }

  [[nodiscard]] ActivityId around_both(ActivityId one, ActivityId two) const {
    while (!process_.holds(one, two)) one = at(one).parent;
    return one;
  }

  /// By the nesting of activities and their order in a sequence.
  [[nodiscard]] bool stands_before(Moment first, Moment second) const {
    if (first.activity == second.activity) return first.phase <= second.phase;
    const ActivityId around = around_both(first.activity, second.activity);
    if (around == first.activity) return first.phase != Moment::kEnd;
    if (around == second.activity) return second.phase == Moment::kEnd;
    return at(around).kind == Kind::kSequence && first.activity < second.activity;
  }

  [[nodiscard]] bool is_never_after(Moment first, Moment second) const {
    if (stands_before(first, second)) return true;
    const ActivityId around = around_both(first.activity, second.activity);
    if (around == first.activity || around == second.activity) return false;
    return at(around).kind == Kind::kChoice || (at(around).kind == Kind::kFlow && is_linked_before(first, second));
  }

  /// Whether links force `first` before `second`. A link gets its status only once its source has ended or is known to
  /// be skipped, and that in turn waits for the links into the source and into the activities around it.
  [[nodiscard]] bool is_linked_before(Moment first, Moment second) const {
    std::set<ActivityId> seen;
    std::vector<ActivityId> waiting{second.phase == Moment::kBefore ? at(second.activity).parent : second.activity};
    while (!waiting.empty()) {
      budget_.poll();
      const ActivityId id = waiting.back();
      waiting.pop_back();
      if (id == kNo<ActivityId> || !seen.insert(id).second) continue;
      waiting.push_back(at(id).parent);
      for (const LinkId link : at(id).incoming) {
        if (stands_before(first, {process_.links[link].source, Moment::kEnd})) return true;
        waiting.push_back(process_.links[link].source);
      }
    }
    return false;
  }

  const Process& process_;
  Budget& budget_;
};

/// Goes down the activities that have sites of one atom.
class Tier {
  using Kind = Activity::Kind;
  /// In the order of their owners.
  using Sites = std::span<const SiteId>;

 public:
  Tier(Process& process, AtomId atom, Budget& budget)
      : process_(process), atom_(atom), budget_(budget), order_(process, budget) {}

  /// `sites` are those of the activity and of all inside it.
  void visit(ActivityId id, Sites sites) {
    budget_.poll();
    std::vector<SiteId> transitions;
    std::vector<SiteId> inner;
    for (const SiteId each : sites) {
      const bool is_transition = site(each).owner == id && site(each).moment.activity == id;
      if (site(each).tie == kNo<TieId>) (is_transition ? transitions : inner).push_back(each);
    }
    tie_on_entry(id, inner, transitions);
    if (!transitions.empty()) tie_to_first(transitions);
    if (!inner.empty() && site(inner.front()).owner == id && at(id).kind == Kind::kWhile) tie_to_first(inner);
    for (Sites rest = inner; !rest.empty();) {
      const ActivityId child = child_with(id, rest.front());
      const auto is_in_child = [&](SiteId each) { return child_with(id, each) == child; };
      const Sites own(rest.begin(), std::ranges::find_if_not(rest, is_in_child));
      if (at(id).kind == Kind::kChoice && site(own.front()).owner == child) tie_to_first(rest);
      if (at(id).kind == Kind::kSequence) tie_before(child, own, rest.subspan(own.size()));
      if (child != id) visit(child, own);
      rest = rest.subspan(own.size());
    }
  }

 private:
  Activity& at(ActivityId id) { return process_.activities[id]; }
  Site& site(SiteId id) { return process_.sites[id]; }

  /// The child of `parent` that has the site, or else `parent` itself.
  ActivityId child_with(ActivityId parent, SiteId id) {
    ActivityId child = site(id).owner;
    while (child != parent && at(child).parent != parent) child = at(child).parent;
    return child;
  }

  bool can_share(Moment from, SiteId id) {
    budget_.poll();
    return site(id).tie == kNo<TieId> && order_.is_unchanged(process_.atoms[atom_], from, site(id).moment);
  }

  std::vector<SiteId> sharers(Moment from, Sites sites) {
    std::vector<SiteId> found;
    std::ranges::copy_if(sites, std::back_inserter(found), [&](SiteId each) { return can_share(from, each); });
    return found;
  }

  TieId tie(Sites sites, ActivityId last = kNo<ActivityId>) {
    const TieId id = process_.ties.add({atom_, at(site(sites.front()).owner).place, last});
    for (const SiteId each : sites) site(each).tie = id;
    return id;
  }

  /// A decision is a silent event. A rooted relation would see it if it became the first event of a process that did
  /// not start silently.
  bool may_decide_at(Moment start) { return !is_initial(process_, start) || opens_silently(process_, start.activity); }

  /// The first of `sites` is evaluated on the way to each of the others.
  void tie_to_first(Sites sites) {
    const Moment first = site(sites.front()).moment;
    if (!can_share(first, sites.front())) return;
    if (const std::vector<SiteId> found = sharers(first, sites); found.size() > 1) tie(found);
  }

  /// For the rounds of a loop, the branches of a flow, and the contents of an activity with its links.
  void tie_on_entry(ActivityId id, Sites inner, Sites transitions) {
    if (inner.empty() || (transitions.empty() && !at(id).is_loop() && at(id).kind != Kind::kFlow)) return;
    const Moment entry{id, Moment::kEntered};
    std::vector<SiteId> found = sharers(entry, inner);
    if (found.empty() || !may_decide_at(entry)) return;
    const std::vector<SiteId> after = sharers(entry, transitions);
    const bool spans_flow = at(id).kind == Kind::kFlow && child_with(id, found.front()) != child_with(id, found.back());
    if (after.empty() && !spans_flow && !at(id).is_loop()) return;
    found.insert(found.end(), after.begin(), after.end());
    at(id).tied_first.push_back(tie(found));
  }

  /// For a child of a sequence and those after it.
  void tie_before(ActivityId child, Sites own, Sites later) {
    const Moment before{child, Moment::kBefore};
    std::vector<SiteId> found = sharers(before, own);
    if (found.empty()) return;
    const std::size_t count = found.size();
    for (const SiteId each : later) {
      const ActivityId sibling = child_with(at(child).parent, each);
      if (can_share(before, each)) {
        found.push_back(each);
      } else if (!order_.is_unchanged(process_.atoms[atom_], before, {sibling, Moment::kBefore})) {
        break;
      }
    }
    if (found.size() == count || !may_decide_at(before)) return;
    at(child).tied_before.push_back(tie(found, child_with(at(child).parent, found.back())));
  }

  Process& process_;
  AtomId atom_;
  Budget& budget_;
  MomentOrder order_;
};

}  // namespace

void tie_sites(Process& process, Budget& budget) {
  IdVector<AtomId, std::vector<SiteId>> sites_of(process.atoms.size());
  for (std::size_t i = 0; i < process.sites.size(); ++i) {
    budget.poll();
    sites_of[process.sites[id_at<SiteId>(i)].atom].push_back(id_at<SiteId>(i));
  }
  // In the order of meanings, so that a rearranged process decides its atoms in the same order.
  std::vector<AtomId> atoms;
  for (std::size_t i = 0; i < process.atoms.size(); ++i) {
    const Atom& atom = process.atoms[id_at<AtomId>(i)];
    if (atom.is_pure && atom.counted_loop == kNo<ActivityId>) atoms.push_back(id_at<AtomId>(i));
  }
  std::ranges::sort(atoms, {}, [&](AtomId id) -> const std::string& { return process.atoms[id].meaning; });
  for (const AtomId atom : atoms) {
    std::ranges::stable_sort(sites_of[atom], {}, [&](SiteId id) { return process.sites[id].owner; });
    Tier(process, atom, budget).visit(Process::kRoot, sites_of[atom]);
  }
}

}  // namespace causeq::bpel
