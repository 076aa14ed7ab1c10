#include "aut_syntax.hpp"

#include <fmt/core.h>

#include <cctype>
#include <charconv>
#include <vector>

#include "causeq/base/text.hpp"
#include "causeq/formats/aut.hpp"
#include "plain_text.hpp"

namespace causeq {
namespace {

constexpr std::string_view kProbabilistic = "this is a probabilistic `.aut` file, and probabilities are not supported";

/// Reads one line from left to right, and skips white space before each token.
class Cursor {
 public:
  Cursor(std::string_view line, std::uint64_t supported)
      : line_(with_plain_spaces(to_utf8(std::string(line)))), supported_(supported) {
    line_.resize(line_.find_last_not_of(kWhiteSpace) + 1);
    skip_to(0);
  }

  [[nodiscard]] bool at_end() const { return rest().empty(); }
  [[nodiscard]] std::string_view rest() const { return std::string_view(line_).substr(position_); }
  [[nodiscard]] std::size_t position() const { return position_; }

  void skip_to(std::size_t position) {
    position_ = std::min(line_.size(), line_.find_first_not_of(kWhiteSpace, position));
  }

  void expect(std::string_view token, std::string_view where) {
    if (!rest().starts_with(token)) fail(fmt::format("expected `{}` {}", token, where));
    skip_to(position_ + token.size());
  }

  void expect_end() {
    if (!at_end()) fail("expected the end of the line");
  }

  std::uint64_t number(std::string_view what) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(line_.data() + position_, line_.data() + line_.size(), value);
    if (error == std::errc::result_out_of_range) fail(fmt::format("{} does not fit in 64 bits", what));
    if (error != std::errc{}) fail(fmt::format("expected {}", what));
    skip_to(end - line_.data());
    return value;
  }

  /// A distribution, such as `0 1/2 1`, may stand where a state does.
  void refuse_distribution() const {
    const std::string_view field = rest().substr(0, rest().find_first_not_of("0123456789/ \t"));
    if (field.find('/') != std::string_view::npos) fail(std::string(kProbabilistic));
  }

  std::uint64_t state(std::string_view what, std::uint64_t limit) {
    refuse_distribution();
    const std::size_t start = position_;
    const std::uint64_t value = number(what);
    if (value >= supported_) fail_at(start, fmt::format("state numbers above {} are not supported", supported_ - 1));
    if (value >= limit) {
      fail_at(start, fmt::format("state {} is out of range: the header declares {} states", value, limit),
              {"states count from 0; to read the file as it is, pass `--ignore-header`"});
    }
    return value;
  }

  [[noreturn]] void fail(std::string message) const { fail_at(position_, std::move(message)); }

  [[noreturn]] void fail_at(std::size_t position, std::string message, std::vector<std::string> notes = {}) const {
    if (line_.find('\0') != std::string::npos) throw InputError("the file holds zero bytes, so it is not plain text");
    throw InputError(Diagnostic{.column = count_characters(std::string_view(line_).substr(0, position)) + 1,
                                .message = std::move(message),
                                .excerpt = line_,
                                .notes = std::move(notes)});
  }

 private:
  std::string line_;
  std::uint64_t supported_;
  std::size_t position_ = 0;
};

bool is_in_a_word(char character) {
  const auto byte = static_cast<unsigned char>(character);
  return byte >= 128 || std::isalnum(byte) != 0 || character == '_' || character == '\'';
}

/// Where the quotation that opens at `start` closes. A backslash protects the next character.
std::size_t closing_quote(std::string_view text, std::size_t start) {
  for (std::size_t i = start + 1; i < text.size(); i += text[i] == '\\' ? 2 : 1) {
    if (text[i] == text[start]) return i;
  }
  return std::string_view::npos;
}

}  // namespace

