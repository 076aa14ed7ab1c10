#include "static_analysis.hpp"

#include <deque>

#include "causeq/syntax/subterms.hpp"

namespace causeq::aptc {
namespace {

using syntax::Form;

bool binds(const syntax::Term& term) { return term.form >= Form::kSum && term.form <= Form::kLet; }

void add_locals(const syntax::Model& model, syntax::ExprId expr, std::vector<Value>& found) {
  if (expr == kNo<syntax::ExprId>) return;
  const syntax::Expr& node = model.exprs[expr];
  if (node.op == syntax::Op::kLocal) found.push_back(node.value);
  for (const syntax::ExprId operand : node.operands) add_locals(model, operand, found);
}

std::vector<Value> keep_only(std::span<const Value> read, std::span<const Value> locals) {
  std::vector<Value> needed(locals.size());
  for (const Value local : read) {
    const auto i = static_cast<std::size_t>(local);
    if (i < locals.size()) needed[i] = locals[i];
  }
  return needed;
}

}  // namespace

StaticAnalysis::StaticAnalysis(const syntax::Model& model, syntax::TermId root, const Marks& marks, Budget& budget)
    : model_(model),
      marks_(marks),
      endings_(model.terms.size()),
      shadowed_(model.actions.size()),
      communications_(model.actions.size()) {
  for (std::uint32_t i = 0; i < model.communications.size(); ++i) {
    const syntax::Communication& rule = model.communications[i];
    communications_[rule.left].push_back(i);
    if (rule.right != rule.left) communications_[rule.right].push_back(i);
  }
  Pacer pacer(budget);
  std::vector<syntax::TermId> reached = subterms(model, root, syntax::Bodies::kCalledOrCreated, &budget);
  std::ranges::sort(reached, [&](syntax::TermId a, syntax::TermId b) {
    pacer.step();
    return a < b;
  });
  bool forks = false;
  for (const syntax::TermId id : reached) {
    pacer.step();
    const syntax::Term& term = model.terms[id];
    forks |= term.form == Form::kMerge || term.form == Form::kParallel || term.form == Form::kPar;
    has_theta_ |= term.form == Form::kTheta && !model.conflicts.empty();
    has_new_ |= term.form == Form::kNew;
    has_create_ |= term.form == Form::kCreate;
    if (term.form == Form::kShadow) shadowed_[term.action] = true;
    has_partners_ |=
        term.form == Form::kShadow || (term.form == Form::kAction && !communications_[term.action].empty());
    for (const syntax::Pattern& pattern : term.patterns) {
      has_partners_ |= term.form == Form::kRename && !communications_[pattern.renamed_to].empty();
    }
  }
  const auto declare_locals = [&](syntax::TermId id, std::span<const Local> locals) {
    const syntax::Term& term = model.terms[id];
    if (term.form == Form::kGuard || binds(term)) totality_.declare(term.subject, locals);
  };
  for_each_scope(root, reached, declare_locals, pacer);
  find_guards_of_receives(reached, budget);
  find_endings(reached, budget);
  // Exclusive choices change only `lingers`, which matters only to a join. Finding them needs `idles`, which is final.
  if (!forks || model.semantics != syntax::Semantics::kCausal) return;
  const auto try_choice = [&](syntax::TermId id, std::span<const Local> locals) {
    note_if_exclusive(id, locals, pacer);
  };
  for_each_scope(root, reached, try_choice, pacer);
  if (exclusive_.empty()) return;
  for (const syntax::TermId id : reached) endings_[id].lingers = false;
  find_endings(reached, budget);
}

void StaticAnalysis::for_each_scope(syntax::TermId root, std::span<const syntax::TermId> reached, ScopeVisitor visit,
                                    Pacer& pacer) const {
  std::vector<Local> locals;
  for_each_scope(root, locals, visit, pacer);
  std::unordered_set<syntax::ProcessId> called;
  for (const syntax::TermId id : reached) {
    const syntax::ProcessId process = model_.terms[id].process;
    if (process == kNo<syntax::ProcessId> || !called.insert(process).second) continue;
    locals.clear();
    for (const syntax::Type& type : model_.processes[process].parameters) locals.push_back({.type = &type});
    for_each_scope(model_.processes[process].body, locals, visit, pacer);
  }
}

void StaticAnalysis::for_each_scope(syntax::TermId id, std::vector<Local>& locals, ScopeVisitor visit,
                                    Pacer& pacer) const {
  pacer.step();
  visit(id, locals);
  const syntax::Term& term = model_.terms[id];
  if (binds(term)) {
    assert(locals.size() == term.binder);
    const syntax::Expr& subject = model_.exprs[term.subject];
    locals.push_back({subject.op == syntax::Op::kAll ? &subject.type : nullptr,
                      term.form == Form::kLet ? term.subject : kNo<syntax::ExprId>,
                      subject.op == syntax::Op::kRange ? term.subject : kNo<syntax::ExprId>});
  }
  for (const syntax::TermId operand : term.operands) for_each_scope(operand, locals, visit, pacer);
  if (binds(term)) locals.pop_back();
}

void StaticAnalysis::note_if_exclusive(syntax::TermId id, std::span<const Local> locals, Pacer& pacer) {
  const syntax::Term& term = model_.terms[id];
  const auto idles = [&](syntax::TermId part) { return endings_[part].idles; };
  const auto waits = [&](syntax::TermId guard) { return waits_for_mail(guard); };
  if (term.form != Form::kChoice || term.is_conditional || !idles(id)) return;
  std::vector<Openings> alternatives;
  for (const syntax::TermId operand : term.operands)
    pacer.step(alternatives.emplace_back(openings_of(model_, operand, {totality_, idles, waits})).size() + 1);
  if (auto exclusive = prove_exclusive(model_, std::move(alternatives), locals, pacer))
    exclusive_.emplace(id, std::move(*exclusive));
}

std::span<const Openings> StaticAnalysis::exclusive_openings(syntax::TermId choice) const {
  const auto found = exclusive_.find(choice);
  return found == exclusive_.end() ? std::span<const Openings>() : found->second;
}

Ending StaticAnalysis::ending_from_parts(syntax::TermId id) const {
  const syntax::Term& term = model_.terms[id];
  Ending result;
  switch (term.form) {
    case Form::kEps:
    case Form::kNew: return Ending::of_eps();
    case Form::kGuard: return model_.exprs[term.subject].reads_variables ? Ending::of_guard() : Ending::of_eps();
    case Form::kCall: return endings_[model_.processes[term.process].body];
    case Form::kUnless: return endings_[term.operands.front()];
    case Form::kInterrupt: return endings_[term.operands[0]].or_interrupted(endings_[term.operands[1]]);
    case Form::kSequence:
      // From the right, as the closed term is built.
      result = Ending::of_eps();
      for (auto operand = term.operands.rbegin(); operand != term.operands.rend(); ++operand) {
        result = endings_[*operand].then(result);
      }
      return result;
    default: break;
  }
  if ((term.form == Form::kPar || term.form == Form::kFor) && !model_.is_inhabited(term.subject))
    result = Ending::of_eps();
  const bool chooses =
      (term.form == Form::kChoice && !term.is_conditional && !exclusive_.contains(id)) || term.form == Form::kSum;
  for (const syntax::TermId operand : term.operands) {
    result = result.beside(chooses ? endings_[operand].as_alternative() : endings_[operand]);
  }
  // With conflicts, `theta` turns merges into choices. It cannot be told here whether a caller applies it.
  return has_theta_ ? result.as_alternative() : result;
}

void StaticAnalysis::find_endings(std::span<const syntax::TermId> terms, Budget& budget) {
  const auto update = [&](syntax::TermId id) {
    const Ending ending = ending_from_parts(id);
    return std::exchange(endings_[id], ending) != ending;
  };
  solve(terms, update, budget);
}

void StaticAnalysis::find_guards_of_receives(std::span<const syntax::TermId> terms, Budget& budget) {
  const auto is_guard = [&](syntax::TermId id) { return model_.terms[id].form == Form::kGuard; };
  if (std::ranges::none_of(terms, is_guard)) return;
  std::unordered_set<syntax::TermId> receiving;
  const auto receives = [&](syntax::TermId id) { return receiving.contains(id); };
  const auto starts_with_receives = [&](const syntax::Term& term) {
    if (term.form == Form::kCall) return receives(model_.processes[term.process].body);
    if (term.form == Form::kSequence) {
      const auto first = std::ranges::find_if_not(term.operands, is_guard);
      return first != term.operands.end() && receives(*first);
    }
    const bool starts_as_its_operands = term.form == Form::kChoice || term.form == Form::kMerge ||
                                        term.form == Form::kParallel || term.form == Form::kSum ||
                                        (term.form >= Form::kLet && term.form <= Form::kRename);
    return starts_as_its_operands ? std::ranges::all_of(term.operands, receives) : term.form == Form::kReceive;
  };
  solve(
      terms, [&](syntax::TermId id) { return starts_with_receives(model_.terms[id]) && receiving.insert(id).second; },
      budget);
  Pacer pacer(budget);
  for (const syntax::TermId id : terms) {
    const syntax::Term& term = model_.terms[id];
    pacer.step(1 + term.operands.size());
    if (term.form != Form::kSequence) continue;
    bool before_receives = false;
    for (auto operand = term.operands.rbegin(); operand != term.operands.rend(); ++operand) {
      if (!is_guard(*operand)) before_receives = receives(*operand);
      if (is_guard(*operand) && before_receives) guards_of_receives_.insert(*operand);
    }
  }
}

/// A least fixed point, by a worklist.
void StaticAnalysis::solve(std::span<const syntax::TermId> terms, FunctionRef<bool(syntax::TermId)> update,
                           Budget& budget) const {
  const auto users = users_among(model_, terms, &budget);
  Pacer pacer(budget);
  std::deque<syntax::TermId> queue(terms.begin(), terms.end());
  IdVector<syntax::TermId, bool> queued(model_.terms.size(), true);
  for (; !queue.empty(); queue.pop_front()) {
    const syntax::TermId id = queue.front();
    queued[id] = false;
    pacer.step(1 + model_.terms[id].operands.size());
    if (!update(id)) continue;
    for (auto [user, end] = users.equal_range(id); user != end; ++user) {
      if (!queued[user->second]) queue.push_back(user->second);
      queued[user->second] = true;
    }
  }
}

ActionId StaticAnalysis::gamma(ActionId a, ActionId b) const {
  for (const std::uint32_t i : communications_[a]) {
    const syntax::Communication& rule = model_.communications[i];
    if (std::minmax(rule.left, rule.right) == std::minmax(a, b)) return rule.result;
  }
  return kNo<ActionId>;
}

const std::vector<ActionId>& StaticAnalysis::displaced_by(syntax::TermId term, Budget& budget) {
  if (displaced_.contains(term) || model_.conflicts.empty()) return displaced_[term];
  budget.poll();
  std::unordered_set<ActionId> occurring;
  for (const syntax::TermId id : subterms(model_, term, syntax::Bodies::kCalledOrCreated, &budget)) {
    if (model_.terms[id].form != Form::kShadow) occurring.insert(model_.terms[id].action);
  }
  std::unordered_set<ActionId> in_conflict;
  for (const auto& [a, b] : model_.conflicts) {
    if (occurring.contains(a)) in_conflict.insert(b);
    if (occurring.contains(b)) in_conflict.insert(a);
  }
  std::vector<ActionId>& displaced = displaced_[term];
  append(displaced, in_conflict);
  for (const auto& [below, above] : model_.order) {
    if (in_conflict.contains(below)) displaced.push_back(above);
  }
  make_set(displaced);
  return displaced;
}

std::vector<Value> StaticAnalysis::needed_locals(syntax::TermId term, std::span<const Value> locals) {
  if (locals.empty()) return {};
  const auto [entry, added] = read_locals_.try_emplace(term);
  std::vector<Value>& read = entry->second;
  if (added) {
    const auto visit = [&](syntax::ExprId expr) { add_locals(model_, expr, read); };
    for (const syntax::TermId id : subterms(model_, term, syntax::Bodies::kNone, nullptr)) {
      const syntax::Term& node = model_.terms[id];
      visit(node.subject);
      std::ranges::for_each(node.arguments, visit);
      for (const auto& [variable, value] : node.assignments) std::ranges::for_each(std::array{variable, value}, visit);
      for (const syntax::Pattern& pattern : node.patterns) std::ranges::for_each(pattern.arguments, visit);
      if (node.form != Form::kCall || !marks_.are_used()) continue;
      // The mark of a `become` says what the state was.
      const syntax::Process& process = model_.processes[node.process];
      const std::vector<std::size_t> watched = marks_.watched(process);
      if (watched.empty() || node.arguments.size() < process.parameters.size()) continue;
      for (std::size_t i = 0; i < process.parameters.size(); ++i) {
        if (i < model_.addresses[process.address].parameters.size() || std::ranges::binary_search(watched, i))
          read.push_back(static_cast<Value>(i));
      }
    }
    make_set(read);
  }
  return keep_only(read, locals);
}

std::vector<Value> StaticAnalysis::needed_locals(syntax::ExprId expr, std::span<const Value> locals) const {
  std::vector<Value> read;
  add_locals(model_, expr, read);
  return keep_only(read, locals);
}

}  // namespace causeq::aptc
