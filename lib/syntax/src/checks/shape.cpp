#include "shape.hpp"

#include <algorithm>

namespace causeq::syntax {
namespace {

constexpr std::uint32_t kNever = UINT32_MAX;

/// How many of the term's parts must be able to terminate at once before it can.
std::uint32_t parts_needed(const Model& model, const Term& term) {
  switch (term.form) {
    case Form::kEps:
    case Form::kGuard:
    case Form::kNew: return 0;
    case Form::kSequence:
    case Form::kMerge:
    case Form::kParallel:
    case Form::kLeftMerge: return static_cast<std::uint32_t>(term.operands.size());
    case Form::kPar:
    case Form::kFor: return model.is_inhabited(term.subject) ? 1 : 0;
    case Form::kSum: return model.is_empty(term.subject) ? kNever : 1;
    case Form::kCreate:
    case Form::kCommMerge: return kNever;
    default: return 1;  // an event or `delta` has no part that could
  }
}

}  // namespace

// The least fixed point, by counting down as for Horn clauses (Dowling and Gallier).
Shape::Shape(const Model& model) : model_(model), may_skip_(model.terms.size()) {
  IdVector<TermId, std::uint32_t> missing(model.terms.size());
  IdVector<TermId, std::vector<TermId>> users(model.terms.size());
  std::vector<TermId> found;
  Pacer pacer(model.budget);
  for (std::size_t i = 0; i < model.terms.size(); ++i) {
    const auto id = id_at<TermId>(i);
    missing[id] = parts_needed(model, model.terms[id]);
    if (missing[id] == 0) found.push_back(id);
    pacer.step();
    for (const TermId part : parts(id)) {
      pacer.step();
      users[part].push_back(id);
    }
  }
  while (!found.empty()) {
    const TermId id = found.back();
    found.pop_back();
    pacer.step();
    may_skip_[index(id)] = true;
    for (const TermId user : users[id]) {
      if (missing[user] > 0 && --missing[user] == 0) found.push_back(user);
    }
  }
}

std::span<const TermId> Shape::parts(TermId id) const {
  const Term& term = model_.terms[id];
  if (term.process == kNo<ProcessId>) {
    return std::span(term.operands).first(term.form == Form::kUnless ? 1 : term.operands.size());
  }
  const TermId& body = model_.processes[term.process].body;
  return {&body, body == kNo<TermId> ? 0U : 1U};
}

std::span<const TermId> Shape::first_parts(TermId id) const {
  const Form form = model_.terms[id].form;
  if (form == Form::kCreate) return {};
  const std::span<const TermId> all = parts(id);
  if (form != Form::kSequence) return all;
  const auto last = std::find_if(all.begin(), all.end() - 1, [&](TermId part) { return !may_skip(part); });
  return {all.begin(), last + 1};
}

Digraph Shape::graph(FunctionRef<std::span<const TermId>(TermId)> successors) const {
  Digraph graph{model_.terms.size()};
  Pacer pacer(model_.budget);
  for (Digraph::Node term = 0; term < graph.node_count; ++term) {
    pacer.step();
    for (const TermId part : successors(id_at<TermId>(term))) graph.arcs.emplace_back(term, index(part));
  }
  return graph;
}

std::vector<TermId> Shape::reachable(std::span<const TermId> roots) const {
  Digraph::Nodes nodes;
  for (const TermId root : roots) nodes.push_back(index(root));
  const std::vector<bool> seen = reachable_from(graph([&](TermId term) { return parts(term); }), nodes, model_.budget);
  std::vector<TermId> result;
  for (std::size_t i = 0; i < seen.size(); ++i) {
    if (seen[i]) result.push_back(id_at<TermId>(i));
  }
  return result;
}

}  // namespace causeq::syntax
