// The assignments of events, with the values of the locals that they read.
#pragma once

#include "causeq/net/memo.hpp"
#include "closures.hpp"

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

  /// Throws InputError if a value is out of range, or if two differ on one variable.
  [[nodiscard]] std::vector<net::Assignment> evaluate(std::span<const UpdateId> updates, std::span<const Value> values,
                                                      data::Trail& trail) const;

  void add_reads(UpdatesId updates, std::vector<VariableId>& reads) const;
  void add_writes(UpdatesId updates, std::vector<VariableId>& writes) const;

  [[nodiscard]] VariableId target_of(UpdateId update) const { return static_cast<VariableId>(closures_.tag(update)); }
  [[nodiscard]] syntax::ExprId value_of(UpdateId update) const { return closures_.expr(update); }
  [[nodiscard]] syntax::Environment closure_of(UpdateId update) const { return closures_.environment(update); }

 private:
  const syntax::Model& model_;
  Closures<UpdateId> closures_;  ///< of the new values, each tagged with its variable
  Interner<UpdatesId, UpdateId> update_lists_;
};

}  // namespace causeq::aptc
