#include "revealed.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "causeq/aptc/compile.hpp"
#include "causeq/syntax/subterms.hpp"

namespace causeq::conditions {
namespace {

using syntax::Form;
using syntax::TermId;

std::string_view without_arguments(std::string_view label) { return label.substr(0, label.find('(')); }

}  // namespace

DataUses::DataUses(const Alphabet& term, Budget& budget) : term_(term) {
  if (term.model == nullptr) return;
  const syntax::Model& model = *term.model;
  const auto has_data = [](const syntax::Source& source) {
    return source.translation && !source.translation->data_actions.empty();
  };
  if (std::ranges::none_of(model.sources, has_data)) return;
  Pacer pacer(budget);
  const auto note = [&](const std::string& name, syntax::Position position) {
    pacer.step();
    const std::optional<syntax::Translation>& translation = model.sources[position.source].translation;
    if (!translation || !translation->data_actions.contains(name)) return;
    uses_.emplace(name, Use{&translation->data_actions.at(name), position});
  };
  for (const syntax::Action& action : model.actions) note(action.name, action.position);
  for (const syntax::Process& process : model.processes) note(process.name, process.position);

  reachable_ = subterms(model, term.term, syntax::Bodies::kCalledOrCreated, &budget);
  for (const TermId id : reachable_) {
    pacer.step();
    const syntax::Term& part = model.terms[id];
    has_conditions_ =
        has_conditions_ || (part.form == Form::kAction && uses_.contains(model.actions[part.action].name));
  }
}

// Marks the terms that may start an instance, from the calls upwards. A second one takes two marked parts that are not
// alternatives, or a marked part that is repeated.
bool DataUses::has_one_instance(Budget& budget) const {
  const syntax::Model& model = *term_.model;
  const auto users = users_among(model, reachable_, &budget);
  std::vector<TermId> open;
  Pacer pacer(budget);
  for (const TermId id : reachable_) {
    pacer.step();
    if (model.terms[id].process == kNo<syntax::ProcessId>) continue;
    const syntax::Process& called = model.processes[model.terms[id].process];
    const std::optional<syntax::Translation>& translation = model.sources[called.position.source].translation;
    if (!translation || translation->process != called.name) continue;
    if (!open.empty() && model.terms[open.front()].process != model.terms[id].process) return false;
    open.push_back(id);
  }
  for (std::set<TermId> marked; !open.empty();) {
    const TermId id = open.back();
    open.pop_back();
    for (auto [entry, end] = users.equal_range(id); entry != end; ++entry) {
      pacer.step();
      const TermId user = entry->second;
      const Form form = model.terms[user].form;
      const bool is_new = marked.insert(user).second;
      if (form == Form::kPar || form == Form::kFor || (!is_new && form != Form::kChoice)) return false;
      if (is_new) open.push_back(user);
    }
  }
  return true;
}

std::map<std::string, std::string> DataUses::variables() const {
  std::set<syntax::SourceId> used;
  for (const TermId id : reachable_) used.insert(term_.model->terms[id].position.source);
  std::map<std::string, std::string> all;
  for (const syntax::SourceId source : used) {
    const std::optional<syntax::Translation>& translation = term_.model->sources[source].translation;
    if (!translation) continue;
    for (const auto& [name, declaration] : translation->variables) all[name] += declaration;
  }
  return all;
}

const DataUses::Use* DataUses::find(std::string_view event) const {
  const auto found = uses_.find(without_arguments(event));
  return found == uses_.end() ? nullptr : &found->second;
}

OpenConditions::Condition DataUses::describe(const Use& use, std::optional<bool> outcome) const {
  const syntax::Model& model = *term_.model;
  const bool is_opaque = use.action->is_decision() && use.action->condition.empty();
  return {is_opaque ? "?" : use.action->condition, model.sources[use.position.source].name, model.line(use.position),
          outcome};
}

Revealed::Revealed(const DataUses& uses, Writes writes, DataLabels& labels, Budget& budget)
    : uses_(uses),
      model_(reveal(writes, labels, budget)),
      system_(aptc::compile(model_, uses.term().term, uses.term().options, budget)) {}

syntax::Model Revealed::reveal(Writes writes, DataLabels& labels, Budget& budget) {
  syntax::Model model = *uses_.term().model;
  std::map<syntax::ProcessId, syntax::ActionId> as_actions;
  for (std::size_t i = 0; i < model.processes.size() && writes == Writes::kShown; ++i) {
    budget.poll();
    const syntax::Process& process = model.processes[id_at<syntax::ProcessId>(i)];
    if (uses_.find(process.name) == nullptr) continue;
    as_actions[id_at<syntax::ProcessId>(i)] =
        model.actions.add({process.name, process.parameters, false, process.position});
  }
  // No name of a model starts with a digit.
  std::vector<syntax::Pattern> shown;
  for (std::size_t i = 0; i < model.actions.size(); ++i) {
    budget.poll();
    std::string& name = model.actions[id_at<syntax::ActionId>(i)].name;
    const DataUses::Use* const use = uses_.find(name);
    if (use == nullptr) continue;
    name = labels.try_emplace(use->action->meaning, fmt::format("{}data", labels.size())).first->second;
    renamed_.emplace(name, use);
    shown.push_back({id_at<syntax::ActionId>(i)});
  }
  const auto is_data = [&](const syntax::Pattern& pattern) {
    return find(model.actions[pattern.action].name) != nullptr;
  };
  for (syntax::EventSet& set : model.event_sets) std::erase_if(set.patterns, is_data);
  Pacer pacer(budget);
  for (syntax::Term& term : model.terms) {
    pacer.step();
    std::erase_if(term.patterns, is_data);
    if (term.form == Form::kShow) append(term.patterns, shown);
    if (!as_actions.contains(term.process)) continue;
    term.form = Form::kAction;
    term.action = as_actions.at(std::exchange(term.process, kNo<syntax::ProcessId>));
  }
  return model;
}

const DataUses::Use* Revealed::find(std::string_view label) const {
  const auto found = renamed_.find(without_arguments(label));
  return found == renamed_.end() ? nullptr : found->second;
}

std::optional<Role> Revealed::role_of(std::string_view label) {
  const DataUses::Use* const use = find(label);
  if (use == nullptr) return std::nullopt;
  Role role{.priority = priority_of(*use->action, outcome_in(label))};
  if (use->action->is_decision()) {
    const std::string decision(label.substr(0, label.find_last_of("(,")));
    role.decision = decisions_.try_emplace(decision, decisions_.size()).first->second;
  }
  return role;
}

}  // namespace causeq::conditions
