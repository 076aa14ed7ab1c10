// Closed terms: what is left of a model's terms when parameters and binders have their values. They are hash-consed,
// so two threads are in the same local state exactly if their ids are equal.
#pragma once

#include <bit>
#include <cassert>
#include <initializer_list>

#include "causeq/base/containers.hpp"
#include "causeq/net/net.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq::aptc {

using net::GuardId;
using net::kTrue;
using syntax::ActionId;
using syntax::Value;
using syntax::VariableId;

enum class TermRef : std::uint32_t {};
enum class TupleId : std::uint32_t {};
enum class RelabellingId : std::uint32_t {};

enum class UpdatesId : std::uint32_t {};
enum class ActionRef : std::uint32_t {};
enum class FaultId : std::uint32_t {};
enum class SelectionId : std::uint32_t {};
/// A process with its arguments, but without the state of an actor.
enum class OwnerId : std::uint32_t {};

/// The kinds that have fields have a struct below.
enum class Kind : std::uint8_t {
  kDelta,
  kEps,
  kEvent,
  kOpen,
  kCreate,
  kFault,
  kSelect,
  kCall,
  kDeferred,
  kGuarded,
  kChoice,     ///< two or more operands
  kCommMerge,  ///< two
  kLeftMerge,  ///< two
  kSequence,   ///< two
  kMerge,      ///< two or more
  kParallel,   ///< two or more
  kRelabel,
  kNew,  ///< one
  /// Three: what runs, what may interrupt it, and the guard before both as a finished thread, until the first event.
  kInterrupt,
};

/// Whether a term stands under `theta`.
enum class Theta : std::uint32_t { kOutside, kInside };

struct Line {
  syntax::SourceId source;
  std::uint32_t number;
};

struct EventTerm {
  static constexpr Kind kKind = Kind::kEvent;
  ActionRef action;
  UpdatesId updates;
  OwnerId owner;
  Line line;
};

/// An event whose arguments read variables.
struct OpenTerm {
  static constexpr Kind kKind = Kind::kOpen;
  syntax::TermId written;
  TupleId locals;
  OwnerId owner;
};

/// Its operand is the call that starts the actor.
struct CreateTerm {
  static constexpr Kind kKind = Kind::kCreate;
  std::uint32_t address;
  OwnerId owner;
  Line line;
};

/// A `sum` that waits for a message to tell its value; see selection.hpp.
struct SelectTerm {
  static constexpr Kind kKind = Kind::kSelect;
  SelectionId selection;
};

/// An error in the model, which is reported if a run gets here.
struct FaultTerm {
  static constexpr Kind kKind = Kind::kFault;
  FaultId fault;
};

struct CallTerm {
  static constexpr Kind kKind = Kind::kCall;
  syntax::ProcessId process;
  TupleId arguments;
  OwnerId calling_actor;
  Theta theta;
};

/// A `sum`, `par` or `for` that is not spelt out yet.
struct DeferredTerm {
  static constexpr Kind kKind = Kind::kDeferred;
  syntax::TermId written;
  TupleId locals;
  OwnerId owner;
  Theta theta;
};

/// Its operand is none of the kinds from `kSequence` on. A bare guard is a guarded `eps`.
struct GuardedTerm {
  static constexpr Kind kKind = Kind::kGuarded;
  GuardId guard;
};

/// One operand under `block`, `hide`, `show` or `rename`.
struct RelabelTerm {
  static constexpr Kind kKind = Kind::kRelabel;
  RelabellingId relabelling;
};

/// How a term may come to its end. Where that is not known, both flags are true.
struct Ending {
  /// One of its first parallel branches can terminate without an event.
  bool idles = false;
  /// It can reach a state that may terminate but is not plain `eps`, as `a + eps` is. Only if it cannot may a join take
  /// a token in one place for the end of the branch.
  bool lingers = false;

