// The names of the equivalences. docs/semantics.md defines them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace causeq {

/// How silent events are treated.
enum class Prefix : std::uint8_t { kStrong, kRootedDivbranching, kDivbranching, kRootedBranching, kBranching, kWeak };

/// How much of causality is observed, from coarse to fine.
enum class Base : std::uint8_t { kInterleaving, kStep, kPomset, kHp, kHhp };

inline constexpr std::array kPrefixes{Prefix::kStrong,          Prefix::kRootedDivbranching, Prefix::kDivbranching,
                                      Prefix::kRootedBranching, Prefix::kBranching,          Prefix::kWeak};
inline constexpr std::array kBases{Base::kInterleaving, Base::kStep, Base::kPomset, Base::kHp, Base::kHhp};

[[nodiscard]] constexpr bool is_rooted(Prefix prefix) {
  return prefix == Prefix::kRootedBranching || prefix == Prefix::kRootedDivbranching;
}

[[nodiscard]] constexpr bool observes_divergence(Prefix prefix) {
  return prefix == Prefix::kDivbranching || prefix == Prefix::kRootedDivbranching;
}

struct Relation {
  Prefix prefix = Prefix::kRootedBranching;
  Base base = Base::kHp;

  friend bool operator==(const Relation&, const Relation&) = default;
};

/// Empty for the strong relations; otherwise without its final hyphen.
[[nodiscard]] std::string_view name(Prefix prefix);
[[nodiscard]] std::string_view name(Base base);
/// Such as `rooted-branching-hp`.
[[nodiscard]] std::string name(Relation relation);

/// Accepts full names and the book's short ones.
[[nodiscard]] std::optional<Relation> parse_relation(std::string_view text);

/// All thirty, prefix by prefix.
[[nodiscard]] std::vector<Relation> all_relations();

/// Whether systems that `finer` relates are always related by `coarser` too.
[[nodiscard]] bool implies(Relation finer, Relation coarser);

}  // namespace causeq
