#include "partners.hpp"

#include <fmt/core.h>

#include "names.hpp"
#include "schema.hpp"

namespace causeq::bpel {
namespace {

pugi::xml_node scope_of(pugi::xml_node declaration) { return declaration.parent().parent(); }

/// Whether a flow or a loop is around both, which are in the order of the document.
bool may_overlap(pugi::xml_node earlier, pugi::xml_node later) {
  for (pugi::xml_node around = later.parent(); around; around = around.parent()) {
    if (around.offset_debug() < earlier.offset_debug() && lists("flow while repeatUntil forEach", bpel_tag(around)))
      return true;
  }
  return false;
}

}  // namespace

void InteractionReader::declare(pugi::xml_node scope) {
  for (const std::string tag : {"partnerLink", "messageExchange"}) {
    for (const pugi::xml_node node : elements(element(scope, tag + "s", budget_), tag, budget_)) {
      budget_.poll();
      declared_.try_emplace({scope, tag, value_of(node, "name")}, node);
    }
  }
}

pugi::xml_node InteractionReader::declaration(pugi::xml_node node, const std::string& tag,
                                              const std::string& name) const {
  for (pugi::xml_node around = node.parent(); around; around = around.parent()) {
    if (const auto found = declared_.find({around, tag, name}); found != declared_.end()) return found->second;
  }
  return {};
}

void InteractionReader::read_partner_link(pugi::xml_node node, Interaction& interaction) {
  const std::string& name = interaction.partner_link;
  const pugi::xml_node link = declaration(node, "partnerLink", name);
  const pugi::xml_node first = partner_links_.try_emplace(name, link).first->second;
  if (first != link || declaration(scope_of(link), "partnerLink", name)) {
    const bool is_local = link && scope_of(link) != document_.root();
    document_.fail(is_local ? link : first,
                   fmt::format("two partner links are called `{}`, so their events would have the same names; rename "
                               "one",
                               name));
  }
  const std::string type = value_of(link, "partnerLinkType");
  if (link) interaction.identity.link_type = fmt::format("{{{}}}{}", namespace_of(type, link), local_name(type));
  interaction.identity.is_link_local = link && scope_of(link) != document_.root();
}

/// An event does not say which request a reply belongs to. Nothing is lost by that if the message exchanges of an
/// operation never overlap: each starts with a request, after the last use of the one before.
void InteractionReader::check_exchange(std::string_view direction, pugi::xml_node node) {
  const std::string name = value_of(node, "messageExchange");
  const std::pair operation(value_of(node, "partnerLink"), value_of(node, "operation"));
  const Exchange exchange(name, declaration(node, "messageExchange", name));
  Turns& turns = exchanges_[operation];
  bool is_in_turn = true;
  if (turns.last && exchange != turns.current) {
    is_in_turn = direction == "receive" && !turns.over.contains(exchange);
    turns.over.insert(turns.current);
    turns.last_of_previous = turns.last;
  }
  if (!is_in_turn || (turns.last_of_previous && may_overlap(turns.last_of_previous, node))) {
    document_.fail(
        node,
        fmt::format(
            "the operation `{}` of `{}` may be in more than one `messageExchange` at a time, which is not translated",
            operation.second, operation.first));
  }
  turns.current = exchange;
  turns.last = node;
}

Interaction InteractionReader::read(std::string_view direction, pugi::xml_node node) {
  std::vector<std::string> parts{value_of(node, "partnerLink"), value_of(node, "operation")};
  const std::string fault = value_of(node, "faultName");
  if (!fault.empty()) parts.emplace_back(local_name(fault));
  Interaction interaction{parts.front(), event_label(fault.empty() ? direction : "fault", parts)};
  read_partner_link(node, interaction);
  if (direction == "receive" || direction == "reply") check_exchange(direction, node);
  if (fault.empty()) return interaction;
  std::string& space = interaction.identity.fault_namespace = namespace_of(fault, node);
  // An excerpt may declare no prefixes.
  if (space.empty()) space = fault.substr(0, fault.size() - parts.back().size());
  if (fault_namespaces_.try_emplace(interaction.label, space).first->second != space) {
    document_.fail(node, fmt::format("two faults from different namespaces are called `{}`, so their events would have "
                                     "the same name",
                                     parts.back()));
  }
  return interaction;
}

}  // namespace causeq::bpel