  static constexpr Ending of_eps() { return {true, false}; }
  static constexpr Ending of_guard() { return {true, true}; }
  [[nodiscard]] Ending then(Ending next) const {
    return {idles && next.idles, next.lingers || (next.idles && lingers)};
  }
  [[nodiscard]] Ending beside(Ending other) const { return {idles || other.idles, lingers || other.lingers}; }
  [[nodiscard]] Ending or_interrupted(Ending handler) const { return {idles || handler.idles, true}; }
  [[nodiscard]] Ending as_alternative() const { return {idles, lingers || idles}; }

  friend bool operator==(Ending, Ending) = default;
};

inline constexpr TermRef kDelta{0};
inline constexpr TermRef kEps{1};

class Terms {
 public:
  using Operands = boost::container::small_vector<TermRef, 4>;

  Terms();

  /// A term whose ending does not follow from its operands.
  template <class Fields>
  TermRef leaf(const Fields& fields, Ending ending = {}, std::span<const TermRef> operands = {}) {
    return intern({.kind = Fields::kKind, .ending = ending, .slots = 1}, std::bit_cast<Words<Fields>>(fields),
                  operands);
  }
  TermRef node(Kind kind, std::span<const TermRef> operands);
  TermRef node(Kind kind, std::initializer_list<TermRef> operands) { return node(kind, std::span(operands)); }

  /// These build a term and leave out the operands that change nothing, such as `eps` in a sequence.
  TermRef sequence(TermRef first, TermRef rest);
  TermRef choice(std::vector<TermRef> alternatives);
  TermRef guarded(GuardId guard, TermRef term);
  TermRef relabelled(RelabellingId relabelling, TermRef term);

  [[nodiscard]] Kind kind(TermRef term) const { return facts_[term].kind; }
  [[nodiscard]] Ending ending(TermRef term) const { return facts_[term].ending; }
  /// The number of threads of a running term, finished ones included.
  [[nodiscard]] std::uint32_t slots(TermRef term) const { return facts_[term].slots; }
  [[nodiscard]] Operands operands(TermRef term) const;
  [[nodiscard]] TermRef operand(TermRef term, std::size_t i = 0) const {
    return id_at<TermRef>(words_[term][1 + facts_[term].field_count + i]);
  }

  /// The fields of a term of that kind.
  template <class Fields>
  [[nodiscard]] Fields as(TermRef term) const {
    assert(kind(term) == Fields::kKind);
    Words<Fields> words{};
    std::copy_n(words_[term].begin() + 1, words.size(), words.begin());
    return std::bit_cast<Fields>(words);
  }

  /// Whether `term` is `eps`, perhaps guarded.
  [[nodiscard]] bool is_finished(TermRef term) const {
    return term == kEps || (kind(term) == Kind::kGuarded && operand(term) == kEps);
  }

  /// Whether all of a running term was started by `new`, so that nothing waits for it.
  [[nodiscard]] bool is_all_spawned(TermRef term) const;

  Interner<TupleId, Value> tuples;

 private:
  template <class Fields>
  using Words = std::array<std::uint32_t, sizeof(Fields) / sizeof(std::uint32_t)>;

  struct Facts {
    Kind kind;
    std::uint8_t field_count;
    Ending ending;
    std::uint32_t slots;
  };

  TermRef intern(Facts facts, std::span<const std::uint32_t> fields, std::span<const TermRef> operands);

  Interner<TermRef, std::uint32_t> words_;
  IdVector<TermRef, Facts> facts_;
  std::vector<std::uint32_t> scratch_;
};

/// The list of `first` and then `second`, with nothing twice.
template <Id List, Id Item>
List concatenation(Interner<List, Item>& lists, List first, List second) {
  if (lists[first].empty()) return second;
  if (lists[second].empty()) return first;
  std::vector<Item> all;
  append(all, lists[first]);
  for (const Item item : lists[second]) {
    if (std::ranges::find(all, item) == all.end()) all.push_back(item);
  }
  return lists.intern(all);
}

/// Counts the levels of a recursion over terms, and refuses before the stack runs out.
class Nesting {
 public:
  explicit Nesting(unsigned& depth);
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --depth_; }

 private:
  unsigned& depth_;
};

}  // namespace causeq::aptc
