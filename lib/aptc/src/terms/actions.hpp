// Actions with their arguments, and what `block`, `hide`, `show` and `rename` do to them.
#pragma once

#include <map>

#include "../analysis/selection.hpp"
#include "terms.hpp"

namespace causeq::aptc {

enum class Sort : std::uint8_t {
  kTau,
  kPlain,
  kResult,  ///< of a communication or of meeting a shadow; it takes no further partner
  kSend,
  kReceive,
  kCreate,    ///< silent, like `tau`
  kShadow,    ///< `shadow(e)`
  kShadowed,  ///< under the causal semantics, an action that waits for its shadow
  kFault,     ///< an error in the model, which no operator hides or blocks
};

struct Action {
  Sort sort = Sort::kTau;
  ActionId name = kNo<ActionId>;
  TupleId arguments = kNo<TupleId>;
  std::uint32_t address = 0;  ///< of a send, a receive or a creation; for a fault, its number

  [[nodiscard]] bool has_name() const { return name != kNo<ActionId>; }
  [[nodiscard]] bool is_half() const { return sort == Sort::kShadow || sort == Sort::kShadowed; }

  friend auto operator<=>(const Action&, const Action&) = default;
};

/// `read(1, d2)`, `Map(1)!Task`, `create(Map(1))` or `tau`.
[[nodiscard]] std::string show(const syntax::Model& model, const Terms& terms, const Action& action);
[[nodiscard]] Mail show_mail(const syntax::Model& model, const Terms& terms, const Action& action);

[[nodiscard]] Mail show_mail(const syntax::Model& model, const MailPattern& pattern);

/// What a relabelling makes of an action.
struct Outcome {
  enum Fate : std::uint8_t { kKept, kRenamed, kHidden, kBlocked };

  Fate fate = kKept;
  ActionId name = kNo<ActionId>;  ///< if renamed

  friend auto operator<=>(const Outcome&, const Outcome&) = default;
};

inline constexpr RelabellingId kIdentity{0};

/// Relabellings in a normal form that is closed under composition. A recursion through `hide` or `rename` therefore
/// meets finitely many of them.
class Relabellings {
 public:
  struct Rule {
    std::vector<std::optional<Value>> pattern;  ///< empty if it matches all
    Outcome outcome;

    friend auto operator<=>(const Rule&, const Rule&) = default;
  };

  struct Table {
    std::map<ActionId, std::vector<Rule>> rules;  ///< the first that matches counts
    Outcome otherwise;                            ///< if none does: kept or hidden

    friend auto operator<=>(const Table&, const Table&) = default;
  };

  /// `budget` is the model's. It is polled only where there are very many rules.
  Relabellings(const Terms& terms, Budget* budget);

  RelabellingId add(Table table);
  /// The relabelling that applies `inner` and then `outer`.
  RelabellingId compose(RelabellingId outer, RelabellingId inner);

  /// The relabelled action, or nothing if it is blocked. A shadow, or an action that still waits for its shadow, is
  /// also blocked by hiding or renaming it, since the two could no longer meet.
  [[nodiscard]] std::optional<Action> apply(RelabellingId relabelling, const Action& action) const;

 private:
  const Terms& terms_;
  Budget* budget_;
  std::map<Table, RelabellingId> ids_;
  IdVector<RelabellingId, const Table*> tables_;
  std::map<std::pair<RelabellingId, RelabellingId>, RelabellingId> compositions_;
};

}  // namespace causeq::aptc
