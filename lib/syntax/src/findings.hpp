// The errors, or the warnings, of one run.
#pragma once

#include <string>
#include <vector>

#include "causeq/syntax/model.hpp"

namespace causeq::syntax {

using Notes = std::vector<std::string>;

/// Keeps the first few, since later ones tend to follow from them.
class Findings {
 public:
  explicit Findings(const Model& model) : model_(model), pacer_(model.budget) {}

  void add(Position position, std::string message, Notes notes = {});

  /// Counts steps of the pass that looks for them, and now and then polls the model's budget.
  void pace(std::size_t steps = 1) { pacer_.step(steps); }

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] bool empty() const { return found_.empty(); }
  /// Whether further findings would be dropped.
  [[nodiscard]] bool full() const { return found_.size() >= kMost; }

  /// In the order of the text.
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

  /// Throws InputError if there are any.
  void raise() const;

 private:
  static constexpr std::size_t kMost = 20;

  const Model& model_;
  Pacer pacer_;
  std::vector<std::pair<Position, Diagnostic>> found_;
};

/// Such as `P -> Q -> P` for the `link` " -> ". A long cycle is cut short.
[[nodiscard]] std::string show_cycle(const std::vector<std::string>& names, std::string_view link);

}  // namespace causeq::syntax
