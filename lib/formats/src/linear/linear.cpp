#include "causeq/formats/linear.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "causeq/base/text.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "causeq/syntax/parse.hpp"
#include "causeq/syntax/values.hpp"
#include "signature.hpp"

namespace causeq {
namespace {

using linear::refuse;

constexpr std::size_t kLineWidth = 100;

/// Whether the graph stays as it is when its sends and receives go through mailboxes: every receive finds its
/// message, and mailboxes stay small. That fails for an open system, and if only one end of a message is hidden.
bool balances_mail(const Graph& graph, const Labels& labels, Budget& budget) {
  constexpr std::size_t kMaxPending = 1000;
  using Place = std::pair<StateId, std::vector<LabelId>>;  // with the sends that are pending, sorted
  const std::size_t max_places = 16 * graph.state_count() + 10'000;
  std::set<Place> seen{{kInitial, {}}};
  for (std::vector<const Place*> open{&*seen.begin()}; !open.empty();) {
    const auto& [state, pending] = *open.back();
    open.pop_back();
    for (const Edge edge : graph.row(state)) {
      budget.poll();
      std::vector<LabelId> bag = pending;
      std::string text(labels.text(edge.label));
      if (const std::size_t sign = text.find('?'); sign != std::string::npos) {
        const auto sent = std::ranges::find(bag, labels.find(text.replace(sign, 1, "!")));
        if (sent == bag.end()) return false;
        bag.erase(sent);
      } else if (text.find('!') != std::string::npos) {
        bag.insert(std::ranges::upper_bound(bag, edge.label), edge.label);
      }
      if (bag.size() > kMaxPending || seen.size() > max_places) return false;
      const auto [place, fresh] = seen.emplace(edge.target, std::move(bag));
      if (fresh) open.push_back(&*place);
    }
  }
  return true;
}

class Writer {
 public:
  Writer(const LabelledGraph& system, Budget& budget)
      : graph_(system.graph), labels_(system.labels), budget_(budget), terms_(labels_.size()) {
    Pacer pacer(budget);
    for (const Edge& edge : graph_.edges) {
      pacer.step();
      if (edge.label != kTerminate) {
        if (terms_[edge.label].empty()) terms_[edge.label] = term_for(edge.label);
      } else if (!graph_.row(edge.target).empty()) {
        refuse("the system goes on after `Terminate`");
      }
    }
    prefix_ = signature_.fresh_prefix("X");
  }

  LinearSpecification write(syntax::Semantics semantics) {
    const bool lockstep = has_steps_ || semantics == syntax::Semantics::kLockstep;
    if (lockstep && signature_.has_mail()) {
      refuse("steps need the lockstep semantics, which has no sends or receives; hide the messages");
    }
    std::string text = lockstep ? "semantics lockstep;\n" : "";
    text += signature_.declarations(budget_);
    if (!text.empty()) text += '\n';

    std::string start = process(kInitial);
    for (std::size_t done = 0; done < named_.size(); ++done) {
      text += equation(named_[done]);
      if (text.size() > kMaxTextBytes / 2) refuse("it would be too large to read back");
    }
    read_back(text);
    return {std::move(text), std::move(start), signature_.has_mail() && !balances_mail(graph_, labels_, budget_)};
  }

 private:
  std::string term_for(LabelId label) {
    std::string term;
    for (const LabelId action : labels_.actions(label)) {
      if (action != kTau) signature_.add(labels_.text(action));
      term.append(term.empty() ? "" : " ||| ").append(labels_.text(action));
    }
    has_steps_ |= labels_.is_step(label);
    return labels_.is_step(label) ? "(" + term + ")" : term;
  }

  /// Processes are numbered as they are first mentioned.
  std::string process(StateId state) {
    const auto [entry, fresh] = numbers_.try_emplace(state, named_.size());
    if (fresh) named_.push_back(state);
    return prefix_ + std::to_string(entry->second);
  }

  std::string summand(Edge edge) {
    if (edge.label == kTerminate) return "eps";
    const std::span<const Edge> next = graph_.row(edge.target);
    if (next.size() == 1 && next.front().label == kTerminate) return terms_[edge.label];
    return terms_[edge.label] + " . " + (next.empty() ? "delta" : process(edge.target));
  }

  std::string equation(StateId state) {
    budget_.poll();
    std::string text = fmt::format("proc {} =", process(state));
    std::size_t line_start = 0;
    for (const Edge& edge : graph_.row(state)) {
      budget_.poll();
      const bool first = &edge == graph_.row(state).data();
      const std::string next = summand(edge);
      if (!first && text.size() - line_start + next.size() > kLineWidth) {
        line_start = text.size();
        text += "\n ";
      }
      text.append(first ? " " : " + ").append(next);
    }
    return text + (graph_.row(state).empty() ? " delta;\n" : ";\n");
  }

  /// The parser has the last word on what a name is, and on how large a type may be.
  /// The labels of a graph may spell a value otherwise than it prints, such as `{2, 1}`.
  void read_back(const std::string& text) const {
    syntax::Model model;
    try {
      model = syntax::parse_model("", text, {.budget = &budget_}).model;
      require_same_labels(model);
    } catch (const InputError& error) {
      refuse(fmt::format("its labels do not make a valid model: {}", error.what()));
    }
    const auto require = [&](const std::string& name) {
      budget_.poll();
      if (!signature_.declares(name))
        refuse(fmt::format("a label holds `{}` with a character that no name may have", name));
    };
    for (const syntax::Action& action : model.actions) require(action.name);
    for (const syntax::AddressFamily& family : model.addresses) require(family.name);
    for (const syntax::Enumeration& enumeration : model.enumerations) {
      for (const std::string& member : enumeration.members) require(member);
    }
  }

  void require_same_labels(const syntax::Model& model) const {
    for (const syntax::Term& term : model.terms) {
      if (term.action == kNo<syntax::ActionId>) continue;
      budget_.poll();
      const syntax::Action& action = model.actions[term.action];
      std::vector<syntax::Value> values;
      values.reserve(term.arguments.size());
      for (const syntax::ExprId argument : term.arguments) values.push_back(syntax::evaluate(model, argument, {}));
      std::string label = syntax::show_application(model, action.name, action.parameters, values);
      if (action.is_message) {
        label.insert(0, syntax::show_address(model, syntax::evaluate(model, term.subject, {})) +
                            (term.form == syntax::Form::kSend ? "!" : "?"));
      }
      if (labels_.find(label) == kNo<LabelId>) throw InputError(fmt::format("one of them would print as `{}`", label));
    }
  }

  const Graph& graph_;
  const Labels& labels_;
  Budget& budget_;
  IdVector<LabelId, std::string> terms_;
  linear::Signature signature_;
  bool has_steps_ = false;
  std::string prefix_;
  std::map<StateId, std::size_t> numbers_;
  std::vector<StateId> named_;
};

}  // namespace

LinearSpecification linear_specification(const LabelledGraph& system, syntax::Semantics semantics, Budget& budget) {
  return Writer(system, budget).write(semantics);
}

}  // namespace causeq
