// Expressions with the values of the locals and of `self` that they read, to be evaluated once variables have values.
#pragma once

#include "../analysis/static_analysis.hpp"
#include "causeq/syntax/evaluate.hpp"

namespace causeq::aptc {

/// Numbers the distinct closures. Each also has a `tag`, which is part of its identity and means what the caller likes.
template <Id Closure>
class Closures {
 public:
  Closures(const syntax::Model& model, const StaticAnalysis& analysis) : model_(model), analysis_(analysis) {}

  /// Without an `expr`, only the tag tells closures apart.
  Closure close(Value tag, syntax::ExprId expr = kNo<syntax::ExprId>, const syntax::Environment& around = {}) {
    const bool reads_self = expr != kNo<syntax::ExprId> && model_.exprs[expr].reads_self;
    std::vector<Value> words{tag, index(expr), reads_self ? around.self : syntax::kNobody};
    append(words, analysis_.needed_locals(expr, around.locals));
    return words_.intern(words);
  }

  [[nodiscard]] Value tag(Closure closure) const { return words_[closure][0]; }
  [[nodiscard]] syntax::ExprId expr(Closure closure) const { return static_cast<syntax::ExprId>(words_[closure][1]); }
  /// Valid until the next `close`.
  [[nodiscard]] syntax::Environment environment(Closure closure, std::span<const Value> variables = {},
                                                data::Trail* trail = nullptr) const {
    return {words_[closure].subspan(3), variables, words_[closure][2], nullptr, trail};
  }

 private:
  const syntax::Model& model_;
  const StaticAnalysis& analysis_;
  Interner<Closure, Value> words_;
};

}  // namespace causeq::aptc
