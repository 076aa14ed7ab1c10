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

}  // namespace causeq::syntax
