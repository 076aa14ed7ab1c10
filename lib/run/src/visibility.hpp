// Which events a term may show, and what keeps the others from view. This goes by the text of the model and ignores
// guards, so it errs one way only: an event that it finds no way to show is in no run.
#pragma once

#include <optional>
#include <span>

#include "causeq/net/system.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// Why an event that happens, or would happen, does not show under its name.
struct Concealment {
  enum class Kind : std::uint8_t { kHide, kShow, kRename, kUnless, kComm, kOpen, kHideOption };

  Kind kind = Kind::kHide;
  syntax::TermId term = kNo<syntax::TermId>;  ///< the operator, or for `kOpen` the `create`; none for `--hide`
  syntax::ActionId action = kNo<syntax::ActionId>;
  syntax::ActionId result = kNo<syntax::ActionId>;  ///< what `rename` or `comm` makes of it
};

/// What becomes of the events that one member of a set stands for. The term has none if both are empty.
struct Visibility {
  std::vector<syntax::TermId> shown_by;    ///< the events, and the merges whose communications may show as such
  std::optional<Concealment> concealment;  ///< of one that does not show
};

[[nodiscard]] Visibility visibility_of(const syntax::Model& model, syntax::TermId term, const syntax::Pattern& member,
                                       const SystemOptions& options, Budget& budget);

/// False only if no run of `term` has two concurrent events that come from the terms `shown_by`.
[[nodiscard]] bool may_be_concurrent(const syntax::Model& model, syntax::TermId term,
                                     std::span<const syntax::TermId> shown_by, Budget& budget);

}  // namespace causeq
