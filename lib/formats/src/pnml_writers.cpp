#include "pnml_writers.hpp"

namespace causeq::pnml {
namespace {

/// The tool that `element` is a note of, in lower case and without a version.
std::string tool_of(Element element) {
  if (!has_tag(element, "toolspecific")) return {};
  const std::string tool = lower_case(annotation(element, "tool"));
  return tool.starts_with("pm4py") ? "pm4py" : tool.substr(0, tool.find_first_of(" -0123456789"));
}

/// TAPAAL writes no note. Its name is in the type of its inhibitor arcs, and its engines have a tag of their own.
bool is_inhibitor_of_tapaal(Element element) {
  return has_tag(element, "inhibitorarc") ||
         (has_tag(element, "arc") && lower_case(annotation(element, "type")) == "tapninhibitor");
}

}  // namespace

std::optional<Inhibition> inhibition_of_writer(const XmlDocument& document, Budget& budget) {
  Pacer pacer(budget);
  const auto has = [&](const auto& is_sign) {
    return !document.root()
                .find_node([&](Element node) {
                  pacer.step();
                  return is_sign(node);
                })
                .empty();
  };
  const bool counts_weights =
      has([](Element node) { return tool_of(node) == "tapaal" || is_inhibitor_of_tapaal(node); });
  const bool ignores_weights = has([](Element node) { return tool_of(node) == "pm4py" || tool_of(node) == "pipe"; });
  if (counts_weights == ignores_weights) return std::nullopt;
  return counts_weights ? Inhibition::kBelowWeight : Inhibition::kEmpty;
}

}  // namespace causeq::pnml
