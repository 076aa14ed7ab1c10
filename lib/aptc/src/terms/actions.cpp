#include "actions.hpp"

#include "causeq/syntax/values.hpp"

namespace causeq::aptc {
namespace {

using Rule = Relabellings::Rule;
using Table = Relabellings::Table;
using Pattern = decltype(Rule::pattern);

/// Comparing this many rules counts as one step of a Pacer.
constexpr std::size_t kRulesPerStep = 64;

std::string show_name(const syntax::Model& model, const Terms& terms, const Action& action) {
  const syntax::Action& declared = model.actions[action.name];
  return syntax::show_application(model, declared.name, declared.parameters, terms.tuples[action.arguments]);
}

/// Whether `wide` matches all that `narrow` does.
bool covers(const Pattern& wide, const Pattern& narrow) {
  for (std::size_t i = 0; i < wide.size(); ++i) {
    if (wide[i] && (narrow.empty() || wide[i] != narrow[i])) return false;
  }
  return true;
}

std::optional<Pattern> intersection(Pattern a, const Pattern& b) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t i = 0; i < b.size(); ++i) {
    if (a[i] && b[i] && a[i] != b[i]) return std::nullopt;
    if (b[i]) a[i] = b[i];
  }
  return a;
}

/// The rules for `name`, ending in one that matches all.
std::vector<Rule> all_rules(const Table& table, ActionId name) {
  const auto found = table.rules.find(name);
  std::vector<Rule> rules = found == table.rules.end() ? std::vector<Rule>{} : found->second;
  rules.push_back({{}, table.otherwise});
  return rules;
}

std::vector<Rule> composed_rules(const Table& outer, const Table& inner, ActionId name, Pacer& pacer) {
  std::vector<Rule> rules;
  for (const Rule& first : all_rules(inner, name)) {
    if (first.outcome.fate >= Outcome::kHidden) {
      rules.push_back(first);
      continue;
    }
    for (const Rule& second : all_rules(outer, first.outcome.fate == Outcome::kRenamed ? first.outcome.name : name)) {
      pacer.step();
      if (auto both = intersection(first.pattern, second.pattern)) {
        rules.push_back({std::move(*both), second.outcome.fate == Outcome::kKept ? first.outcome : second.outcome});
      }
    }
  }
  return rules;
}

void normalise(std::vector<Rule>& rules, Outcome otherwise, Pacer& pacer) {
  std::vector<Rule> useful;
  for (Rule& rule : rules) {
    pacer.step(useful.size() / kRulesPerStep);
    const auto shadows = [&](const Rule& earlier) { return covers(earlier.pattern, rule.pattern); };
    if (std::ranges::none_of(useful, shadows)) useful.push_back(std::move(rule));
  }
  while (!useful.empty() && useful.back().outcome == otherwise) useful.pop_back();
  rules = std::move(useful);
}

}  // namespace

std::string show(const syntax::Model& model, const Terms& terms, const Action& action) {
  switch (action.sort) {
    case Sort::kTau: return "tau";
    case Sort::kFault: return "an error";
    case Sort::kCreate: return "create(" + syntax::show_address(model, action.address) + ")";
    case Sort::kSend: return syntax::show_address(model, action.address) + "!" + show_name(model, terms, action);
    case Sort::kReceive: return syntax::show_address(model, action.address) + "?" + show_name(model, terms, action);
    case Sort::kShadow: return "shadow(" + show_name(model, terms, action) + ")";
    default: return show_name(model, terms, action);
  }
}

Mail show_mail(const syntax::Model& model, const Terms& terms, const Action& action) {
  return {syntax::show_address(model, action.address), show_name(model, terms, action),
          model.actions[action.name].name};
}

Mail show_mail(const syntax::Model& model, const MailPattern& pattern) {
  const syntax::Action& declared = model.actions[pattern.name];
  std::string text = declared.name;
  for (std::size_t i = 0; i < pattern.arguments.size(); ++i) {
    const Partial& argument = pattern.arguments[i];
    text += (i == 0 ? "(" : ", ") + (argument ? syntax::show_value(model, declared.parameters[i], *argument) : "_");
  }
  return {syntax::show_address(model, pattern.address), pattern.arguments.empty() ? text : text + ")", declared.name,
          true};
}

Relabellings::Relabellings(const Terms& terms, Budget* budget) : terms_(terms), budget_(budget) { add({}); }

RelabellingId Relabellings::add(Table table) {
  Pacer pacer(budget_);
  for (auto& entry : table.rules) normalise(entry.second, table.otherwise, pacer);
  std::erase_if(table.rules, [](const auto& entry) { return entry.second.empty(); });
  const auto [entry, added] = ids_.emplace(std::move(table), id_at<RelabellingId>(tables_.size()));
  if (added) tables_.push_back(&entry->first);
  return entry->second;
}

RelabellingId Relabellings::compose(RelabellingId outer, RelabellingId inner) {
  if (outer == kIdentity || inner == kIdentity) return outer == kIdentity ? inner : outer;
  if (const auto known = compositions_.find({outer, inner}); known != compositions_.end()) return known->second;
  const Table& second = *tables_[outer];
  const Table& first = *tables_[inner];
  Table table{.otherwise = std::max(first.otherwise, second.otherwise)};
  Pacer pacer(budget_);
  for (const Table* part : {&first, &second}) {
    for (const auto& entry : part->rules) table.rules[entry.first] = composed_rules(second, first, entry.first, pacer);
  }
  return compositions_[{outer, inner}] = add(std::move(table));
}

std::optional<Action> Relabellings::apply(RelabellingId relabelling, const Action& action) const {
  if (!action.has_name()) return action;
  const Table& table = *tables_[relabelling];
  Outcome outcome = table.otherwise;
  if (const auto found = table.rules.find(action.name); found != table.rules.end()) {
    const std::span<const Value> values = terms_.tuples[action.arguments];
    Pacer(budget_).step(found->second.size() / kRulesPerStep);
    const Pattern arguments(values.begin(), values.end());
    const auto rule = std::ranges::find_if(found->second, [&](const Rule& r) { return covers(r.pattern, arguments); });
    if (rule != found->second.end()) outcome = rule->outcome;
  }
  if (outcome.fate == Outcome::kKept) return action;
  if (outcome.fate == Outcome::kBlocked || action.is_half()) return std::nullopt;
  if (outcome.fate == Outcome::kHidden) return Action{};
  return Action{action.sort, outcome.name, action.arguments, action.address};
}

}  // namespace causeq::aptc
