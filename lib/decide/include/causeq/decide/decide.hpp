// Two systems and a relation to a verdict with a checked witness. docs/algorithms.md says how.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/decide/side.hpp"

namespace causeq {

enum class Verdict : std::uint8_t { kEquivalent, kDifferent, kUndecided };

/// Which of the two sides of a check.
enum class Hand : std::uint8_t { kLeft, kRight };

inline constexpr std::array kHands{Hand::kLeft, Hand::kRight};

[[nodiscard]] constexpr Hand other(Hand hand) { return hand == Hand::kLeft ? Hand::kRight : Hand::kLeft; }

/// `equivalent`, `different` or `undecided`.
[[nodiscard]] std::string_view name(Verdict verdict);
/// `left` or `right`.
[[nodiscard]] std::string_view name(Hand hand);

/// One value for each side.
template <class T>
struct Both {
  T left;
  T right;

  [[nodiscard]] T& operator[](Hand hand) { return hand == Hand::kLeft ? left : right; }
  [[nodiscard]] const T& operator[](Hand hand) const { return hand == Hand::kLeft ? left : right; }
};

/// Why two systems differ.
struct Witness {
  /// In the logic of docs/witnesses.md. It has been evaluated on both sides, and holds only on `holds_on`.
  std::string formula;
  Hand holds_on = Hand::kLeft;
  /// A few plain sentences.
  std::string explanation;
  /// The labels of a shortest run that ends where the difference shows; `tau` only where the relation sees it.
  std::vector<std::string> run;
  /// That run with all its events, on each side as far as the side can follow it.
  Both<Trace> traces;
  /// For a side that is stuck at the end of its run, one sentence for each waiting process and each piece of
  /// undelivered mail, near misses first. Empty otherwise.
  Both<std::vector<std::string>> stuck;
};

/// How much of a side was stored.
struct Size {
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
  bool complete = true;  ///< false if exploration stopped early
};

struct Decision {
  Relation relation;
  Verdict verdict = Verdict::kUndecided;
  /// Why it is undecided. Empty otherwise.
  std::string reason;
  /// The limit that left it undecided, if one did.
  std::optional<Limit> limit;
  /// For a side that reached that limit: what was growing. `reason` already holds its explanation.
  Both<std::optional<Growth>> growth;
  Both<Size> sizes;
  /// Whether reduction skipped any state.
  bool reduced = false;
  /// Present if they differ, unless it was not asked for or passed the limits.
  std::optional<Witness> witness;
  /// Why there is no witness, if it passed the limits.
  std::string witness_note;
  double seconds = 0;
};

struct DecideOptions {
  bool reduction = true;  ///< skip silent events that are in conflict with nothing, where the relation allows it
  bool witness = true;
};

/// Whether `left` and `right`, which may be one object, are related. A limit gives `kUndecided` and is not thrown.
///
/// Throws InputError for a fault of a model that shows only now, and if one side moves in steps, the other is causal,
/// and the base is above `step`. Throws InternalError if a witness fails its check.
[[nodiscard]] Decision decide(Side& left, Side& right, Relation relation, const DecideOptions& options, Budget& budget);

struct Spectrum {
  /// In the order of `all_relations()`. It lacks the relations that cannot compare these two sides.
  std::vector<Decision> decisions;
  /// The relations that hold and follow from no other that does.
  std::vector<Relation> finest;
  /// The relations that fail although all coarser ones hold or are undecided. The rest take over their witnesses.
  std::vector<Relation> coarsest_failing;
  /// Why relations are missing, if any are.
  std::string note;
};

/// Decides every relation, using the inclusions between them to skip work. Throws as `decide` does.
[[nodiscard]] Spectrum spectrum(Side& left, Side& right, const DecideOptions& options, Budget& budget);

}  // namespace causeq
