// Terms laid out for a person, with an activity on each line and a record of where each line comes from.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/syntax/model.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// An empty sequence is `eps`.
struct Term {
  enum class Form : std::uint8_t { kSequence, kMerge, kChoice, kAtom, kOperator };

  Form form = Form::kSequence;
  std::string text;  ///< of an atom; of an operator, all before its operands, such as `sum(b: Bool,`
  std::vector<Term> operands;
  Place place;
  std::string comment;

  [[nodiscard]] bool is_eps() const { return form == Form::kSequence && operands.empty(); }
};

/// Braces around terms move them in, from left to right. An initialiser list would copy each, with all inside it.
struct Terms : std::vector<Term> {
  template <std::same_as<Term>... Each>
  Terms(Each... each) {
    (push_back(std::move(each)), ...);
  }
};

[[nodiscard]] Term atom(std::string text, Place place, std::string comment = {});
[[nodiscard]] Term applied(std::string opening, Place place, Terms operands);
[[nodiscard]] Term sequence(Terms operands);
[[nodiscard]] Term merge(Terms operands);
/// `operands` must not be empty.
[[nodiscard]] Term choice(Terms operands);

/// Arguments or parameters; empty if there are none.
[[nodiscard]] std::string in_parentheses(const std::vector<std::string>& items);

class Listing {
 public:
  explicit Listing(Budget& budget) : budget_(budget) {}

  /// Lines that stand for no more than the element at `place`.
  void add(std::string text, Place place);
  void define(const std::string& name, const Term& body, Place place);

  [[nodiscard]] syntax::Translation finish() const;

 private:
  struct Line {
    std::string text;
    Place place;
    std::string comment;
  };

  void write(const Term& term, std::size_t indent);
  void write_enclosed(std::string_view opening, std::span<const Term> operands, Place place, std::size_t indent);
  void start_line(std::string_view text, Place place, std::size_t indent);

  Budget& budget_;
  std::vector<Line> lines_;
};

}  // namespace causeq::bpel
