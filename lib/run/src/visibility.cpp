// The search goes from the outside in. At each relabelling it asks which events of the operand become the wanted ones,
// and which would be wanted if the relabelling left them alone. It follows both, to see whether the operand has any.
#include "visibility.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "causeq/base/containers.hpp"
#include "causeq/syntax/subterms.hpp"
#include "event_range.hpp"

namespace causeq {
namespace {

using syntax::ActionId;
using syntax::Form;
using syntax::TermId;

bool is_event(Form form) { return form == Form::kAction || form == Form::kSend || form == Form::kReceive; }

bool is_merge(Form form) {
  return form == Form::kMerge || form == Form::kParallel || form == Form::kCommMerge || form == Form::kLeftMerge;
}

bool spawns(Form form) { return form == Form::kNew || form == Form::kCreate; }

/// Whether a first event of this operand is a first event of the whole, and cannot be anything else.
bool starts_with(Form form, std::size_t operand) {
  return form == Form::kChoice || form == Form::kSum || form == Form::kLet || form == Form::kTheta ||
         (form == Form::kSequence && operand == 0);
}

/// What is looked for in a term.
struct Wanted {
  EventRange events;
  std::optional<Concealment> concealment;  ///< the outermost that stands between the term and the observer
  TermId fused_by = kNo<TermId>;           ///< a `|` at which the first event of the term must communicate
  ActionId fused_to = kNo<ActionId>;       ///< its result; none if it has no partner

  [[nodiscard]] Wanted concealed_by(Concealment by) const {
    Wanted result = *this;
    if (!concealment) result.concealment = by;
    return result;
  }
};

class VisibilitySearch {
 public:
  enum class Goal : std::uint8_t {
    kEverything,
    kAPartner,  ///< any one event that shows and can communicate, so no result of a communication
  };

  VisibilitySearch(const syntax::Model& model, Goal goal, bool is_open, bool has_spawns, Budget& budget)
      : model_(model), goal_(goal), is_open_(is_open), has_spawns_(has_spawns), budget_(budget), pacer_(budget) {}

  /// Looks into `operand`, which is seen through the relabelling `form`. `by` names that.
  void look_through(Form form, std::span<const syntax::Pattern> patterns, Concealment by, TermId operand,
                    const Wanted& wanted) {
    const ActionId action = wanted.events.action;
    by.action = action;
    // For each action, its events that no member of the set has matched so far.
    std::map<ActionId, EventRange> unmatched{{action, wanted.events}};
    for (const syntax::Pattern& pattern : patterns) {
      pacer_.step();
      if (pattern.renamed_to != action) continue;
      unmatched.try_emplace(pattern.action, wanted.events).first->second.action = pattern.action;
    }
    for (const syntax::Pattern& pattern : patterns) {
      pacer_.step();
      const auto rest = unmatched.find(pattern.action);
      if (rest == unmatched.end()) continue;
      const WrittenArguments written = written_arguments(model_, pattern.action, pattern.arguments);
      // Only in `rename` does it matter which member matches first.
      const EventRange& candidates = form == Form::kRename ? rest->second : wanted.events;
      if (auto matched = overlap(model_, candidates, written.values, pacer_)) {
        const Wanted inner{{pattern.action, std::move(*matched), candidates.except},
                           wanted.concealment,
                           wanted.fused_by,
                           wanted.fused_to};
        by.result = form == Form::kBlock ? result_within(operand, inner.events) : pattern.renamed_to;
        if (form == Form::kShow || pattern.renamed_to == action) {
          enter(operand, inner);
        } else if (pattern.action == action && (form != Form::kBlock || by.result != kNo<ActionId>)) {
          enter(operand, inner.concealed_by(by));
        }
      }
      if (written.is_exact) rest->second.except.insert(written.values);
    }
    const Wanted others{std::move(unmatched.at(action)), wanted.concealment, wanted.fused_by, wanted.fused_to};
    enter(operand, form == Form::kShow ? others.concealed_by(by) : others);
  }

  /// Looks into `term` unless that has been done. If it has been with other exceptions, only the common ones stay, so
  /// that a recursion through relabellings takes few rounds.
  void enter(TermId term, const Wanted& wanted) {
    if (is_needless(wanted) || !overlap(model_, wanted.events, wanted.events.arguments, pacer_)) return;
    const auto [entry, is_new] = entered_.try_emplace(
        {term, wanted.events.action, wanted.events.arguments, wanted.concealment.has_value(), wanted.fused_by},
        wanted.events.except);
    const auto is_wanted_now = [&](const EventRange::Arguments& each) { return !wanted.events.except.contains(each); };
    if (!is_new && std::erase_if(entry->second, is_wanted_now) == 0) return;
    pending_.emplace_back(term, wanted).second.events.except = entry->second;
  }

