// The Boolean part of XPath, which is all that a join condition needs.
#pragma once

#include <cctype>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/base/ids.hpp"

namespace causeq::bpel {

inline constexpr std::string_view kBlanks = " \t\r\n";

/// As in XPath, `$a-b` is one name.
[[nodiscard]] inline bool is_in_name(unsigned char c) {
  return std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.' || c >= 0x80;
}

enum class LinkId : std::uint32_t {};

/// What is known of a condition, or of the status of a link, without data.
enum class Truth : std::uint8_t { kFalse, kTrue, kUnknown };

struct Condition {
  enum class Op : std::uint8_t { kFalse, kTrue, kLink, kNot, kAnd, kOr, kEqual };

  Op op = Op::kTrue;
  std::vector<Condition> operands;
  LinkId link = kNo<LinkId>;

  [[nodiscard]] Truth truth() const {
    return op == Op::kTrue ? Truth::kTrue : op == Op::kFalse ? Truth::kFalse : Truth::kUnknown;
  }
  [[nodiscard]] bool reads(LinkId wanted) const;
};

/// `link_named` gives the link that a variable stands for, or `kNo`. Throws InputError, without a place.
[[nodiscard]] Condition parse_condition(std::string_view text, FunctionRef<LinkId(std::string_view)> link_named);

/// `condition` with each known status filled in, and its constants folded.
[[nodiscard]] Condition simplified(const Condition& condition, FunctionRef<Truth(LinkId)> status);

/// Unknown for any text but a Boolean constant such as `true()`.
[[nodiscard]] Truth truth_of(std::string_view text);

/// The value of a text that is only a whole number, with or without quotes.
[[nodiscard]] std::optional<std::uint32_t> number_of(std::string_view text);

/// `condition` as an expression of the modelling language.
[[nodiscard]] std::string expression_of(const Condition& condition, FunctionRef<std::string(LinkId)> variable);

}  // namespace causeq::bpel
