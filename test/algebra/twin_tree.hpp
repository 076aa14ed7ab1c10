// Terms as the twin rewrites them: binary trees, with calls, binders, `theta` and `unless` expanded.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>

#include "twin.hpp"
#include "twin_values.hpp"

namespace causeq::twin {

using syntax::Form;

struct Label {
  syntax::ActionId action = kNo<syntax::ActionId>;  ///< none for `tau`
  Values arguments;
  std::string mail;  ///< such as `Box!`, for a send or a receive

  friend bool operator==(const Label&, const Label&) = default;
};

/// One occurrence of an atom, with the values of the parameters in scope.
struct Atom {
  const syntax::Term* term;
  Evaluation around;            ///< without variables
  bool waits_for_mail = false;  ///< whether it is a guard before nothing but receives
};

/// What the past passes on to the next event of a branch.
struct Past {
  Events causes;
  std::set<const Atom*> skipped;  ///< the guards, `eps` and `new` that were passed since the last event

  Past& operator|=(const Past& other) {
    causes |= other.causes;
    skipped.insert(other.skipped.begin(), other.skipped.end());
    return *this;
  }
};

struct Node;
using Tree = std::shared_ptr<const Node>;

/// `block`, `hide`, `show`, `rename` and `unless` all have the form `kRename`. A guard has the form `kEps`.
struct Node {
  Form form = Form::kEps;
  Tree left;
  Tree right;
  std::shared_ptr<const Atom> atom;
  std::function<std::optional<Label>(const Label&)> relabel;  ///< gives none for a blocked label
  Past past;  ///< of an atom or a `new`; of an `interrupt`, for its handler
};

[[nodiscard]] inline Tree make(Node node) { return std::make_shared<const Node>(std::move(node)); }

/// `tree` with other operands.
[[nodiscard]] Tree rebuild(const Tree& tree, Tree left, Tree right = nullptr);

/// Every atom of the result is a new object, so its address tells the occurrences apart.
[[nodiscard]] Tree expand(syntax::TermId term, const Evaluation& around);

/// What the body of the process that `call` calls or creates can read.
[[nodiscard]] Evaluation inside(const Atom& call);

/// The variables that an event reads and writes.
struct Effect {
  std::set<std::size_t> reads;
  std::map<std::size_t, Datum> writes;

  /// Throws InputError if the two write different values to one variable.
  Effect& operator|=(const Effect& other);
};

/// What atoms mean when the variables have certain values.
struct Valuation {
  const syntax::Model* model;
  Values variables;

  [[nodiscard]] static Valuation initial(const syntax::Model& model);
  [[nodiscard]] Valuation after(const Effect& effect) const;

  [[nodiscard]] Evaluation at(const Atom& atom) const {
    return {model, atom.around.locals, variables, atom.around.self};
  }
  [[nodiscard]] Label label(const Atom& atom) const;
  /// Reads in arguments and right-hand sides, but not in guards.
  [[nodiscard]] Effect effect(const Atom& atom) const;
  /// Whether all the guards among `skipped` hold. It evaluates them as they are written, until one is false. Without
  /// `has_mail`, it leaves out those that wait for mail.
  [[nodiscard]] bool passes(const std::set<const Atom*>& skipped, bool has_mail = false) const;

  [[nodiscard]] std::string show(const Label& label) const;
  /// The result of `comm` for these two, if there is one.
  [[nodiscard]] std::optional<Label> communicate(const Label& first, const Label& second) const;
};

}  // namespace causeq::twin