std::vector<std::string_view> split_step(std::string_view text) {
  std::vector<std::string_view> actions;
  std::size_t depth = 0;
  std::size_t start = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // After a word, a single quote is a prime or an apostrophe, as in the step `a'|b'`.
    if (text[i] == '"' || (text[i] == '\'' && (i == 0 || !is_in_a_word(text[i - 1])))) {
      i = closing_quote(text, i);
      if (i == std::string_view::npos) return {text};
    }
    if (text[i] == '(') ++depth;
    if (text[i] == ')' && depth != 0) --depth;
    if (text[i] == '|' && depth == 0) {
      actions.push_back(trimmed(text.substr(start, i - start)));
      start = i + 1;
    }
  }
  actions.push_back(trimmed(text.substr(start)));
  const bool is_step = actions.size() > 1 && depth == 0 && std::ranges::none_of(actions, &std::string_view::empty);
  return is_step ? actions : std::vector{text};
}

std::string as_one_action(std::string_view text) {
  if (split_step(text).size() == 1) return std::string(text);
  std::string quoted = "'";
  for (const char character : text) {
    if (character == '\'' || character == '\\') quoted += '\\';
    quoted += character;
  }
  return quoted + '\'';
}

std::string transition_label(std::string_view name) {
  if (name == "Terminate") return "Terminate()";
  std::string label;
  bool opens = false;
  for (const char character : name) {
    if (character == '"') {
      opens = !opens;
      label += opens ? "“" : "”";
    } else {
      label += character;
    }
  }
  return as_one_action(label);
}

std::optional<AutHeader> parse_aut_header(std::string_view line, bool ignore_counts, std::uint64_t supported) {
  Cursor cursor(line, supported);
  if (cursor.at_end()) return std::nullopt;
  cursor.expect("des", "here: an `.aut` file starts with `des (START, TRANSITIONS, STATES)`");
  cursor.expect("(", "after `des`");
  const std::size_t start = cursor.position();
  AutHeader header{.initial = cursor.state("the number of the initial state", UINT64_MAX)};
  cursor.expect(",", "after the initial state");
  header.transitions = cursor.number("the number of transitions");
  cursor.expect(",", "after the number of transitions");
  header.state_limit = cursor.number("the number of states");
  cursor.expect(")", "after the number of states");
  cursor.expect_end();
  if (ignore_counts) header.state_limit = UINT64_MAX;
  cursor.skip_to(start);
  cursor.state("the number of the initial state", header.state_limit);
  return header;
}

std::optional<AutTransition> parse_aut_transition(std::string_view line, std::uint64_t state_limit,
                                                  std::uint64_t supported) {
  Cursor cursor(line, supported);
  if (cursor.at_end()) return std::nullopt;
  cursor.expect("(", "to start a transition, as in `(0, \"a\", 1)`");
  AutTransition transition{.source = cursor.state("the number of the source state", state_limit)};
  cursor.expect(",", "after the source state");

  // Tools do not escape what is inside a label, so it runs to the last comma of the line.
  const std::size_t length = cursor.rest().rfind(',');
  if (length == std::string_view::npos) cursor.fail("expected a label, a comma and the target state");
  std::string& label = transition.label = trimmed(cursor.rest().substr(0, length));
  if (starts_with_curly_quote(label)) label = with_straight_quotes(label);
  if (label.empty() || label == "\"\"") cursor.fail("the label is empty");
  if (label.front() == '"' && (label.size() == 1 || label.back() != '"')) {
    cursor.fail("expected a closing quote, a comma and the target state after this label");
  }
  if (label.find_first_of(std::string_view("\0\r", 2)) != std::string::npos) cursor.fail("a label has a line break");
  cursor.skip_to(cursor.position() + length + 1);

  transition.target = cursor.state("the number of the target state", state_limit);
  cursor.expect(")", "after the target state");
  cursor.expect_end();
  return transition;
}

LabelId interpret_aut_label(std::string_view written, Labels& labels) {
  const bool quoted = written.front() == '"';
  std::vector<LabelId> actions;
  for (const std::string_view action : split_step(quoted ? written.substr(1, written.size() - 2) : written)) {
    actions.push_back(!quoted && action == "i" ? kTau : labels.action(action));
  }
  return labels.step(actions);
}

}  // namespace causeq
