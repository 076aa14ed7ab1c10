#include "marks.hpp"

#include <fmt/core.h>

#include <map>

#include "causeq/syntax/values.hpp"

namespace causeq::aptc {

Marks::Marks(const syntax::Model& model, ActorWatch watch) : model_(model), watch_(std::move(watch)), changes_(1) {
  keys_.intern({});
}

bool Marks::keeps(VariableId variable) const {
  return std::ranges::any_of(watch_.mirrors, [&](std::uint32_t number) {
    const syntax::VariableFamily& family = model_.families[id_at<syntax::FamilyId>(number)];
    return family.first <= variable && index(variable) - index(family.first) < syntax::tuple_count(family.parameters);
  });
}

/// `kNo` unless a property of this system looks at the parameter.
VariableId Marks::first_mirror(const syntax::Process& process, std::size_t parameter) const {
  const auto found = process.mirrors.find(parameter);
  if (found == process.mirrors.end() || std::ranges::count(watch_.mirrors, index(found->second)) == 0)
    return kNo<VariableId>;
  return model_.families[found->second].first;
}

std::vector<std::size_t> Marks::watched(const syntax::Process& process) const {
  std::vector<std::size_t> parameters;
  for (std::size_t i = process.parameters.size() - process.initial_state.size(); i < process.parameters.size(); ++i) {
    if (watch_.changes || first_mirror(process, i) != kNo<VariableId>) parameters.push_back(i);
  }
  return parameters;
}

std::vector<MarkId> Marks::before(syntax::TermId call, std::span<const Value> arguments,
                                  std::span<const Value> locals) {
  const syntax::Term& term = model_.terms[call];
  const syntax::Process& process = model_.processes[term.process];
  std::vector<MarkId> marks;
  if (!are_used() || process.address == kNo<syntax::AddressId>) return marks;
  const syntax::AddressFamily& family = model_.addresses[process.address];
  const Value address = syntax::address_of(model_, process.address, arguments);
  // Only `become` gives the state, and its first locals are the parameters.
  const std::size_t indices = family.parameters.size();
  const bool goes_on =
      term.arguments.size() > indices && std::ranges::equal(arguments.first(indices), locals.first(indices));
  for (const std::size_t parameter : watched(process)) {
    Change change{address, parameter, first_mirror(process, parameter), std::nullopt, arguments[parameter]};
    if (change.mirror != kNo<VariableId>)
      change.mirror = id_at<VariableId>(index(change.mirror) + static_cast<std::size_t>(address - family.first));
    if (goes_on) change.before = locals[parameter];
    if (goes_on ? change.before == change.after : change.mirror == kNo<VariableId>) continue;

    // Two starts of one actor have different marks, so that they are seen to be two.
    std::vector<Value> key{address, static_cast<Value>(parameter), change.after, goes_on ? -1 : Value{index(call)}};
    append(key, goes_on ? locals.subspan(parameter, 1) : locals);
    const auto [mark, is_new] = keys_.insert(key);
    if (is_new) changes_.push_back(change);
    marks.push_back(mark);
  }
  if (watch_.idle) marks.push_back(kAtStart);
  return marks;
}

Diagnostic Marks::two_threads(VariableId mirror) const {
  const std::string& name = model_.variables[mirror].name;
  const std::string actor = name.substr(0, name.find_first_of("(."));
  Diagnostic error = model_.diagnostic(std::ranges::find(model_.processes, actor, &syntax::Process::name)->position,
                                       fmt::format("`{}` has no one value, since two threads run that actor", name));
  error.notes = {"start it once, or give each instance an address of its own, as in `actor A(i: Id; ...)`"};
  error.is_beyond_limits = true;
  return error;
}

std::optional<Diagnostic> Marks::clash_among(std::span<const std::vector<MarkId>> threads) const {
  std::map<VariableId, MarkId> all;
  for (const std::vector<MarkId>& thread : threads) {
    std::map<VariableId, MarkId> last;
    for (const MarkId mark : thread) last[changes_[mark].mirror] = mark;
    for (const auto& [mirror, mark] : last) {
      if (mirror != kNo<VariableId> && all.try_emplace(mirror, mark).first->second != mark) return two_threads(mirror);
    }
  }
  return std::nullopt;
}

}  // namespace causeq::aptc
