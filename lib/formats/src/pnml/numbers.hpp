// Markings, weights and capacities, as the dialects of PNML write them.
#pragma once

#include <map>
#include <optional>

#include "annotations.hpp"

namespace causeq::pnml {

/// Each function throws InputError for a text that is no whole number, and for tokens of more than one colour.
class Numbers {
 public:
  explicit Numbers(const XmlDocument& document);

  /// The annotation `tag` of `node`, if it says anything. `what` is its name in a message.
  [[nodiscard]] std::optional<std::uint32_t> tokens(Element node, std::string_view tag, std::string_view what);
  [[nodiscard]] std::uint32_t weight(Element arc);
  [[nodiscard]] std::optional<std::uint32_t> capacity(Element place) const;
  [[nodiscard]] std::uint32_t number(std::string_view text, Element where, std::string_view what) const;

 private:
  std::uint32_t of_one_colour(std::string_view list, Element where, std::string_view what);

  const XmlDocument& document_;
  std::map<std::string, std::string, std::less<>> constants_;  ///< TAPAAL's
  std::string colour_;                                         ///< the only one that tokens may have
};

}  // namespace causeq::pnml
