// The assignments of events, with the values of the locals that they read.
#pragma once

#include "causeq/syntax/evaluate.hpp"
#include "static_analysis.hpp"

namespace causeq::aptc {

using net::UpdateId;
inline constexpr UpdatesId kNoUpdates{0};

class Updates {
 public:
  Updates(const syntax::Model& model, const StaticAnalysis& analysis);

  /// Throws InputError if the index of a variable has a fault.
  UpdatesId of(std::span<const syntax::Assignment> assignments, const syntax::Environment& around);
  UpdatesId both(UpdatesId first, UpdatesId second);
  [[nodiscard]] std::span<const UpdateId> list(UpdatesId updates) const { return update_lists_[updates]; }

  /// Makes all of `updates` at once. Throws InputError, and changes nothing, if a value is out of range or if two
  /// differ on one variable.
  void assign(std::span<const UpdateId> updates, std::vector<Value>& values) const;

  void add_reads(UpdatesId updates, std::vector<VariableId>& reads) const;
  void add_writes(UpdatesId updates, std::vector<VariableId>& writes) const;

 private:
  /// A closure is an expression, the variable that gets its value, `self` and the locals.
  using Closure = UpdateId;

  Closure close(syntax::ExprId expr, VariableId target, const syntax::Environment& around);
  [[nodiscard]] syntax::ExprId expr_of(Closure closure) const {
    return static_cast<syntax::ExprId>(closures_[closure][0]);
  }
  [[nodiscard]] VariableId target_of(Closure closure) const { return static_cast<VariableId>(closures_[closure][1]); }
  [[nodiscard]] syntax::Environment environment_of(Closure closure, std::span<const Value> values = {}) const {
    return {closures_[closure].subspan(3), values, closures_[closure][2]};
  }

  const syntax::Model& model_;
  const StaticAnalysis& analysis_;
  Interner<Closure, Value> closures_;
  Interner<UpdatesId, Closure> update_lists_;
};

}  // namespace causeq::aptc
