#include "scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/base/errors.hpp"
#include "causeq/base/text.hpp"

namespace causeq::logic {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00a0";

/// The length of the white space character that `text` starts with, or 0.
std::size_t space_size(std::string_view text) {
  if (text.starts_with(kNoBreakSpace)) return kNoBreakSpace.size();
  return !text.empty() && std::string_view(" \t\r\n").find(text[0]) != std::string_view::npos ? 1 : 0;
}

bool starts_with_letter(std::string_view text) {
  if (text.empty() || space_size(text) != 0) return false;
  const auto c = static_cast<unsigned char>(text[0]);
  return c >= 0x80 || c == '_' || c == '\'' || (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

}  // namespace

std::size_t read_bare_action(std::string_view text, std::string& action) {
  action.clear();
  if (!starts_with_letter(text)) return 0;
  std::size_t at = 0;
  std::size_t open = 0;
  while (at < text.size()) {
    const char c = text[at];
    if (const std::size_t space = space_size(text.substr(at)); open > 0 && space != 0) {
      at += space;
      continue;
    }
    if (open > 0 && text.substr(at).starts_with("->")) {
      action += " -> ";
      at += 2;
      continue;
    }
    const std::string_view signs = open > 0 ? "(),-[]{}" : "(!?";
    if (!starts_with_letter(text.substr(at)) && signs.find(c) == std::string_view::npos) break;
    open += c == '(' ? 1 : c == ')' ? -1 : 0;
    action += c;
    if (c == ',') action += ' ';
    ++at;
  }
  return open == 0 ? at : 0;
}

std::size_t Scanner::position() {
  while (const std::size_t space = space_size(text_.substr(at_))) at_ += space;
  return at_;
}

std::string_view Scanner::next_word() {
  std::size_t end = position();
  while (starts_with_letter(text_.substr(end))) ++end;
  return text_.substr(at_, end - at_);
}

bool Scanner::accept(std::string_view token) {
  if (!at(token)) return false;
  if (starts_with_letter(token) && starts_with_letter(text_.substr(at_ + token.size()))) return false;
  at_ += token.size();
  return true;
}

void Scanner::expect(std::string_view token) {
  if (!accept(token)) fail_expecting(fmt::format("`{}`", token));
}

std::string_view Scanner::through(std::string_view closer) {
  const std::string_view rest = text_.substr(position());
  return rest.substr(0, std::min(rest.find(closer), rest.size()) + closer.size());
}

std::string_view Scanner::word(std::string_view what) {
  const std::string_view result = next_word();
  if (result.empty()) fail_expecting(what);
  at_ += result.size();
  return result;
}

std::string_view Scanner::binder() {
  const std::string_view name = next_word();
  const std::size_t start = at_;
  at_ += name.size();
  if (!name.empty() && accept(":")) return name;
  at_ = start;
  return {};
}

std::string Scanner::action() {
  const std::size_t start = position();
  const bool is_quoted = accept("\"");
  mentions_.push_back({is_quoted ? quoted_action() : bare_action(), start, is_quoted});
  return mentions_.back().action;
}

std::string Scanner::bare_action() {
  std::string action;
  const std::size_t size = read_bare_action(text_.substr(at_), action);
  if (size == 0 && !action.empty()) {
    fail(at_, "the arguments of this action lack a `)`; put an unusual label in quotes");
  }
  if (size == 0) fail_expecting("an action");
  at_ += size;
  return action;
}

std::string Scanner::quoted_action() {
  const std::size_t start = at_ - 1;
  std::string action;
  for (; at_ < text_.size(); ++at_) {
    if (text_[at_] == '"') {
      ++at_;
      return action;
    }
    if (text_[at_] == '\\' && at_ + 1 < text_.size()) ++at_;
    action += text_[at_];
  }
  fail(start, "this quote is never closed");
}

Diagnostic diagnostic_in(std::string_view text, std::string_view name, std::size_t position, const std::string& message,
                         std::vector<std::string> notes) {
  const std::string_view before = text.substr(0, position);
  const std::size_t line_start = before.rfind('\n') + 1;  // 0 if there is none
  const std::string_view line = text.substr(line_start, text.find('\n', line_start) - line_start);
  return {.file = std::string(name),
          .line = static_cast<std::uint64_t>(std::ranges::count(before, '\n')) + 1,
          .column = count_characters(to_utf8(std::string(before.substr(line_start)))) + 1,
          .message = to_utf8(message),
          .excerpt = to_utf8(std::string(line)),
          .notes = std::move(notes)};
}

void Scanner::fail(std::size_t position, const std::string& message, std::vector<std::string> notes) const {
  throw InputError(diagnostic_in(text_, name_, position, message, std::move(notes)));
}

void Scanner::fail_expecting(std::string_view what) {
  if (at_end()) fail(at_, fmt::format("expected {}, but the {} ends here", what, name_.substr(1, name_.size() - 2)));
  const std::string_view found = next_word().empty() ? text_.substr(at_, 1) : next_word();
  fail(at_, fmt::format("expected {}, but found `{}`", what, found));
}

}  // namespace causeq::logic
