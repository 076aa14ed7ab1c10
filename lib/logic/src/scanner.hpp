#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "causeq/logic/text.hpp"

namespace causeq::logic {

/// Reads the words and signs of a formula. Each call first skips white space.
class Scanner {
 public:
  /// Errors call the text `name`.
  explicit Scanner(std::string_view text, std::string_view name = "<formula>") : text_(text), name_(name) {}

  /// Where the next word or sign starts.
  [[nodiscard]] std::size_t position();
  [[nodiscard]] bool at_end() { return position() == text_.size(); }

  /// Reads `token` if it comes next. A token made of letters must be a whole word.
  [[nodiscard]] bool at(std::string_view token) { return text_.substr(position()).starts_with(token); }
  bool accept(std::string_view token);
  void expect(std::string_view token);

  /// The text from here to the end of the first `closer`, or to its own end. It stays unread.
  [[nodiscard]] std::string_view through(std::string_view closer);
  void skip(std::size_t bytes) { at_ += bytes; }
  [[nodiscard]] bool has_read_just(std::string_view text) const {
    return text.data() + text.size() == text_.data() + at_;
  }

  /// `what` is the thing expected, for the message.
  std::string_view word(std::string_view what);
  /// Reads a word and the colon after it, if they come next, and gives the word.
  std::string_view binder();
  /// A quoted action as it is, or a bare one with its spaces put as labels are printed.
  std::string action();
  /// All that `action` has read.
  [[nodiscard]] std::vector<Mention>& mentions() { return mentions_; }

  /// Throws InputError.
  [[noreturn]] void fail(std::size_t position, const std::string& message, std::vector<std::string> notes = {}) const;
  [[noreturn]] void fail_expecting(std::string_view what);

 private:
  [[nodiscard]] std::string_view next_word();
  std::string bare_action();
  std::string quoted_action();

  std::string_view text_;
  std::string_view name_;
  std::size_t at_ = 0;
  std::vector<Mention> mentions_;
};

/// The length of the bare action that `text` starts with, or 0. `action` receives it with its spaces normalised.
std::size_t read_bare_action(std::string_view text, std::string& action);

}  // namespace causeq::logic
