#include "exclusion.hpp"

#include <algorithm>
#include <set>

namespace causeq::aptc {
namespace {

/// The most valuations of the locals, times the number of openings, that are tried one by one.
constexpr std::uint64_t kMostTrials = 1 << 20;

/// Proves exclusion symbolically, at a cost that does not depend on the size of any type.
bool follows_from_conditions(const syntax::Model& model, std::span<const Openings> alternatives,
                             std::span<const Local> locals, Pacer& pacer) {
  struct Entry {
    const Openings* alternative;
    bool idles;
    Conditions::Formula condition;
  };
  Conditions conditions(model, locals, pacer);
  std::vector<Entry> entries;
  for (const Openings& openings : alternatives) {
    for (const Opening& opening : openings) {
      pacer.step();
      if (!opening.is_dead) entries.push_back({&openings, opening.idles, conditions.of(opening)});
    }
  }
  return std::ranges::all_of(entries, [&](const Entry& one) {
    return !one.idles || std::ranges::all_of(entries, [&](const Entry& other) {
      return one.alternative == other.alternative || conditions.contradict(one.condition, other.condition);
    });
  });
}

/// Adds those of the first `count` locals that `id` reads.
void add_outer_locals(const syntax::Model& model, syntax::ExprId id, std::size_t count, std::set<std::size_t>& read) {
  if (id == kNo<syntax::ExprId>) return;
  const syntax::Expr& expr = model.exprs[id];
  const auto local = static_cast<std::size_t>(expr.value);
  if (expr.op == syntax::Op::kLocal && local < count) read.insert(local);
  for (const syntax::ExprId operand : expr.operands) add_outer_locals(model, operand, count, read);
}

/// The locals that decide which openings are passable; none if `self` has a part in it.
std::optional<std::set<std::size_t>> deciding_locals(const syntax::Model& model, std::span<const Openings> alternatives,
                                                     std::size_t count) {
  std::set<std::size_t> read;
  for (const Openings& openings : alternatives) {
    for (const Opening& opening : openings) {
      std::size_t outer = count;
      for (const auto& [term, subject, is_doubtful] : opening.steps) {
        std::vector<syntax::ExprId> exprs = term->arguments;
        if (subject != kNo<syntax::ExprId>) exprs.push_back(subject);
        for (const syntax::ExprId expr : exprs) {
          if (model.exprs[expr].reads_self) return std::nullopt;
          add_outer_locals(model, expr, outer, read);
        }
        if (term->form == syntax::Form::kCall) outer = 0;
      }
    }
  }
  return read;
}

/// Proves exclusion by trying every valuation. It gives up at any fault, so success also shows that no doubtful step
/// has one.
bool holds_for_each_valuation(const syntax::Model& model, std::span<const Openings> alternatives,
                              std::span<const Local> locals, Pacer& pacer) try {
  const auto deciding = deciding_locals(model, alternatives, locals.size());
  if (!deciding) return false;
  std::uint64_t valuations = 1;
  for (const std::size_t local : *deciding) {
    if (locals[local].type == nullptr) return false;
    valuations = data::times(valuations, locals[local].type->size());
  }
  std::uint64_t opening_count = 0;
  for (const Openings& openings : alternatives) opening_count += openings.size();
  if (data::times(valuations, opening_count) > kMostTrials) return false;

  std::vector<syntax::Value> values(locals.size());
  for (std::uint64_t valuation = 0; valuation < valuations; ++valuation) {
    std::uint64_t rest = valuation;
    for (const std::size_t local : *deciding) {
      const syntax::Type& type = *locals[local].type;
      values[local] = model.store->nth(type, rest % type.size());
      rest /= type.size();
    }
    std::size_t open = 0;
    bool idles = false;
    for (const Openings& openings : alternatives) {
      bool is_open = false;
      for (const Opening& opening : openings) {
        pacer.step();
        if (!is_passable(model, opening, {values}) || opening.is_dead) continue;
        is_open = true;
        idles = idles || opening.idles;
      }
      open += is_open ? 1 : 0;
    }
    if (idles && open > 1) return false;
  }
  return true;
} catch (const InputError&) {
  return false;
}

}  // namespace

std::optional<std::vector<Openings>> prove_exclusive(const syntax::Model& model, std::vector<Openings> alternatives,
                                                     std::span<const Local> locals, Pacer& pacer) {
  std::vector<Openings> certain = alternatives;
  for (Openings& openings : certain) std::ranges::for_each(openings, drop_doubts);
  if (follows_from_conditions(model, certain, locals, pacer)) return certain;
  if (holds_for_each_valuation(model, alternatives, locals, pacer)) return alternatives;
  return std::nullopt;
}

}  // namespace causeq::aptc
