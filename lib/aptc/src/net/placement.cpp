#include "placement.hpp"

namespace causeq::aptc {
namespace {

using net::Role;

constexpr std::size_t kDeepestSplit = 64;
/// A wide join is a tree of these, so that the end of a branch costs little however many there are.
constexpr std::size_t kJoinFanIn = 16;

}  // namespace

Placement::Placement(Program& program, bool splits) : program_(program), terms_(program.terms), splits_(splits) {
  shared_scopes_[kIdentity] = scopes_.add({});
}

PlaceId Placement::place(net::Net& net, Context context, TermRef term, Budget& budget) {
  if (term == kEps) return context.exit;
  // If no two threads communicate, a scope only relabels, so all scopes with one relabelling can be the same.
  if (splits_ && terms_.kind(term) == Kind::kRelabel && !program_.analysis.has_partners()) {
    const RelabellingId both =
        program_.relabellings.compose(scopes_[context.scope].relabelling, terms_.as<RelabelTerm>(term).relabelling);
    const auto [entry, added] = shared_scopes_.try_emplace(both);
    if (added) entry->second = scopes_.add({.relabelling = both});
    return place(net, {entry->second, context.exit}, terms_.operand(term), budget);
  }
  return find_or_add(net, {splits_ && can_split(context, term, budget) ? Site::kSplit : Site::kThread, context, term});
}

PlaceId Placement::find_or_add(net::Net& net, const Site& site) {
  const std::array<std::uint32_t, 5> words{site.use, index(site.context.scope), index(site.context.exit),
                                           index(site.term), site.copy};
  const auto [key, added] = keys_.insert(words);
  if (!added) return places_[key];
  const std::uint32_t slots = splits_ && site.use != Site::kContinuation ? terms_.slots(site.term) : 1;
  places_.push_back(add(net, site.use == Site::kThread ? Role::kThread : Role::kFork, slots, site, site.context.scope));
  return places_.back();
}

PlaceId Placement::add(net::Net& net, Role role, std::uint32_t slots, const Site& site, ScopeId home) {
  const bool in_region = site.context.exit != kNo<PlaceId> || scopes_[home].parent != kNo<ScopeId>;
  const PlaceId place = net.add_place(role, slots, in_region);
  sites_.resize(index(place) + 1);
  sites_[place] = site;
  for (; role != Role::kFork && home != kNo<ScopeId>; home = scopes_[home].parent) {
    if (scopes_[home].region != kNo<net::RegionId>) net.add_to_region(scopes_[home].region, place);
  }
  return place;
}

bool Placement::can_split(Context context, TermRef term, Budget& budget) const {
  const bool joins = !needs_join(context, term) || can_join(context, term);
  switch (terms_.kind(term)) {
    case Kind::kMerge: return joins;
    case Kind::kParallel: return joins && can_enter_scope(context, term);
    case Kind::kRelabel: return can_enter_scope(context, term);
    case Kind::kSequence:
      return joins && terms_.slots(term) > 1 && !terms_.ending(terms_.operand(term)).lingers &&
             !program_.starts_with_change(terms_.operand(term, 1), budget);
    default: return false;
  }
}

bool Placement::needs_join(Context context, TermRef term) const {
  const Kind kind = terms_.kind(term);
  if (context.exit == kNo<PlaceId> || (kind != Kind::kMerge && kind != Kind::kParallel)) return kind == Kind::kSequence;
  return std::ranges::count_if(terms_.operands(term), [&](TermRef part) { return !terms_.is_all_spawned(part); }) > 1;
}

bool Placement::can_enter_scope(Context context, TermRef term) const {
  std::size_t depth = 0;
  for (ScopeId around = context.scope; around != kNo<ScopeId>; around = scopes_[around].parent) {
    if (scopes_[around].term == term || ++depth == kDeepestSplit) return false;
  }
  return true;
}

bool Placement::can_join(Context context, TermRef term) const {
  std::size_t depth = 0;
  for (PlaceId exit = context.exit; exit != kNo<PlaceId>; exit = sites_[exit].context.exit) {
    if (sites_[exit].term == term || ++depth == kDeepestSplit) return false;
  }
  return true;
}

PlaceId Placement::overflow(net::Net& net, PlaceId fork) {
  Site site = sites_[fork];
  ++site.copy;
  return find_or_add(net, site);
}

net::Fork Placement::fork(net::Net& net, PlaceId place, Normaliser& normaliser) {
  const Site site = sites_[place];
  if (site.use == Site::kSplit) return split(net, site, normaliser);
  Running running = normaliser.start(site.term, kTrue, {0});
  // Only the first fork has changes, which give the initial values.
  std::vector<std::vector<MarkId>> changes;
  running = normaliser.settle(std::move(running), changes);
  if (const std::optional<Diagnostic> clash = program_.marks.clash_among(changes)) throw InputError(*clash);
  if (site.context.exit == kNo<PlaceId>) running = normaliser.detach(running);
  const PlaceId target = this->place(net, site.context, running.term, normaliser.budget());
  if (target == kNo<PlaceId>) return {};
  return {{{target, 0}}, net.lineages->add_naming({}, {running.threads.data(), running.threads.size()})};
}

ScopeId Placement::add_scope(net::Net& net, Scope scope) {
  if (scope.term != kNo<TermRef>) scope.region = net.regions.add({});
  return scopes_.add(scope);
}

std::vector<Placement::Part> Placement::parts_of(TermRef term) const {
  std::vector<Part> parts;
  std::uint32_t slot = 0;
  for (const TermRef operand : terms_.operands(term)) {
    const bool is_new = terms_.kind(operand) == Kind::kNew;
    parts.push_back({is_new ? terms_.operand(operand) : operand, slot, !terms_.is_all_spawned(operand)});
    slot += terms_.slots(operand);
  }
  return parts;
}

net::Fork Placement::split(net::Net& net, const Site& site, const Normaliser& normaliser) {
  const Kind kind = terms_.kind(site.term);
  net::Fork fork;
  ScopeId scope = site.context.scope;
  if (kind == Kind::kRelabel || kind == Kind::kParallel) {
    const RelabellingId relabelling =
        kind == Kind::kRelabel ? terms_.as<RelabelTerm>(site.term).relabelling : kIdentity;
    scope = add_scope(net, {scope, relabelling, kind == Kind::kRelabel, site.term});
    fork.region = scopes_[scope].region;
  }

  const TermRef body = kind == Kind::kRelabel || kind == Kind::kSequence ? terms_.operand(site.term) : site.term;
  const bool spreads = body == site.term || (kind == Kind::kSequence && terms_.kind(body) == Kind::kMerge);
  std::vector<Part> parts = spreads ? parts_of(body) : std::vector<Part>{{body, 0, true}};
  // The awaited parts go last. They may end at once, and what follows them must see the others in their places.
  const auto awaited =
      std::stable_partition(parts.begin(), parts.end(), [](const Part& part) { return !part.awaited; });
  const auto branches = static_cast<std::size_t>(parts.end() - awaited);
  std::vector<PlaceId> exits = needs_join(site.context, site.term) ? add_join(net, site, scope, branches, fork)
                                                                   : std::vector(branches, site.context.exit);
  exits.insert(exits.begin(), parts.size() - branches, kNo<PlaceId>);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    normaliser.pace();
    const ScopeId home = kind == Kind::kParallel ? add_scope(net, {scope}) : scope;
    const PlaceId target = place(net, {home, exits[i]}, parts[i].term, normaliser.budget());
    if (target != kNo<PlaceId>) fork.branches.push_back({target, parts[i].first_slot});
  }
  return fork;
}

