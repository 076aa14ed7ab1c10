#include "near_misses.hpp"

#include <algorithm>
#include <cctype>

#include "causeq/base/spelling.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {
namespace {

/// `text` in lower case, with a single space for each stretch of punctuation. `BAD !1` and `bad(1)` are both `bad 1`.
/// A receive is not its send, so `?` stays, and so does the sign of a number.
std::string words_of(std::string_view text) {
  constexpr std::string_view kPunctuation = " \t()[]<>,.:/!_\"'";
  std::string words;
  bool has_gap = false;
  while (!text.empty()) {
    const bool is_curly_quote = text.starts_with("“") || text.starts_with("”");
    const bool is_hyphen = text.size() > 1 && text[0] == '-' && (text[1] < '0' || text[1] > '9');
    if (is_curly_quote || is_hyphen || kPunctuation.find(text.front()) != std::string_view::npos) {
      has_gap = !words.empty();
    } else {
      if (std::exchange(has_gap, false)) words += ' ';
      words += static_cast<char>(std::tolower(static_cast<unsigned char>(text.front())));
    }
    text.remove_prefix(is_curly_quote ? std::string_view("“").size() : 1);
  }
  return words;
}

/// What tells the members of a family of names apart, and is therefore no slip.
std::string numbers_in(std::string words) {
  std::erase_if(words, [](char sign) { return (sign < '0' || sign > '9') && sign != '?'; });
  return words;
}

}  // namespace

NearMisses::NearMisses(std::vector<std::string_view> actions, const Alphabet& alphabet, Budget& budget)
    : budget_(budget), actions_(std::move(actions)) {
  for (const auto* const unseen : {&alphabet.hidden, &alphabet.silent})
    actions_.insert(actions_.end(), unseen->begin(), unseen->end());
  Pacer pacer(budget);
  for (const std::string_view action : actions_) {
    pacer.step();
    if (action == "tau" || action == "Terminate") continue;  // a table of labels has these, used or not
    by_words_.try_emplace(words_of(action), action);
    const EventPattern pattern = pattern_of(action);
    const std::string_view whole = pattern.name;
    const std::string_view message = whole.substr(whole.find_first_of("!?") + 1);
    // Other tools write arguments as in `pay+complete`, `pay.1` or `pay[1]`.
    if (const std::string head = words_of(whole.substr(0, whole.find_first_of("+.:[<"))); !head.empty())
      by_name_[numbers_in(head)].try_emplace(head, action);
    // Each of these names it, as `Box!Job`, `Box` and `Job` do `Box!Job(1)`.
    for (const std::string_view name : {whole, whole.substr(0, whole.find_first_of("( !?")), message}) {
      if (name.empty() || !is_named(action, name)) continue;
      const std::string words = words_of(name);
      by_name_[numbers_in(words)].try_emplace(words, action);
      if (name == whole || name == message) forms_.emplace(name, pattern.arguments.size());
    }
  }
}

std::optional<std::string_view> NearMisses::in_other_form(const logic::Mention& mention) const {
  if (const auto same = by_words_.find(words_of(mention.action)); same != by_words_.end()) return same->second;
  const EventPattern pattern = pattern_of(mention.action);
  if (forms_.contains({pattern.name, pattern.arguments.size()})) {
    // Other arguments are no slip. But in quotes `_` is no wildcard.
    if (std::ranges::count(pattern.arguments, "_") == 0) return std::nullopt;
    if (!mention.is_quoted) return with_like_arguments(pattern);
  }
  const std::string words = words_of(pattern.name);
  const auto family = by_name_.find(numbers_in(words));
  if (family == by_name_.end() || !family->second.contains(words)) return std::nullopt;
  return family->second.at(words);
}

std::optional<std::string_view> NearMisses::with_like_arguments(const EventPattern& pattern) const {
  const auto is_like = [](const std::string& wanted, const std::string& argument) {
    return wanted == "_" || words_of(wanted) == words_of(argument);
  };
  Pacer pacer(budget_);
  for (const std::string_view action : actions_) {
    pacer.step();
    const EventPattern label = pattern_of(action);
    if (label.name == pattern.name && std::ranges::equal(pattern.arguments, label.arguments, is_like)) return action;
  }
  return std::nullopt;
}

std::optional<std::string_view> NearMisses::in_other_spelling(const logic::Mention& mention) const {
  const std::string words = words_of(pattern_of(mention.action).name);
  const auto family = by_name_.find(numbers_in(words));
  if (family == by_name_.end() || family->second.contains(words)) return std::nullopt;
  std::vector<std::string> near;
  Pacer pacer(budget_);
  for (const auto& [name, label] : family->second) {
    pacer.step();
    if (closest_name(words, {&name, 1})) near.push_back(name);
  }
  const std::optional<std::string> closest = closest_name(words, near);
  return closest ? std::optional(family->second.at(*closest)) : std::nullopt;
}

}  // namespace causeq
