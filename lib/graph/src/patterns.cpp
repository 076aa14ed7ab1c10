// Which labels a name stands for.
#include <algorithm>

#include "causeq/graph/operations.hpp"

#include "causeq/base/text.hpp"

namespace causeq {
namespace {

/// The parts of `text` between the commas that are outside brackets.
std::vector<std::string_view> split_arguments(std::string_view text) {
  std::vector<std::string_view> parts;
  int depth = 0;
  for (std::size_t begin = 0, i = 0; i <= text.size(); ++i) {
    const char c = i < text.size() ? text[i] : '\0';
    depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
    if (i < text.size() && (c != ',' || depth != 0)) continue;
    parts.push_back(text.substr(begin, i - begin));
    begin = i + 1;
  }
  return parts;
}

/// What follows the address of a send or a receive; otherwise nothing.
std::string_view message_of(std::string_view action) {
  const std::size_t sign = action.find_first_of("!?");
  const bool is_mail = sign != std::string_view::npos && sign > 0 && action[sign - 1] != ' ';
  return is_mail ? action.substr(sign + 1) : std::string_view();
}

}  // namespace

bool is_named(std::string_view action, std::string_view name) {
  constexpr std::string_view kStartsArguments = "( !?";
  const auto starts = [&](std::string_view text) {
    return text.starts_with(name) &&
           (text.size() == name.size() || kStartsArguments.find(text[name.size()]) != std::string_view::npos);
  };
  return starts(action) || (!message_of(action).empty() && starts(message_of(action)));
}

bool matches(std::string_view action, const EventPattern& pattern) {
  if (pattern.arguments.empty()) return is_named(action, pattern.name);
  const auto is_same = [](std::string_view given, std::string_view wanted) {
    return wanted == "_" || without_spaces(given) == without_spaces(wanted);
  };
  const std::string head = pattern.name + '(';
  const std::string_view text = message_of(action).starts_with(head) ? message_of(action) : action;
  return text.starts_with(head) && text.ends_with(')') &&
         std::ranges::equal(split_arguments(text.substr(head.size(), text.size() - head.size() - 1)), pattern.arguments,
                            is_same);
}

std::size_t count_in(const EventPatterns& set, const Labels& labels, LabelId label) {
  return std::ranges::count_if(labels.actions(label), [&](LabelId action) {
    return std::ranges::any_of(set, [&](const EventPattern& pattern) { return matches(labels.text(action), pattern); });
  });
}

EventPattern pattern_of(std::string_view text) {
  const std::size_t open = text.find('(', message_of(text).empty() ? 0 : text.size() - message_of(text).size());
  if (open == std::string_view::npos || !text.ends_with(')')) return {std::string(text)};
  EventPattern pattern{std::string(text.substr(0, open))};
  for (std::string_view argument : split_arguments(text.substr(open + 1, text.size() - open - 2))) {
    argument.remove_prefix(std::min(argument.find_first_not_of(' '), argument.size()));
    pattern.arguments.emplace_back(argument);
  }
  return pattern;
}

}  // namespace causeq
