// Closed terms: what is left of a model's terms when parameters and binders have their values. They are hash-consed,
// so two threads are in the same local state exactly if their ids are equal.
#pragma once

#include <initializer_list>

#include "causeq/base/containers.hpp"
#include "causeq/semantics/net.hpp"

namespace causeq::terms {

using net::GuardId;
using net::kTrue;
using syntax::ActionId;
using syntax::Value;
using syntax::VariableId;

enum class TermRef : std::uint32_t {};
enum class TupleId : std::uint32_t {};
enum class RelabellingId : std::uint32_t {};

/// Each kind lists its fields, then after the semicolon its operands.
enum class Kind : std::uint8_t {
  kDelta,
  kEps,
  kEvent,      ///< action, update list, owner, line
  kOpen,       ///< an event whose arguments read variables: syntax term, locals, owner
  kCreate,     ///< address, owner, line; the call that starts the actor
  kFault,      ///< fault
  kCall,       ///< process, arguments, the calling actor, whether under theta
  kDeferred,   ///< a `sum` or `par` that is not spelt out yet: syntax term, locals, owner, whether under theta
  kGuarded,    ///< guard; a term that is none of the kinds from kSequence on. A bare guard is a guarded `eps`
  kChoice,     ///< ; two or more
  kCommMerge,  ///< ; two
  kLeftMerge,  ///< ; two
  kSequence,   ///< ; two
  kMerge,      ///< ; two or more
  kParallel,   ///< ; two or more
  kRelabel,    ///< relabelling; one
  kNew,        ///< ; one
};

/// How a term may come to its end. Both may be true when in doubt.
struct Ending {
  /// One of its first parallel branches can terminate without an event.
  bool idles = false;
  /// It can reach a state that may terminate and yet is not plain `eps`. Only if it cannot is the end of such a
  /// branch the same as a token in a place.
  bool lingers = false;

  static constexpr Ending of_eps() { return {true, false}; }
  static constexpr Ending of_guard() { return {true, true}; }
  [[nodiscard]] Ending then(Ending next) const {
    return {idles && next.idles, next.lingers || (next.idles && lingers)};
  }
  [[nodiscard]] Ending beside(Ending other) const { return {idles || other.idles, lingers || other.lingers}; }
  [[nodiscard]] Ending as_alternative() const { return {idles, lingers || idles}; }

  friend bool operator==(Ending, Ending) = default;
};

inline constexpr TermRef kDelta{0};
inline constexpr TermRef kEps{1};

class Terms {
 public:
  using Fields = std::initializer_list<std::uint32_t>;
  using Operands = boost::container::small_vector<TermRef, 4>;

  Terms();

  /// A term whose ending does not follow from its operands.
  TermRef leaf(Kind kind, Fields fields, Ending ending, std::span<const TermRef> operands = {});
  TermRef node(Kind kind, std::span<const TermRef> operands);
  TermRef node(Kind kind, std::initializer_list<TermRef> operands) { return node(kind, std::span(operands)); }

  /// These drop units.
  TermRef sequence(TermRef first, TermRef rest);
  TermRef choice(std::vector<TermRef> alternatives);
  TermRef guarded(GuardId guard, TermRef term);
  TermRef relabelled(RelabellingId relabelling, TermRef term);

  [[nodiscard]] Kind kind(TermRef term) const { return facts_[term].kind; }
  [[nodiscard]] Ending ending(TermRef term) const { return facts_[term].ending; }
  /// For a running term: its threads, finished ones included.
  [[nodiscard]] std::uint32_t slots(TermRef term) const { return facts_[term].slots; }
  [[nodiscard]] Operands operands(TermRef term) const;
  [[nodiscard]] TermRef operand(TermRef term, std::size_t i = 0) const {
    return id_at<TermRef>(words_[term][1 + facts_[term].field_count + i]);
  }
  [[nodiscard]] std::uint32_t number(TermRef term, std::size_t i) const { return words_[term][1 + i]; }
  template <Id T>
  [[nodiscard]] T field(TermRef term, std::size_t i = 0) const {
    return id_at<T>(number(term, i));
  }

  /// Whether `term` is `eps`, perhaps guarded.
  [[nodiscard]] bool is_finished(TermRef term) const {
    return term == kEps || (kind(term) == Kind::kGuarded && operand(term) == kEps);
  }

  /// Whether all of a running term was started by `new`, so that nothing waits for it.
  [[nodiscard]] bool is_all_spawned(TermRef term) const;

  Interner<TupleId, Value> tuples;

 private:
  struct Facts {
    Kind kind;
    std::uint8_t field_count;
    Ending ending;
    std::uint32_t slots;
  };

  TermRef intern(Facts facts, Fields fields, std::span<const TermRef> operands);

  Interner<TermRef, std::uint32_t> words_;
  IdVector<TermRef, Facts> facts_;
  std::vector<std::uint32_t> scratch_;
};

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

}  // namespace causeq::terms