  Visibility finish() && {
    for (; !pending_.empty(); pending_.pop_front()) visit(pending_.front().first, pending_.front().second);
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool is_needless(const Wanted& wanted) const {
    if (goal_ == Goal::kAPartner) return wanted.concealment || !found_.shown_by.empty();
    return wanted.concealment && found_.concealment;
  }

  void find(TermId term, const Wanted& wanted) {
    if (wanted.concealment) {
      found_.concealment = wanted.concealment;
    } else {
      found_.shown_by.push_back(term);
    }
  }

  void visit(TermId id, const Wanted& wanted) {
    using enum Concealment::Kind;
    pacer_.step();
    if (is_needless(wanted)) return;
    const syntax::Term& term = model_.terms[id];
    const ActionId action = wanted.events.action;
    switch (term.form) {
      case Form::kAction:
      case Form::kSend:
      case Form::kReceive: return visit_event(id, wanted);
      case Form::kCall: return enter(model_.processes[term.process].body, wanted);
      case Form::kCreate: {
        const Wanted later{wanted.events, wanted.concealment};
        return enter(model_.processes[term.process].body, is_open_ ? later.concealed_by({kOpen, id, action}) : later);
      }
      case Form::kBlock: return look_through(term.form, term.patterns, {kComm, id}, term.operands.front(), wanted);
      case Form::kHide: return look_through(term.form, term.patterns, {kHide, id}, term.operands.front(), wanted);
      case Form::kShow: return look_through(term.form, term.patterns, {kShow, id}, term.operands.front(), wanted);
      case Form::kRename: return look_through(term.form, term.patterns, {kRename, id}, term.operands.front(), wanted);
      case Form::kUnless:
        return enter(term.operands[0],
                     is_displaced(action, term.operands[1]) ? wanted.concealed_by({kUnless, id, action}) : wanted);
      default: return visit_operands(id, wanted);
    }
  }

  void visit_event(TermId id, const Wanted& wanted) {
    const syntax::Term& term = model_.terms[id];
    if (term.action != wanted.events.action) return;
    if (!overlap(model_, wanted.events, written_arguments(model_, term.action, term.arguments).values, pacer_)) return;
    if (wanted.fused_by == kNo<TermId>) return find(id, wanted);
    if (wanted.fused_to == kNo<ActionId>) return;
    find(id, wanted.concealed_by({Concealment::Kind::kComm, wanted.fused_by, term.action, wanted.fused_to}));
  }

  void visit_operands(TermId id, const Wanted& wanted) {
    const syntax::Term& term = model_.terms[id];
    if (term.operands.empty()) return;
    if (goal_ == Goal::kEverything && may_communicate(term, wanted.events)) find(id, wanted);
    // A `|` binds the first events of its own operands, and no later ones.
    std::optional<Wanted> other;
    if (term.form == Form::kCommMerge) {
      other = {wanted.events, wanted.concealment, id, result_within(id, wanted.events)};
    } else if (wanted.fused_by != kNo<TermId>) {
      other = {wanted.events, wanted.concealment};
    }
    for (std::size_t i = 0; i < term.operands.size(); ++i)
      visit(term.operands[i], other && !starts_with(term.form, i) ? *other : wanted);
  }

  /// Whether two operands of `term`, or two copies of its one, may communicate to one of `results`. What was spawned
  /// runs beside all that follows it.
  bool may_communicate(const syntax::Term& term, const EventRange& results) {
    const bool repeats = term.form == Form::kPar || (has_spawns_ && term.form == Form::kFor);
    const bool is_ordered = term.form == Form::kSequence || term.form == Form::kInterrupt;
    if (!is_merge(term.form) && !repeats && !(has_spawns_ && is_ordered)) return false;
    return std::ranges::any_of(model_.communications, [&](const syntax::Communication& rule) {
      pacer_.step();
      if (rule.result != results.action) return false;
      bool has_left = false;
      bool has_right = false;
      for (const TermId operand : term.operands) {
        const bool is_left = offers(operand, rule.left, results);
        const bool is_right = offers(operand, rule.right, results);
        if ((is_left && has_right) || (is_right && has_left) || (repeats && is_left && is_right)) return true;
        has_left = has_left || is_left;
        has_right = has_right || is_right;
      }
      return false;
    });
  }

  /// The result of a communication of one of `events` whose partner occurs in `term`, if there is one.
  ActionId result_within(TermId term, const EventRange& events) {
    if (goal_ == Goal::kAPartner) return kNo<ActionId>;
    for (const auto [left, right, result] : model_.communications) {
      pacer_.step();
      if (left != events.action && right != events.action) continue;
      const ActionId partner = left == events.action ? right : left;
      const std::vector<TermId> parts = subterms(model_, term, syntax::Bodies::kCalledOrCreated, &budget_);
      const auto makes_partner = [&](TermId part) {
        const syntax::Term& written = model_.terms[part];
        return written.action == partner ||
               std::ranges::count(written.patterns, partner, &syntax::Pattern::renamed_to) != 0;
      };
      if (std::ranges::any_of(parts, makes_partner)) return result;
    }
    return kNo<ActionId>;
  }

  /// Whether `term` may offer `action` to a partner, with the arguments of one of `events`.
  bool offers(TermId term, ActionId action, const EventRange& events) {
    VisibilitySearch search(model_, Goal::kAPartner, is_open_, has_spawns_, budget_);
    search.enter(term, {{action, events.arguments, events.except}});
    pacer_.step();
    return !std::move(search).finish().shown_by.empty();
  }

  /// Whether `unless(p, rival)` makes `action` silent: it, or one below it, conflicts with an action of `rival`.
  bool is_displaced(ActionId action, TermId rival) {
    std::unordered_set<ActionId> rivals;
    for (const TermId part : subterms(model_, rival, syntax::Bodies::kCalledOrCreated, &budget_)) {
      if (is_event(model_.terms[part].form)) rivals.insert(model_.terms[part].action);
    }
    std::unordered_set<ActionId> at_most{action};
    for (const auto& [below, above] : model_.order) {
      if (above == action) at_most.insert(below);
    }
    return std::ranges::any_of(model_.conflicts, [&](const auto& pair) {
      return (rivals.contains(pair.first) && at_most.contains(pair.second)) ||
             (rivals.contains(pair.second) && at_most.contains(pair.first));
    });
  }

  const syntax::Model& model_;
  Goal goal_;
  bool is_open_;
  bool has_spawns_;
  Budget& budget_;
  Pacer pacer_;
  /// The exceptions with which each was entered.
  std::map<std::tuple<TermId, ActionId, EventRange::Arguments, bool, TermId>, std::set<EventRange::Arguments>> entered_;
  std::deque<std::pair<TermId, Wanted>> pending_;
  Visibility found_;
};

/// What `--hide` hides of `action`, as the set of a `hide`.
std::vector<syntax::Pattern> hidden_by_option(const syntax::Model& model, ActionId action,
                                              std::span<const std::string> names) {
  if (std::ranges::count(names, model.actions[action].name) != 0) return {{action}};
  std::vector<syntax::Pattern> patterns;
  for (const syntax::EventSet& set : model.event_sets) {
    if (std::ranges::count(names, set.name) != 0) append(patterns, set.patterns);
  }
  return patterns;
}

}  // namespace

Visibility visibility_of(const syntax::Model& model, TermId term, const syntax::Pattern& member,
                         const SystemOptions& options, Budget& budget) {
  // Only communications ask.
  const bool has_spawns = !model.communications.empty() &&
                          std::ranges::any_of(subterms(model, term, syntax::Bodies::kCalledOrCreated, &budget),
                                              [&](TermId part) { return spawns(model.terms[part].form); });
  VisibilitySearch search(model, VisibilitySearch::Goal::kEverything, options.open, has_spawns, budget);
  search.look_through(Form::kHide, hidden_by_option(model, member.action, options.hidden),
                      {Concealment::Kind::kHideOption}, term,
                      {{member.action, written_arguments(model, member.action, member.arguments).values}});
  return std::move(search).finish();
}

bool may_be_concurrent(const syntax::Model& model, TermId term, std::span<const TermId> shown_by, Budget& budget) {
  if (!std::ranges::all_of(shown_by, [&](TermId id) { return is_event(model.terms[id].form); })) return true;
  Pacer pacer(budget);
  const auto users = users_among(model, subterms(model, term, syntax::Bodies::kCalledOrCreated, &budget), &budget);
  // Goes outwards from the events. A merge is reached twice if two of its operands have some.
  std::unordered_set<TermId> reached(shown_by.begin(), shown_by.end());
  for (std::vector<TermId> pending(reached.begin(), reached.end()); !pending.empty();) {
    auto [user, end] = users.equal_range(pending.back());
    for (pending.pop_back(); user != end; ++user) {
      pacer.step();
      const Form form = model.terms[user->second].form;
      const bool is_new = reached.insert(user->second).second;
      if (form == Form::kPar || spawns(form) || (is_merge(form) && !is_new)) return true;
      if (is_new) pending.push_back(user->second);
    }
  }
  return false;
}

}  // namespace causeq
