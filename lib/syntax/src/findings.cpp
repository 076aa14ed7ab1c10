#include "findings.hpp"

#include <algorithm>

namespace causeq::syntax {
namespace {

auto key(Position position) { return std::pair(position.source, position.offset); }

}  // namespace

void Findings::add(Position position, std::string message, Notes notes) {
  if (full()) return;
  const auto after = std::ranges::find_if(found_, [&](const auto& found) { return key(found.first) >= key(position); });
  if (after != found_.end() && key(after->first) == key(position)) return;
  found_.emplace(after, position, model_.diagnostic(position, std::move(message)))->second.notes = std::move(notes);
}

std::vector<Diagnostic> Findings::sorted() const {
  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(found_.size());
  for (const auto& found : found_) diagnostics.push_back(found.second);
  if (full()) diagnostics.back().notes.push_back("only the first " + std::to_string(kMost) + " found are shown");
  return diagnostics;
}

void Findings::raise() const {
  if (!empty()) throw InputError(sorted());
}

std::string show_cycle(const std::vector<std::string>& names, std::string_view link) {
  constexpr std::size_t kShown = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kShown); ++i) text.append(names[i]).append(link);
  if (names.size() > kShown) text.append("...").append(link);
  return text + names.front();
}

}  // namespace causeq::syntax
