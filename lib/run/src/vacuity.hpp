// Refuses a property whose verdict follows from how it is put, whatever the system does.
#pragma once

#include "causeq/base/budget.hpp"
#include "causeq/net/system.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// Throws InputError if a set of `property` is empty, or if `term`, compiled under `options`, has events of a member
/// and shows none. So it does for an `always` that only actors which do not run could change.
void refuse_vacuous(const syntax::Model& model, syntax::TermId term, const syntax::StatedProperty& property,
                    const SystemOptions& options, Budget& budget);

/// Why `term` shows no event of `action`, though it has some. Nothing if it may show one, or has none.
[[nodiscard]] std::optional<std::string> why_not_shown(const syntax::Model& model, syntax::TermId term,
                                                       syntax::ActionId action, const SystemOptions& options,
                                                       Budget& budget);

/// The two sets that a property may have, one in a formula or a condition, and one in an assumption.
enum class SetRole : std::uint8_t { kCauses, kEvents, kAtom, kAssumed };

/// Those of the last two roles.
[[nodiscard]] std::vector<std::pair<syntax::AskedSetId, SetRole>> asked_sets(const syntax::Model& model,
                                                                             const syntax::StatedProperty& property);

/// Such as "`never({a})` cannot fail, since REASON", for a property whose set in this role matches nothing.
[[nodiscard]] std::string vacuity_message(Property::Kind kind, std::string_view text, SetRole role,
                                          std::string_view reason);

/// The same for a member that is out of view, in a set that has others.
[[nodiscard]] std::string unmatched_member_message(std::string_view text, SetRole role, std::string_view reason);

/// The error for a set without a member. It has no place yet.
[[nodiscard]] Diagnostic empty_set_error(Property::Kind kind, std::string_view text, SetRole role);

}  // namespace causeq
