// What a property sees of an actor: that it gives its state a new value, and that it is at the start of its body.
//
// Closed terms forget the parameters that they do not use, and where a call was. So for an actor that is watched, each
// call stands behind *marks*. A mark is a guard that always holds. It is handed on as any guard is, and so is found
// at the threads that come from the call, until their first event. That changes no behaviour and adds no cause.
#pragma once

#include "causeq/net/system.hpp"
#include "terms.hpp"

namespace causeq::aptc {

enum class MarkId : std::uint32_t {};
/// Any other mark is a `Change`.
inline constexpr MarkId kAtStart{0};

struct Change {
  Value address = 0;
  std::size_t parameter = 0;
  VariableId mirror = kNo<VariableId>;  ///< none if it is only for the description of an event
  std::optional<Value> before;          ///< none where the actor is called by its name
  Value after = 0;
};

class Marks {
 public:
  Marks(const syntax::Model& model, ActorWatch watch);

  [[nodiscard]] bool are_used() const { return watch_ != ActorWatch{}; }
  /// Whether `variable`, which is a mirror, follows its actor in this system.
  [[nodiscard]] bool keeps(VariableId variable) const;
  /// The state parameters of `process` whose changes get a mark.
  [[nodiscard]] std::vector<std::size_t> watched(const syntax::Process& process) const;

  /// Those for the call or `create` numbered `call`, which has these `arguments` where the locals are `locals`.
  std::vector<MarkId> before(syntax::TermId call, std::span<const Value> arguments, std::span<const Value> locals);
  [[nodiscard]] const Change& operator[](MarkId mark) const { return changes_[mark]; }

  /// The error that an actor has two threads, whose states are both meant for `mirror`.
  [[nodiscard]] Diagnostic two_threads(VariableId mirror) const;
  /// That error, if it follows from the changes that some threads make at once.
  [[nodiscard]] std::optional<Diagnostic> clash_among(std::span<const std::vector<MarkId>> threads) const;

 private:
  [[nodiscard]] VariableId first_mirror(const syntax::Process& process, std::size_t parameter) const;

  const syntax::Model& model_;
  ActorWatch watch_;
  Interner<MarkId, Value> keys_;
  IdVector<MarkId, Change> changes_;
};

}  // namespace causeq::aptc
