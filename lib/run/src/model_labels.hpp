// Which texts are labels of a model, going by its declarations alone.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "causeq/syntax/model.hpp"

namespace causeq {

class ModelLabels {
 public:
  ModelLabels(const syntax::Model& model, Budget& budget);

  /// Why no event of the model can have this label, as a Diagnostic without a place. Nothing if one can.
  [[nodiscard]] std::optional<Diagnostic> fault_of(std::string_view label) const;

  /// The action or the message of a label that has no fault. `kNo` for `tau` and `Terminate`.
  [[nodiscard]] syntax::ActionId action_of(std::string_view label) const;

 private:
  [[nodiscard]] std::optional<Diagnostic> fault_of_arguments(const EventPattern& written,
                                                             std::span<const syntax::Type> parameters) const;
  [[nodiscard]] bool is_value(std::string_view text, const syntax::Type& type) const;
  [[nodiscard]] bool is_collection(std::string_view text, const syntax::Type& type) const;

  const syntax::Model& model_;
  std::unordered_map<std::string_view, syntax::ActionId> actions_;
};

}  // namespace causeq
