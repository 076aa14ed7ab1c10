#include "twin_tree.hpp"

#include <algorithm>

namespace causeq::twin {
namespace {

using syntax::ActionId;
using syntax::Model;
using syntax::Term;
using syntax::TermId;

bool is_merge(Form form) { return form >= Form::kMerge && form <= Form::kLeftMerge; }

Tree join(Form form, Tree left, Tree right) {
  return make({.form = form, .left = std::move(left), .right = std::move(right)});
}

class Expander {
 public:
  explicit Expander(const Model& model) : model_(model) {}

  Tree expand(TermId id, const Evaluation& around) {
    if (++size_ > 2'000) throw TooLarge();
    const Term& term = model_.terms[id];
    if (term.form == Form::kCall) {
      return expand(model_.processes[term.process].body, inside({&term, around}));
    }
    if (term.form >= Form::kSum && term.form <= Form::kLet) return quantify(term, around);
    if (term.operands.empty()) return atom(term, around, nullptr);
    if (term.form == Form::kSequence) note_guards_of_receives(term.operands);
    Tree result = expand(term.operands[0], around);
    if (term.form == Form::kNew) return atom(term, around, result);
    if (term.form == Form::kTheta) return model_.conflicts.empty() ? result : join(Form::kTheta, result, nullptr);
    if (term.form == Form::kUnless) return unless(result, expand(term.operands[1], around));
    if (term.operands.size() == 1) return relabelling(term, around, result);
    for (std::size_t i = 1; i < term.operands.size(); ++i)
      result = join(term.form, result, expand(term.operands[i], around));
    return result;
  }

  /// A copy with each `theta` worked out, whose atoms are new occurrences.
  Tree copy(const Tree& tree) {
    if (!tree) return nullptr;
    if (tree->form == Form::kTheta) return theta(tree->left);
    Node node = *tree;
    node.left = copy(node.left);
    if (node.form != Form::kRename) node.right = copy(node.right);
    if (node.atom) node.atom = std::make_shared<const Atom>(*node.atom);
    if (node.atom && (node.form == Form::kEps || node.form == Form::kNew)) node.past.skipped = {node.atom.get()};
    return make(std::move(node));
  }

 private:
  [[nodiscard]] bool only_receives(std::span<const TermId> sequence) const {
    if (sequence.empty()) return false;
    const Term& term = model_.terms[sequence.front()];
    const auto receives = [&](TermId part) { return only_receives({&part, 1}); };
    if (term.form == Form::kGuard) return only_receives(sequence.subspan(1));
    if (term.form == Form::kSequence) return only_receives(term.operands);
    if (term.form == Form::kCall) return receives(model_.processes[term.process].body);
    const bool is_transparent = term.form == Form::kChoice || term.form == Form::kMerge ||
                                term.form == Form::kParallel || term.form == Form::kSum ||
                                (term.form >= Form::kLet && term.form <= Form::kRename);
    return is_transparent ? std::ranges::all_of(term.operands, receives) : term.form == Form::kReceive;
  }

  void note_guards_of_receives(std::span<const TermId> sequence) {
    for (; !sequence.empty(); sequence = sequence.subspan(1)) {
      const Term& first = model_.terms[sequence.front()];
      if (first.form == Form::kGuard && only_receives(sequence)) guards_of_receives_.insert(&first);
    }
  }

  Tree atom(const Term& term, const Evaluation& around, Tree operand) {
    return make({.form = term.form == Form::kGuard ? Form::kEps : term.form,
                 .left = std::move(operand),
                 .atom = std::make_shared<const Atom>(Atom{&term, around, guards_of_receives_.contains(&term)})});
  }

  Tree quantify(const Term& term, const Evaluation& around) {
    const Form form = term.form == Form::kSum   ? Form::kChoice
                      : term.form == Form::kPar ? Form::kMerge
                                                : Form::kSequence;
    Tree result;
    for (const Datum& value :
         term.form == Form::kLet ? Values{around.value(term.subject)} : around.domain(term.subject)) {
      Evaluation inner = around;
      inner.locals.push_back(value);
      const Tree next = expand(term.operands[0], inner);
      result = result ? join(form, result, next) : next;
    }
    return result ? result : make({.form = form == Form::kChoice ? Form::kDelta : Form::kEps});
  }

  Tree relabelling(const Term& term, const Evaluation& around, Tree operand) {
    const auto relabel = [&term, around](const Label& label) -> std::optional<Label> {
      const auto match = std::ranges::find_if(term.patterns, [&](const syntax::Pattern& pattern) {
        return pattern.action == label.action &&
               std::equal(pattern.arguments.begin(), pattern.arguments.end(), label.arguments.begin(),
                          [&](syntax::ExprId wanted, const Datum& value) {
                            return wanted == kNo<syntax::ExprId> || around.value(wanted) == value;
                          });
      });
      if (match == term.patterns.end()) return term.form == Form::kShow ? Label{} : label;
      if (term.form == Form::kBlock) return std::nullopt;
      if (term.form == Form::kRename) return Label{match->renamed_to, label.arguments};
      return term.form == Form::kHide ? Label{} : label;
    };
    return make({.form = Form::kRename, .left = std::move(operand), .relabel = relabel});
  }

  static void add_actions(const Tree& tree, std::set<ActionId>& actions) {
    if (!tree) return;
    if (tree->form == Form::kAction) actions.insert(tree->atom->term->action);
    add_actions(tree->left, actions);
    add_actions(tree->right, actions);
  }

  /// Keeps `q` as its right operand, since its actions still occur in the term.
  [[nodiscard]] Tree unless(Tree p, const Tree& q) const {
    std::set<ActionId> occurring;
    add_actions(q, occurring);
    std::set<ActionId> hidden;
    for (const auto& [first, second] : model_.conflicts) {
      if (occurring.contains(first)) hidden.insert(second);
      if (occurring.contains(second)) hidden.insert(first);
    }
    for (const auto& [below, above] : model_.order) {
      if (hidden.contains(below)) hidden.insert(above);
    }
    const auto relabel = [hidden](const Label& label) { return hidden.contains(label.action) ? Label{} : label; };
    return make({.form = Form::kRename, .left = std::move(p), .right = q, .relabel = relabel});
  }

  Tree theta(const Tree& tree) {
    if (++size_ > 2'000) throw TooLarge();
    if (!tree->left || tree->form == Form::kTheta) return copy(tree);
    const Tree& x = tree->left;
    const Tree& y = tree->right;
    if (tree->form == Form::kChoice) return join(Form::kChoice, unless(theta(x), y), unless(theta(y), x));
    if (tree->form == Form::kSequence || tree->form == Form::kInterrupt) return join(tree->form, theta(x), theta(y));
    if (!is_merge(tree->form)) return copy(rebuild(tree, theta(x), y));
    return join(Form::kChoice, join(tree->form, unless(theta(x), y), copy(y)),
                join(tree->form, unless(theta(y), x), copy(x)));
  }

  const Model& model_;
  std::set<const Term*> guards_of_receives_;
  std::size_t size_ = 0;
};

}  // namespace

Tree rebuild(const Tree& tree, Tree left, Tree right) {
  Node node = *tree;
  node.left = std::move(left);
  node.right = std::move(right);
  return make(std::move(node));
}

Tree expand(TermId term, const Evaluation& around) {
  Expander expander(*around.model);
  return expander.copy(expander.expand(term, around));
}

Evaluation inside(const Atom& call) {
  const Model& model = *call.around.model;
  const syntax::Process& process = model.processes[call.term->process];
  Evaluation body{&model, call.around.values(call.term->arguments), {}, call.around.self};
  if (process.address == kNo<syntax::AddressId>) return body;
  const syntax::AddressFamily& family = model.addresses[process.address];
  body.self = family.first + static_cast<syntax::Value>(position_of(family.parameters, body.locals));
  for (std::size_t i = 0; body.locals.size() < process.parameters.size(); ++i)
    body.locals.push_back(body.value(process.initial_state[i]));
  return body;
}

Effect& Effect::operator|=(const Effect& other) {
  reads.insert(other.reads.begin(), other.reads.end());
  for (const auto& [variable, value] : other.writes) {
    if (writes.try_emplace(variable, value).first->second != value) throw InputError("partners write different values");
  }
  return *this;
}

Valuation Valuation::initial(const Model& model) {
  Valuation result{&model, {}};
  for (const syntax::Variable& variable : model.variables)
    result.variables.push_back(datum_of(model, variable.type, variable.initial));
  return result;
}

Valuation Valuation::after(const Effect& effect) const {
  Valuation result = *this;
  for (const auto& [variable, value] : effect.writes) result.variables[variable] = value;
  return result;
}

Label Valuation::label(const Atom& atom) const {
  const Term& term = *atom.term;
  if (term.action == kNo<ActionId>) return {};
  Label result{term.action, at(atom).values(term.arguments)};
  if (term.form == Form::kSend || term.form == Form::kReceive) {
    result.mail = std::to_string(at(atom).value(term.subject).number) + (term.form == Form::kSend ? "!" : "?");
  }
  return result;
}

Effect Valuation::effect(const Atom& atom) const {
  Effect result;
  if (atom.term->subject != kNo<syntax::ExprId>) at(atom).add_reads(atom.term->subject, result.reads);
  for (const syntax::ExprId argument : atom.term->arguments) at(atom).add_reads(argument, result.reads);
  for (const auto& [variable, value] : atom.term->assignments) {
    at(atom).add_reads(value, result.reads);
    result.writes[at(atom).variable(variable)] = at(atom).value(value);
  }
  return result;
}

bool Valuation::passes(const std::set<const Atom*>& skipped, bool has_mail) const {
  std::vector<const Atom*> guards;
  std::ranges::copy_if(skipped, std::back_inserter(guards), [&](const Atom* atom) {
    return atom->term->form == Form::kGuard && (has_mail || !atom->waits_for_mail);
  });
  std::ranges::sort(guards, {}, &Atom::term);
  return std::ranges::all_of(guards,
                             [&](const Atom* atom) { return at(*atom).value(atom->term->subject).number != 0; });
}

std::string Valuation::show(const Label& label) const {
  if (label.action == kNo<ActionId>) return "tau";
  const syntax::Action& action = model->actions[label.action];
  std::string text = label.mail + action.name;
  for (std::size_t i = 0; i < label.arguments.size(); ++i)
    text += " " + twin::show(*model, action.parameters[i], label.arguments[i]);
  return text;
}

std::optional<Label> Valuation::communicate(const Label& first, const Label& second) const {
  for (const auto& [left, right, result] : model->communications) {
    const bool partners = std::minmax(first.action, second.action) == std::minmax(left, right);
    if (partners && first.arguments == second.arguments) return Label{result, first.arguments};
  }
  return std::nullopt;
}

}  // namespace causeq::twin
