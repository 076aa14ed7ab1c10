// A `sum` that only chooses which message to receive need not be spelt out.
//
// If each first event of p(x) is a receive that has x itself among its arguments, and p cannot end without one, then
// `sum(x: T, p)` can take a message only as p(v), where v is that argument of the message. So the sum waits for what
// matches some patterns, and its body is closed for one value when such a message is there.
#pragma once

#include "causeq/base/budget.hpp"
#include "partial.hpp"
#include "static_analysis.hpp"

namespace causeq::aptc {

/// The messages that a receive may take.
struct MailPattern {
  syntax::Value address = 0;
  syntax::ActionId name{};
  std::vector<Partial> arguments;

  friend auto operator<=>(const MailPattern&, const MailPattern&) = default;
};

/// One of the first events of a sum.
struct SelectingReceive {
  MailPattern pattern;
  std::size_t argument = 0;  ///< the one that gives the bound name its value
  syntax::Position position;
};

/// All first events of `sum`, if it is of that kind and neither its domain nor a guard could fail without mail.
/// `frame` has the locals around it.
[[nodiscard]] std::optional<std::vector<SelectingReceive>> selecting_receives(const syntax::Model& model,
                                                                              const StaticAnalysis& analysis,
                                                                              const syntax::Term& sum,
                                                                              PartialFrame frame, Budget& budget);

}  // namespace causeq::aptc