std::vector<PlaceId> Placement::add_join(net::Net& net, const Site& site, ScopeId scope, std::size_t branches,
                                         net::Fork& fork) {
  const auto new_exit = [&] { return add(net, Role::kJoin, 1, {Site::kExit, site.context, site.term}, scope); };
  const PlaceId pending = add(net, Role::kJoin, 0, {}, scope);
  fork.branches.push_back({pending, 0});
  if (fork.region == kNo<net::RegionId>) {
    fork.region = net.regions.add({});
    net.add_to_region(fork.region, pending);
  }

  std::vector<PlaceId> exits(branches);
  std::ranges::generate(exits, new_exit);
  std::vector<PlaceId> level = exits;
  while (level.size() > kJoinFanIn) {
    std::vector<PlaceId> above;
    for (std::size_t first = 0; first < level.size(); first += kJoinFanIn) {
      const auto inputs = std::span(level).subspan(first, std::min(kJoinFanIn, level.size() - first));
      above.push_back(new_exit());
      net.add_join({{inputs.begin(), inputs.end()}, above.back()});
    }
    level = std::move(above);
  }
  level.push_back(pending);
  const TermRef rest = terms_.kind(site.term) == Kind::kSequence ? terms_.operand(site.term, 1) : kEps;
  net.add_join({std::move(level), find_or_add(net, {Site::kContinuation, site.context, rest})});
  return exits;
}

}  // namespace causeq::aptc
