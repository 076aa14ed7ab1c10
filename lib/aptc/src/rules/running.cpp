#include "running.hpp"

namespace causeq::aptc {
namespace {

/// Nothing: a finished thread without causes.
Running nothing() { return {kEps, {Lineage{}}}; }

}  // namespace

GuardId Normaliser::guard_of(TermRef thread) const {
  return terms_.kind(thread) == Kind::kGuarded ? terms_.as<GuardedTerm>(thread).guard : kTrue;
}

TermRef Normaliser::unguarded(TermRef thread) const {
  return terms_.kind(thread) == Kind::kGuarded ? terms_.operand(thread) : thread;
}

Running Normaliser::resume(TermRef term) const {
  Running running{term};
  for (std::uint32_t slot = 0; slot < terms_.slots(term); ++slot) running.threads.push_back({slot});
  return running;
}

std::vector<Running> Normaliser::parts(const Running& running) const {
  const Kind kind = terms_.kind(running.term);
  if (kind == Kind::kInterrupt)
    return {{terms_.operand(running.term), {running.threads.begin(), running.threads.end() - 1}}};
  if (kind != Kind::kMerge && kind != Kind::kParallel) return {{terms_.operand(running.term), running.threads}};
  std::vector<Running> result;
  auto thread = running.threads.begin();
  for (const TermRef operand : terms_.operands(running.term)) {
    pace();
    result.push_back({operand, {thread, thread + terms_.slots(operand)}});
    thread += terms_.slots(operand);
  }
  return result;
}

std::vector<Running> Normaliser::branches(Running running) const {
  if (terms_.kind(running.term) == Kind::kMerge) return parts(running);
  std::vector<Running> only;
  only.push_back(std::move(running));
  return only;
}

Running Normaliser::assemble(Kind kind, std::vector<Running> parts) {
  if (parts.size() <= 1) return parts.empty() ? nothing() : std::move(parts.front());
  std::ranges::stable_sort(parts, [&](const Running& a, const Running& b) {
    pace();
    return a.term < b.term;
  });
  Running result;
  Terms::Operands operands;
  for (const Running& part : parts) {
    pace();
    operands.push_back(part.term);
    append(result.threads, part.threads);
  }
  result.term = terms_.node(kind, {operands.data(), operands.size()});
  return result;
}

Running Normaliser::merge(Kind kind, std::vector<Running> parts) {
  if (kind == Kind::kParallel) return keep_apart(std::move(parts));
  std::vector<Running> flat;
  std::optional<Running> finished;
  const auto add = [&](Running& part) {
    pace();
    if (!terms_.is_finished(part.term)) return flat.push_back(std::move(part));
    if (!finished) finished = nothing();
    finished->term = terms_.guarded(program_.guards.beside(guard_of(finished->term), guard_of(part.term)), kEps);
    append(finished->threads.front(), part.threads.front());
  };
  for (Running& part : parts) {
    if (terms_.kind(part.term) != Kind::kMerge) {
      add(part);
      continue;
    }
    for (Running& inner : this->parts(part)) add(inner);
  }
  if (finished) {
    make_set(finished->threads.front());
    flat.push_back(std::move(*finished));
  }
  return assemble(Kind::kMerge, std::move(flat));
}

/// Moves the finished thread of `running`, if it has one, to `finished`. Returns whether anything else is left.
bool Normaliser::take_finished(Running& running, std::vector<Running>& finished) {
  if (terms_.kind(running.term) != Kind::kMerge && !terms_.is_finished(running.term)) return true;
  std::vector<Running> rest;
  for (Running& part : branches(std::move(running)))
    (terms_.is_finished(part.term) ? finished : rest).push_back(std::move(part));
  const bool any = !rest.empty();
  running = assemble(Kind::kMerge, std::move(rest));
  return any;
}

Running Normaliser::keep_apart(std::vector<Running> sides) {
  std::vector<Running> outside;
  std::vector<Running> inside;
  for (Running& side : sides) {
    if (!take_finished(side, outside)) continue;
    if (terms_.kind(side.term) == Kind::kParallel) {
      move_all(inside, parts(side));
    } else {
      inside.push_back(std::move(side));
    }
  }
  if (inside.size() > 1 &&
      std::ranges::all_of(inside, [&](const Running& side) { return terms_.is_all_spawned(side.term); })) {
    for (Running& side : inside) side = detach(side);
    outside.push_back(spawn(keep_apart(std::move(inside))));
  } else if (!inside.empty()) {
    outside.push_back(assemble(Kind::kParallel, std::move(inside)));
  }
  return merge(Kind::kMerge, std::move(outside));
}

Running Normaliser::relabel(RelabellingId relabelling, Running inner) {
  std::vector<Running> result;
  if (take_finished(inner, result)) {
    if (terms_.is_all_spawned(inner.term)) {
      result.push_back(spawn(relabel(relabelling, detach(inner))));
    } else {
      if (terms_.kind(inner.term) == Kind::kRelabel) {
        relabelling = program_.relabellings.compose(relabelling, terms_.as<RelabelTerm>(inner.term).relabelling);
        inner.term = terms_.operand(inner.term);
      }
      if (relabelling != kIdentity) inner.term = terms_.relabelled(relabelling, inner.term);
      result.push_back(std::move(inner));
    }
  }
  return merge(Kind::kMerge, std::move(result));
}

Running Normaliser::interruptible(Running body, TermRef handler, const Running& entry) {
  auto [result, awaited] = split_spawned(std::move(body));
  awaited.term = terms_.node(Kind::kInterrupt, {awaited.term, handler, entry.term});
  awaited.threads.push_back(entry.threads.front());
  result.push_back(std::move(awaited));
  return merge(Kind::kMerge, std::move(result));
}

Running Normaliser::entry_of(const Running& interrupt) const {
  return {terms_.operand(interrupt.term, 2), {interrupt.threads.back()}};
}

Running Normaliser::abandon(const Running& running) {
  const Nesting nesting = nest();
  const Kind kind = terms_.kind(running.term);
  if (kind == Kind::kNew) return running;
  if (kind < Kind::kSequence) return {kEps, running.threads};
  std::vector<Running> left = parts(running);
  for (Running& part : left) part = abandon(part);
  if (kind == Kind::kRelabel) return relabel(terms_.as<RelabelTerm>(running.term).relabelling, std::move(left.front()));
  if (kind == Kind::kInterrupt) left.push_back({kEps, {running.threads.back()}});
  return merge(kind == Kind::kParallel ? kind : Kind::kMerge, std::move(left));
}

Running Normaliser::settle(Running running, std::vector<std::vector<MarkId>>& changes) {
  if (!program_.marks.are_used()) return running;
  const Nesting nesting = nest();
  const TermRef term = running.term;
  const Kind kind = terms_.kind(term);
  const auto settle_thread = [&](const Running& thread, bool has_ended) -> Running {
    std::vector<MarkId>& own = changes.emplace_back();
    const GuardId guard = program_.guards.without(guard_of(thread.term), [&](MarkId mark, bool is_leading) {
      if (mark != kAtStart && is_leading) own.push_back(mark);
      return mark == kAtStart ? has_ended : is_leading;
    });
    return {terms_.guarded(guard, unguarded(thread.term)), thread.threads};
  };
  if (kind < Kind::kSequence) return settle_thread(running, terms_.is_finished(term));
  std::vector<Running> inner = parts(running);
  for (Running& part : inner) part = settle(std::move(part), changes);
  switch (kind) {
    case Kind::kSequence: return then(std::move(inner.front()), terms_.operand(term, 1));
    case Kind::kRelabel: return relabel(terms_.as<RelabelTerm>(term).relabelling, std::move(inner.front()));
    case Kind::kNew: return spawn(inner.front());
    case Kind::kInterrupt:
      return interruptible(std::move(inner.front()), terms_.operand(term, 1), settle_thread(entry_of(running), false));
    default: return merge(kind, std::move(inner));
  }
}

GuardId Normaliser::without_start(GuardId guard) {
  return program_.guards.without(guard, [](MarkId mark, bool) { return mark == kAtStart; });
}

Running Normaliser::wrap_new(Running inner) {
  pace();
  if (terms_.kind(inner.term) != Kind::kNew) inner.term = terms_.node(Kind::kNew, {inner.term});
  return inner;
}

Running Normaliser::spawn(const Running& inner) {
  std::vector<Running> spawned;
  for (Running& part : branches(inner)) {
    if (part.term != kEps) spawned.push_back(wrap_new(std::move(part)));
  }
  return assemble(Kind::kMerge, std::move(spawned));
}

Running Normaliser::detach(const Running& running) {
  std::vector<Running> kept;
  for (Running& part : branches(running)) {
    if (terms_.kind(part.term) == Kind::kNew) part.term = terms_.operand(part.term);
    if (part.term != kEps) kept.push_back(std::move(part));
  }
  return assemble(Kind::kMerge, std::move(kept));
}

std::pair<std::vector<Running>, Running> Normaliser::split_spawned(Running running) {
  if (terms_.kind(running.term) != Kind::kMerge) return {std::vector<Running>(), std::move(running)};
  std::vector<Running> spawned;
  std::vector<Running> awaited;
  for (Running& part : parts(running))
    (terms_.kind(part.term) == Kind::kNew ? spawned : awaited).push_back(std::move(part));
  return {std::move(spawned), assemble(Kind::kMerge, std::move(awaited))};
}

Running Normaliser::start(TermRef term, GuardId guard, const Lineage& lineage) {
  return then({terms_.guarded(guard, kEps), {lineage}}, term);
}

std::vector<Running> Normaliser::start_all(std::span<const TermRef> operands, GuardId guard, const Lineage& lineage) {
  const net::ParentId parent = lineages_.parent(lineage);
  std::vector<Running> started;
  started.reserve(operands.size());
  for (const TermRef operand : operands) {
    started.push_back(start(operand, guard, lineages_.branch(parent, started.size())));
  }
  return started;
}

/// A loop, since a sequence may be as long as the file.
Running Normaliser::then(Running first, TermRef rest) {
  const Nesting nesting = nest();
  std::vector<Running> result;
  while (true) {
    pace();
    auto [spawned, awaited] = split_spawned(std::move(first));
    move_all(result, std::move(spawned));
    first = std::move(awaited);
    if (rest == kEps || !terms_.is_finished(first.term)) break;
    TermRef head = program_.unfold(std::exchange(rest, kEps), budget_);
    while (terms_.kind(head) == Kind::kSequence) {
      pace();
      rest = terms_.sequence(terms_.operand(head, 1), rest);
      head = program_.unfold(terms_.operand(head), budget_);
    }
    first = start_head(head, guard_of(first.term), first.threads.front());
  }
  if (terms_.kind(first.term) == Kind::kSequence) {
    rest = terms_.sequence(terms_.operand(first.term, 1), rest);
    first.term = terms_.operand(first.term);
  }
  first.term = terms_.sequence(first.term, rest);
  if (result.empty()) return first;
  result.push_back(std::move(first));
  return merge(Kind::kMerge, std::move(result));
}

Running Normaliser::start_head(TermRef head, GuardId guard, const Lineage& lineage) {
  std::vector<Running> started;
  switch (terms_.kind(head)) {
    case Kind::kMerge:
    case Kind::kParallel: {
      const Terms::Operands operands = terms_.operands(head);
      return merge(terms_.kind(head), start_all({operands.data(), operands.size()}, without_start(guard), lineage));
    }
    case Kind::kNew:
      started.push_back(start(kEps, guard, branch(lineage, 0)));
      started.push_back(spawn(start(terms_.operand(head), program_.guards.unmarked(guard), branch(lineage, 1))));
      return merge(Kind::kMerge, std::move(started));
    case Kind::kInterrupt:
      return interruptible(start(terms_.operand(head), guard, branch(lineage, 0)), terms_.operand(head, 1),
                           start(kEps, guard, branch(lineage, 1)));
    case Kind::kRelabel:
      return relabel(terms_.as<RelabelTerm>(head).relabelling, start(terms_.operand(head), guard, lineage));
    case Kind::kDelta: {
      Guards& guards = program_.guards;
      const GuardId kept = guards.both(guards.leading_marks(guard), guards.risky_part(guards.unmarked(guard)));
      return {terms_.guarded(kept, kDelta), {lineage}};
    }
    default: return {terms_.guarded(program_.guards.both(guard, guard_of(head)), unguarded(head)), {lineage}};
  }
}

}  // namespace causeq::aptc
