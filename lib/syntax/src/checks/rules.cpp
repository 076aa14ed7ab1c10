#include "checks.hpp"

#include <fmt/core.h>

#include <unordered_set>

#include "causeq/base/digraph.hpp"

namespace causeq::syntax {
namespace {

void report_recursion(const Model& model, const Digraph::Nodes& cycle, Findings& errors) {
  std::vector<std::string> names{""};
  Position position;
  bool skips = false;
  for (const std::uint32_t node : cycle) {
    const Term& term = model.terms[id_at<TermId>(node)];
    skips = skips || term.form == Form::kSequence || term.form == Form::kNew;
    if (term.form != Form::kCall) continue;
    names.push_back(model.processes[term.process].name);
    position = term.position;
  }
  names.front() = std::move(names.back());
  names.pop_back();
  Notes notes;
  if (names.size() > 1) notes.push_back(show_cycle(names, " calls "));
  notes.emplace_back(skips ? "an event must come first on every path; a guard, `eps` and `new` are not events"
                           : "put an action or `tau` in front of the call");
  errors.add(position, fmt::format("unguarded recursion: `{}` can reach itself without an event", names.front()),
             std::move(notes));
}

/// The name of a construct that only the other semantics has; else empty.
std::string_view foreign_construct(Form form, Semantics semantics) {
  if (semantics == Semantics::kCausal) return form == Form::kLeftMerge ? "`||_`" : "";
  switch (form) {
    case Form::kNew: return "`new`";
    case Form::kCreate: return "`create`";
    case Form::kInterrupt: return "`interrupt`";
    case Form::kSend: return "sending a message";
    case Form::kReceive: return "receiving a message";
    default: return "";
  }
}

}  // namespace

void check_recursion(const Model& model, const Shape& shape, Findings& errors) {
  const Digraph first_parts = shape.graph([&](TermId term) { return shape.first_parts(term); });
  depth_first(
      first_parts, [](Digraph::Node) {}, [&](const Digraph::Nodes& cycle) { report_recursion(model, cycle, errors); },
      model.budget);
}

void check_semantics(const Model& model, std::span<const TermId> terms, Findings& errors) {
  const bool causal = model.semantics == Semantics::kCausal;
  const std::string_view needed = causal ? "lockstep" : "causal";
  std::unordered_set<Form> reported;
  for (const TermId id : terms) {
    errors.pace();
    const Term& term = model.terms[id];
    const std::string_view construct = foreign_construct(term.form, model.semantics);
    if (construct.empty() || !reported.insert(term.form).second) continue;
    errors.add(
        term.position,
        fmt::format("{} needs the {} semantics, but {} is in use", construct, needed, causal ? "causal" : "lockstep"),
        {fmt::format("write `semantics {0};` in the file, or pass `--semantics {0}`", needed)});
  }
}

void check_shadows(const Model& model, Findings& errors) {
  std::unordered_set<ActionId> communicating;
  for (const auto& [left, right, result] : model.communications) communicating.insert({left, right, result});
  for (const Term& term : model.terms) {
    if (term.form != Form::kShadow || communicating.erase(term.action) == 0) continue;
    errors.add(term.position,
               fmt::format("`{}` appears in `comm`, so it cannot have a shadow", model.actions[term.action].name));
  }
}

}  // namespace causeq::syntax
