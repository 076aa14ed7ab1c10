#include "declarations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "../terms/patterns.hpp"
#include "../terms/terms.hpp"
#include "causeq/base/digraph.hpp"
#include "causeq/base/spelling.hpp"
#include "causeq/syntax/limits.hpp"

namespace causeq::syntax {
namespace {

std::string unescape(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\' && i + 1 < text.size() && (text[i + 1] == '"' || text[i + 1] == '\\')) ++i;
    result += text[i];
  }
  return result;
}

/// After an error, the default.
Criterion relation(Cursor& in, Question question) {
  const Position start = in.position();
  const std::string text = in.hyphenated_name("a relation");
  const std::optional<Criterion> found = find_relation(text);
  if (found && is_fit_for(*found, question)) return *found;
  in.error(start, complaint_about_relation(text), notes_on_relations(text, question));
  return default_relation(question);
}

class StatementReader {
 public:
  StatementReader(Model& model, Scope& scope, Findings& errors)
      : model_(model), scope_(scope), errors_(errors), above_(model.actions.size()) {}

  void read(Declaration declaration) {
    Cursor& in = declaration.in;
    switch (declaration.keyword) {
      case Keyword::kSemantics: semantics(in); break;
      case Keyword::kComm: communication(in); break;
      case Keyword::kConflict: conflict(in); break;
      case Keyword::kOrder: order(in); break;
      case Keyword::kCheck:
        if (declaration.position.source != kModelFile) return;
        check(in, declaration.position);
        break;
      default: return;
    }
    in.expect_end();
  }

  void close_order() {
    const auto action = [&](std::uint32_t number) -> const Action& { return model_.actions[id_at<ActionId>(number)]; };
    Digraph order{above_.size()};
    for (Digraph::Node below = 0; below < above_.size(); ++below) {
      errors_.pace(1 + above_[below].size());
      for (const Digraph::Node above : above_[below]) order.arcs.emplace_back(below, above);
    }
    const auto close = [&](std::uint32_t below) {
      if (model_.order.size() > kMaxOrderPairs) return;
      std::set<std::uint32_t> all;
      for (const std::uint32_t direct : above_[below]) {
        errors_.pace(1 + above_[direct].size());
        if (all.insert(direct).second) all.insert(above_[direct].begin(), above_[direct].end());
      }
      above_[below].assign(all.begin(), all.end());
      for (const std::uint32_t above : all) model_.order.emplace_back(id_at<ActionId>(below), id_at<ActionId>(above));
      if (model_.order.size() <= kMaxOrderPairs) return;
      errors_.add(ordered_at_[below], fmt::format("`order` relates more than {} pairs of actions", kMaxOrderPairs));
    };
    const auto report_cycle = [&](const Digraph::Nodes& cycle) {
      std::vector<std::string> names;
      for (const std::uint32_t number : cycle) names.push_back(action(number).name);
      errors_.add(ordered_at_[cycle.back()], "`order` has a cycle: " + show_cycle(names, " < "));
    };
    depth_first(order, close, report_cycle, model_.budget);
    std::ranges::sort(model_.order, [&](const auto& a, const auto& b) {
      errors_.pace();
      return a < b;
    });
  }

 private:
  void semantics(Cursor& in) {
    if (!in.at("causal") && !in.at("lockstep")) in.expected("`causal` or `lockstep`");
    const Semantics chosen = in.at("causal") ? Semantics::kCausal : Semantics::kLockstep;
    if (has_semantics_ && chosen != model_.semantics) in.error(in.position(), "a file can have only one semantics");
    in.take();
    has_semantics_ = true;
    model_.semantics = chosen;
  }

  void communication(Cursor& in) {
    const Position start = in.position();
    const ActionId left = parse_action_name(in, scope_);
    in.expect("|");
    const ActionId right = parse_action_name(in, scope_);
    in.expect("->");
    if (in.at("tau")) in.expected("an action", {"give the result a name, and `hide` it"});
    const ActionId result = parse_action_name(in, scope_);
    if (std::max({left, right, result}) == kNo<ActionId>) return;
    for (const ActionId other : {right, result}) {
      require_same_parameters(in, start, model_.actions[left], model_.actions[other], "comm");
    }
    const auto [entry, fresh] = results_.try_emplace(std::minmax(left, right), result);
    if (fresh) model_.communications.push_back({left, right, result});
    if (entry->second == result) return;
    in.error(start, fmt::format("`{}` and `{}` already communicate, as `{}`", model_.actions[left].name,
                                model_.actions[right].name, model_.actions[entry->second].name));
  }

  void conflict(Cursor& in) {
    const ActionId left = parse_action_name(in, scope_);
    in.expect("#");
    model_.conflicts.emplace_back(left, parse_action_name(in, scope_));
  }

  void order(Cursor& in) {
    ActionId below = parse_action_name(in, scope_);
    do {
      const Position position = in.position();
      in.expect("<");
      const ActionId above = parse_action_name(in, scope_);
      if (std::max(below, above) != kNo<ActionId>) {
        above_[index(below)].push_back(index(above));
        ordered_at_[index(below)] = position;
      }
      below = above;
    } while (in.at("<"));
  }

  void check(Cursor& in, Position position) {
    Check check{.position = position, .open = in.accept("open")};
    if (!in.at(TokenKind::kString)) in.expected("a name in double quotes", {"write `check \"name\": left ~ right;`"});
    check.name = unescape(in.take().text);
    in.expect(":");
    check.left = side(in, check.left_text);
    read_question(in, check);
    if (check.question == Question::kProperty) {
      do check.properties.push_back(parse_property(in, model_, scope_));
      while (in.accept(","));
      const StatedFairness fairness = in.accept("assuming") ? parse_fairness(in, model_, scope_) : StatedFairness{};
      for (StatedProperty& property : check.properties) property.fairness = fairness;
    } else {
      check.right = side(in, check.right_text);
      for (bool more = in.accept("by"); more; more = in.accept(","))
        check.relations.push_back(relation(in, check.question));
      if (check.relations.empty()) check.relations.push_back(default_relation(check.question));
      if (in.at("assuming"))
        in.abandon(in.position(), "only the properties after `satisfies` or `violates` take assumptions");
    }
    model_.checks.push_back(std::move(check));
  }

  static void read_question(Cursor& in, Check& check) {
    for (const Question question : {Question::kEquivalence, Question::kRefinement, Question::kProperty}) {
      check.question = question;
      check.is_negated = in.accept(sign_of(question, true));
      if (check.is_negated || in.accept(sign_of(question, false))) return;
    }
    in.expected("`~`, `!~`, `<=`, `!<=`, `satisfies` or `violates`");
  }

  TermId side(Cursor& in, std::string& text) {
    const std::size_t mark = in.mark();
    const TermId term = TermParser(in, model_, scope_).choice();
    text = in.text_since(mark, model_);
    return term;
  }

  Model& model_;
  Scope& scope_;
  Findings& errors_;
  bool has_semantics_ = false;
  std::map<std::pair<ActionId, ActionId>, ActionId> results_;
  std::vector<Digraph::Nodes> above_;  // for each action
  std::map<std::uint32_t, Position> ordered_at_;
};

}  // namespace

void read_statements(std::span<const Declaration> declarations, Model& model, Scope& scope, Findings& errors) {
  StatementReader reader(model, scope, errors);
  for (const Declaration& declaration : declarations) {
    attempt([&] { reader.read(declaration); });
    scope.unbind(0);
    if (errors.full()) return;
  }
  reader.close_order();
}

}  // namespace causeq::syntax
