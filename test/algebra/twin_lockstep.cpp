// The lockstep rules, as the tree of all runs.
#include <algorithm>

#include "twin_tree.hpp"

namespace causeq::twin {
namespace {

struct Member {
  Label label;
  Effect effect;
  bool fused = false;
};

struct Step {
  std::vector<Member> members;
  std::vector<Label> shadows;  ///< those that have not met their action yet
  Effect effect;
  Tree rest;
};

Tree merge(Tree left, Tree right) {
  return make({.form = Form::kMerge, .left = std::move(left), .right = std::move(right)});
}

bool disturbs(const Effect& writer, const Effect& other) {
  return std::ranges::any_of(writer.writes, [&](const auto& write) {
    return other.writes.contains(write.first) || other.reads.contains(write.first);
  });
}

bool has_a_race(std::vector<Member> members, const std::vector<Member>& more) {
  members.insert(members.end(), more.begin(), more.end());
  for (const Member& first : members) {
    for (const Member& second : members) {
      if (&first != &second && disturbs(first.effect, second.effect)) return true;
    }
  }
  return false;
}

Step unite(Step first, const Step& second) {
  first.members.insert(first.members.end(), second.members.begin(), second.members.end());
  first.shadows.insert(first.shadows.end(), second.shadows.begin(), second.shadows.end());
  std::erase_if(first.shadows, [&](const Label& shadow) {
    return std::ranges::find(first.members, shadow, &Member::label) != first.members.end();
  });
  first.effect |= second.effect;
  first.rest = merge(first.rest, second.rest);
  return first;
}

class Rules {
 public:
  explicit Rules(Valuation valuation) : valuation_(std::move(valuation)) {}

  [[nodiscard]] bool terminates(const Tree& tree) const {
    if (!tree->left) return tree->form == Form::kEps && valuation_.passes(tree->past.skipped);
    if (tree->form == Form::kChoice) return terminates(tree->left) || terminates(tree->right);
    if (tree->form == Form::kRename) return terminates(tree->left);
    return tree->form != Form::kCommMerge && terminates(tree->left) && terminates(tree->right);
  }

  [[nodiscard]] std::vector<Step> steps(const Tree& tree) const {
    if (tree->form == Form::kDelta || tree->form == Form::kEps) {
      static_cast<void>(terminates(tree));  // a guard is evaluated whatever follows it
      return {};
    }
    if (!tree->left) {
      Step step{.effect = valuation_.effect(*tree->atom), .rest = make({})};
      const Label label = valuation_.label(*tree->atom);
      if (tree->form == Form::kShadow) step.shadows = {label};
      if (tree->form != Form::kShadow) step.members = {{label, step.effect}};
      return {step};
    }
    if (tree->form >= Form::kMerge && tree->form <= Form::kLeftMerge) return merge_steps(*tree);
    std::vector<Step> result;
    for (Step& step : steps(tree->left)) {
      if (tree->form != Form::kChoice) step.rest = rebuild(tree, step.rest, tree->right);
      if (tree->form != Form::kRename || relabel(step, *tree)) result.push_back(std::move(step));
    }
    if (tree->form == Form::kChoice || (tree->form == Form::kSequence && terminates(tree->left))) {
      std::ranges::move(steps(tree->right), std::back_inserter(result));
    }
    return result;
  }

 private:
  /// False if the step is blocked, or has a shadow whose label would change.
  static bool relabel(Step& step, const Node& node) {
    const auto passes = [&](const Label& shadow) { return node.relabel(shadow) == shadow; };
    return std::ranges::all_of(step.shadows, passes) && std::ranges::all_of(step.members, [&](Member& member) {
             const std::optional<Label> label = node.relabel(member.label);
             member.label = label.value_or(member.label);
             return label.has_value();
           });
  }

  [[nodiscard]] std::vector<Step> merge_steps(const Node& node) const {
    const std::vector<Step> left = steps(node.left);
    const std::vector<Step> right = steps(node.right);
    const bool unites = node.form != Form::kCommMerge;
    std::vector<Step> result;
    for (const Step& first : left) {
      for (const Step& second : right) {
        if (node.form == Form::kMerge || node.form == Form::kCommMerge) add_communications(first, second, 0, result);
        if (!unites || (node.form == Form::kLeftMerge && outranks(first, second))) continue;
        if (disturbs(first.effect, second.effect) || disturbs(second.effect, first.effect)) {
          result.emplace_back(first).rest = merge(first.rest, node.right);
          result.emplace_back(second).rest = merge(node.left, second.rest);
        } else {
          result.push_back(unite(first, second));
        }
      }
    }
    if (unites && terminates(node.right)) result.insert(result.end(), left.begin(), left.end());
    if (unites && terminates(node.left)) result.insert(result.end(), right.begin(), right.end());
    return result;
  }

  /// Whether an action of `second` is below one of `first`.
  [[nodiscard]] bool outranks(const Step& first, const Step& second) const {
    const auto holds = [](const Step& step, syntax::ActionId action) {
      return std::ranges::any_of(step.members, [&](const Member& member) { return member.label.action == action; });
    };
    return std::ranges::any_of(valuation_.model->order, [&](const auto& pair) {
      return holds(second, pair.first) && holds(first, pair.second);
    });
  }

  /// Every way to fuse one or more of the members of `first`, from number `from` on, with members of `second`.
  void add_communications(const Step& first, const Step& second, std::size_t from, std::vector<Step>& result) const {
    for (std::size_t i = from; i < first.members.size(); ++i) {
      for (std::size_t j = 0; j < second.members.size(); ++j) {
        const std::optional<Label> label = valuation_.communicate(first.members[i].label, second.members[j].label);
        if (!label || first.members[i].fused || second.members[j].fused) continue;
        Step fused = first;
        fused.members[i] = {*label, first.members[i].effect, true};
        fused.members[i].effect |= second.members[j].effect;
        Step remaining = second;
        remaining.members.erase(remaining.members.begin() + static_cast<std::ptrdiff_t>(j));
        if (!has_a_race(fused.members, remaining.members)) result.push_back(unite(fused, remaining));
        add_communications(fused, remaining, i + 1, result);
      }
    }
  }

  Valuation valuation_;
};

void add_runs(const Tree& tree, const Valuation& valuation, const Events& past, Structure& result) {
  const Rules rules(valuation);
  const std::size_t here = result.configurations.size();
  result.configurations.push_back({.events = past, .terminated = rules.terminates(tree)});
  for (const Step& step : rules.steps(tree)) {
    if (!step.shadows.empty()) continue;
    const std::size_t event = result.events.size();
    if (event == kMaxEvents) throw TooLarge();
    std::vector<std::string>& labels = result.events.emplace_back(Structure::Event{{}, past}).labels;
    for (const Member& member : step.members) labels.push_back(valuation.show(member.label));
    std::ranges::sort(labels);
    result.configurations[here].moves.push_back({event, result.configurations.size()});
    add_runs(step.rest, valuation.after(step.effect), Events(past).set(event), result);
  }
}

}  // namespace

Structure lockstep_structure(const syntax::Model& model, syntax::TermId term) {
  Structure result;
  add_runs(expand(term, {&model}), Valuation::initial(model), {}, result);
  return result;
}

}  // namespace causeq::twin
