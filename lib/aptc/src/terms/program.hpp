// One side of a check as closed terms, made as they are asked for.
#pragma once

#include <unordered_map>
#include "actions.hpp"
#include "guards.hpp"
#include "updates.hpp"

namespace causeq::aptc {

/// An action, with the leaves of the term that perform it.
struct LocatedAction {
  Action action;   ///< as the operators so far have left it
  Action written;  ///< before any of them; for a communication, its result
  TermRef doer = kNo<TermRef>;
  TermRef partner = kNo<TermRef>;
};

/// What an event tests, reads and writes.
struct Effects {
  GuardId guard = kTrue;
  UpdatesId updates = kNoUpdates;
  std::vector<VariableId> argument_reads;
};

/// The values of the variables, for events whose arguments read them, and a record of which they read.
struct Valuation {
  std::span<const Value> values;
  std::vector<VariableId> consulted;
};

class Program {
 public:
  Program(const syntax::Model& model, syntax::TermId root, const SystemOptions& options, Budget& budget);

  /// The side, under the hiding that the options ask for.
  TermRef root(Budget& budget);

  /// Replaces a call by its body, and spells out a `sum`, `par` or `for`, until the term is none of these.
  TermRef unfold(TermRef term, Budget& budget);

  /// The alternatives of a choice, through calls and further choices.
  std::vector<TermRef> alternatives(TermRef choice, Budget& budget);

  /// Whether a thread that starts `term` may change the state of a watched actor before it does an event.
  bool starts_with_change(TermRef term, Budget& budget);

  /// The first events of a leaf of kind kSelect.
  [[nodiscard]] std::span<const SelectingReceive> receives_of(TermRef select) const {
    return selections_[terms.as<SelectTerm>(select).selection].receives;
  }
  /// Those of its alternatives that may start with `receive`.
  std::vector<TermRef> alternatives(TermRef select, const Action& receive, Budget& budget);

  /// What a leaf of kind kEvent, kOpen, kCreate or kFault does.
  std::pair<LocatedAction, Effects> perform(TermRef leaf, Valuation& valuation);

  /// The event that two actions make by `comm`, if they do.
  [[nodiscard]] std::optional<LocatedAction> communication(const LocatedAction& a, const LocatedAction& b) const;

  Effects both(const Effects& a, const Effects& b);

  /// The error that `leaf`, which does an event, has no meaning where it stands.
  [[nodiscard]] Diagnostic refusal_at(TermRef leaf, std::string message) const;
  /// The same, as what the leaf does instead.
  Action fault_at(TermRef leaf, std::string message);
  /// The error in doing `located`, if there is one.
  [[nodiscard]] std::optional<Diagnostic> fault(const LocatedAction& located) const;

  [[nodiscard]] Origin origin(TermRef leaf) const;
  /// Of the doer of an action.
  [[nodiscard]] net::Site site(TermRef leaf) const;
  /// The address of the actor that `leaf` belongs to, or `kNobody`.
  [[nodiscard]] Value self_of(TermRef leaf) const { return address_of(instance_of(leaf)); }

  const syntax::Model& model;
  const syntax::TermId side;
  const bool open;
  Marks marks;
  StaticAnalysis analysis;
  Terms terms;
  Relabellings relabellings;
  Guards guards;
  Updates updates;

 private:
  struct Context {
    std::vector<Value> locals;
    OwnerId owner = kNo<OwnerId>;
    Theta theta = Theta::kOutside;
    Value self = syntax::kNobody;
    TermRef source = kNo<TermRef>;  ///< the leaf that is being spelt out, if `owner` was taken from one

    [[nodiscard]] syntax::Environment environment(std::span<const Value> variables = {}) const {
      return {locals, variables, self};
    }
  };

  struct Selection {
    TermRef sum;  ///< of kind kDeferred
    std::vector<SelectingReceive> receives;
  };

  [[nodiscard]] Context context_of(OwnerId owner, TupleId locals, Theta theta) const;
  [[nodiscard]] Context context_within(TermRef leaf, TupleId locals, Theta theta) const;

  void pace(Budget& budget);
  TermRef close(syntax::TermId id, Context& context, Budget& budget);
  TermRef close_leaf(syntax::TermId id, const Context& context);
  TermRef close_guard(syntax::TermId id, const Context& context);
  TermRef close_sequence(const syntax::Term& term, Context& context, Budget& budget);
  TermRef close_let(const syntax::Term& term, Context& context, Budget& budget);
  TermRef close_choice(syntax::TermId id, Context& context, Budget& budget);
  TermRef close_merge(Kind kind, std::span<const syntax::TermId> operands, Context& context, Budget& budget);
  RelabellingId relabelling_of(syntax::Form form, std::span<const syntax::Pattern> patterns, const Context& context);
  TermRef close_relabelling(const syntax::Term& term, Context& context, Budget& budget);
  TermRef close_call(syntax::TermId id, const Context& context);
  TermRef close_event(const syntax::Term& term, const Context& context, std::span<const Value> variables);
  TermRef spell_out(TermRef deferred, Budget& budget);
  TermRef as_selection(TermRef deferred, Budget& budget);
  TermRef body_of(TermRef call, Budget& budget);
  ActionRef intern(const Action& action);
  TermRef fault_leaf(const InputError& error);

  /// The operands of a choice or merge, each closed with and without `theta`, and what each displaces.
  struct Operand {
    TermRef term;
    TermRef plain;
    std::span<const ActionId> displaces;
  };
  Operand close_operand(syntax::TermId id, bool needs_plain, Context& context, Budget& budget);
  TermRef theta_choice(std::span<const Operand> operands, Budget& budget);
  TermRef theta_merge(Kind kind, std::span<const Operand> operands, Budget& budget);
  TermRef merged(Kind kind, std::span<const TermRef> operands);
  TermRef hiding(std::span<const ActionId> names, TermRef term);

  std::vector<Value> arguments_of(const syntax::Term& term, std::span<const syntax::Type> types, std::string_view name,
                                  const Context& context, std::span<const Value> variables) const;
  [[nodiscard]] bool is_actor(OwnerId owner) const;
  [[nodiscard]] Value address_of(OwnerId owner) const;
  [[nodiscard]] Line line_of(TermRef leaf) const;
  [[nodiscard]] Line line_of(syntax::Position position) const { return {position.source, model.line(position)}; }
  OwnerId identity_of(OwnerId owner);
  TermRef attributed(TermRef leaf, const Context& context);
  void share(TermRef leaf);
  [[nodiscard]] OwnerId instance_of(TermRef leaf) const;

  std::size_t terms_closed_ = 0;
  std::vector<ActionId> hidden_;
  std::vector<const syntax::EventSet*> hidden_sets_;
  Interner<OwnerId, Value> owners_;
  Interner<ActionRef, std::uint32_t> action_keys_;
  IdVector<ActionRef, Action> actions_;
  IdVector<FaultId, Diagnostic> faults_;
  IdVector<SelectionId, Selection> selections_;
  IdVector<TermRef, TermRef> unfolded_;
  /// The instance that a leaf belongs to, or just the name of its `proc` if several instances share it.
  IdVector<TermRef, std::optional<OwnerId>> instances_;
  /// For a leaf that belongs to just one instance of a `proc`, the leaves that were unfolded from it. When a second
  /// instance reaches the leaf, these become shared too.
  std::unordered_map<TermRef, std::vector<TermRef>> offspring_;
};

}  // namespace causeq::aptc
