// What can be said of a model's terms before any parameter has a value.
#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>

#include "../terms/marks.hpp"
#include "exclusion.hpp"

namespace causeq::aptc {

class StaticAnalysis {
 public:
  /// `root` is the side of a check that is to run.
  StaticAnalysis(const syntax::Model& model, syntax::TermId root, const Marks& marks, Budget& budget);

  [[nodiscard]] Ending ending(syntax::TermId term) const { return endings_[term]; }

  /// If `prove_exclusive` succeeded on `choice`, the openings of each operand; else none. Whoever closes the choice
  /// must then drop each operand that has no passable opening, since `ending` relies on that.
  [[nodiscard]] std::span<const Openings> exclusive_openings(syntax::TermId choice) const;

  /// Whether the rest of its sequence, as it is written, can only start with a receive. See guards.hpp.
  [[nodiscard]] bool waits_for_mail(syntax::TermId guard) const { return guards_of_receives_.contains(guard); }

  /// Tells which guards and domains of the side may have a fault.
  [[nodiscard]] const Totality& totality() const { return totality_; }

  /// Whether `shadow(name(...))` occurs in the side.
  [[nodiscard]] bool has_shadow(ActionId name) const { return shadowed_[name]; }

  /// Whether two threads of the side could ever move as one.
  [[nodiscard]] bool has_partners() const { return has_partners_; }

  [[nodiscard]] bool has_new() const { return has_new_; }
  /// Whether `new` or `create` occurs in the side.
  [[nodiscard]] bool spawns() const { return has_new_ || has_create_; }

  /// The communications in which `name` takes part, by their number in the model.
  [[nodiscard]] std::span<const std::uint32_t> communications(ActionId name) const { return communications_[name]; }
  /// The result of `a` and `b` communicating, or `kNo`.
  [[nodiscard]] ActionId gamma(ActionId a, ActionId b) const;

  /// The actions that `unless(p, term)` hides in p, sorted.
  const std::vector<ActionId>& displaced_by(syntax::TermId term, Budget& budget);

  /// `locals`, with those that `term` does not read set to 0, so that they do not tell equal states apart.
  [[nodiscard]] std::vector<Value> needed_locals(syntax::TermId term, std::span<const Value> locals);
  [[nodiscard]] std::vector<Value> needed_locals(syntax::ExprId expr, std::span<const Value> locals) const;

 private:
  /// Calls `update` on each of `terms`, and again on those that are made of one for which it returned true.
  void solve(std::span<const syntax::TermId> terms, FunctionRef<bool(syntax::TermId)> update, Budget& budget) const;
  void find_guards_of_receives(std::span<const syntax::TermId> terms, Budget& budget);
  void find_endings(std::span<const syntax::TermId> terms, Budget& budget);
  [[nodiscard]] Ending ending_from_parts(syntax::TermId id) const;
  /// Calls `visit` on each of `reached` with the locals around it, and on a term before its operands.
  using ScopeVisitor = FunctionRef<void(syntax::TermId, std::span<const Local>)>;
  void for_each_scope(syntax::TermId root, std::span<const syntax::TermId> reached, ScopeVisitor visit,
                      Pacer& pacer) const;
  void for_each_scope(syntax::TermId id, std::vector<Local>& locals, ScopeVisitor visit, Pacer& pacer) const;
  void note_if_exclusive(syntax::TermId id, std::span<const Local> locals, Pacer& pacer);

  const syntax::Model& model_;
  const Marks& marks_;
  Totality totality_{model_};
  IdVector<syntax::TermId, Ending> endings_;
  IdVector<ActionId, bool> shadowed_;
  IdVector<ActionId, std::vector<std::uint32_t>> communications_;
  bool has_partners_ = false;
  bool has_new_ = false;
  bool has_create_ = false;
  bool has_theta_ = false;
  std::unordered_set<syntax::TermId> guards_of_receives_;
  std::unordered_map<syntax::TermId, std::vector<Openings>> exclusive_;
  std::unordered_map<syntax::TermId, std::vector<ActionId>> displaced_;
  std::unordered_map<syntax::TermId, std::vector<Value>> read_locals_;
};

}  // namespace causeq::aptc
