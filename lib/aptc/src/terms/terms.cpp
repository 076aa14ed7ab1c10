#include "terms.hpp"

#include <fmt/core.h>

#include "causeq/syntax/limits.hpp"

namespace causeq::aptc {

Terms::Terms() {
  intern({.kind = Kind::kDelta, .slots = 1}, {}, {});
  intern({.kind = Kind::kEps, .ending = Ending::of_eps(), .slots = 1}, {}, {});
}

TermRef Terms::intern(Facts facts, std::span<const std::uint32_t> fields, std::span<const TermRef> operands) {
  scratch_.assign(1, static_cast<std::uint32_t>(facts.kind));
  append(scratch_, fields);
  for (const TermRef operand : operands) scratch_.push_back(index(operand));
  const auto [term, added] = words_.insert(scratch_);
  facts.field_count = static_cast<std::uint8_t>(fields.size());
  if (added) facts_.push_back(facts);
  return term;
}

TermRef Terms::node(Kind kind, std::span<const TermRef> operands) {
  Facts facts{.kind = kind, .slots = slots(operands.front())};
  if (kind == Kind::kNew) {
    facts.ending = Ending::of_eps();
  } else if (kind == Kind::kInterrupt) {
    facts.ending = ending(operands[0]).or_interrupted(ending(operands[1]));
    ++facts.slots;
  } else if (kind == Kind::kSequence) {
    facts.ending = ending(operands[0]).then(ending(operands[1]));
  } else {
    std::uint32_t threads = 0;
    for (const TermRef operand : operands) {
      facts.ending = facts.ending.beside(kind == Kind::kChoice ? ending(operand).as_alternative() : ending(operand));
      threads += slots(operand);
    }
    facts.slots = kind == Kind::kMerge || kind == Kind::kParallel ? threads : 1;
  }
  return intern(facts, {}, operands);
}

TermRef Terms::sequence(TermRef first, TermRef rest) {
  if (first == kEps) return rest;
  return first == kDelta || rest == kEps ? first : node(Kind::kSequence, {first, rest});
}

TermRef Terms::choice(std::vector<TermRef> alternatives) {
  std::erase(alternatives, kDelta);
  if (alternatives.size() <= 1) return alternatives.empty() ? kDelta : alternatives.front();
  return node(Kind::kChoice, alternatives);
}

TermRef Terms::guarded(GuardId guard, TermRef term) {
  if (guard == kTrue) return term;
  return leaf(GuardedTerm{guard}, Ending::of_guard().then(ending(term)), {&term, 1});
}

TermRef Terms::relabelled(RelabellingId relabelling, TermRef term) {
  if (term == kDelta || is_finished(term)) return term;
  return intern({.kind = Kind::kRelabel, .ending = ending(term), .slots = slots(term)},
                std::bit_cast<Words<RelabelTerm>>(RelabelTerm{relabelling}), {&term, 1});
}

Terms::Operands Terms::operands(TermRef term) const {
  Operands result;
  for (const std::uint32_t word : words_[term].subspan(1 + facts_[term].field_count))
    result.push_back(id_at<TermRef>(word));
  return result;
}

bool Terms::is_all_spawned(TermRef term) const {
  const auto is_new = [&](TermRef part) { return kind(part) == Kind::kNew; };
  return is_new(term) || (kind(term) == Kind::kMerge && std::ranges::all_of(operands(term), is_new));
}

Nesting::Nesting(unsigned& depth) : depth_(depth) {
  constexpr unsigned kDeepest = syntax::kMaxNesting + 200;
  if (depth_ == kDeepest) {
    throw LimitReached(Limit::kCapacity, fmt::format("a running term is nested more than {} levels deep", kDeepest));
  }
  ++depth_;
}

}  // namespace causeq::aptc
