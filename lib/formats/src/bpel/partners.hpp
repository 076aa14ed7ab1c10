// An event is named after its partner link and its operation. This refuses a process in which two different messages
// would get the same name.
#pragma once

#include <map>
#include <set>
#include <string>

#include "../xml.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// Makes the interactions of one process. Throws InputError if two that differ would get one label.
class InteractionReader {
 public:
  InteractionReader(const XmlDocument& document, Budget& budget) : document_(document), budget_(budget) {}

  /// Notes the partner links and message exchanges of a `process` or a `scope`, before anything inside it is read.
  void declare(pugi::xml_node scope);

  [[nodiscard]] Interaction read(std::string_view direction, pugi::xml_node node);

 private:
  /// Its name and its declaration.
  using Exchange = std::pair<std::string, pugi::xml_node>;

  /// The exchanges of one operation, so far.
  struct Turns {
    Exchange current;
    std::set<Exchange> over;
    pugi::xml_node last;
    pugi::xml_node last_of_previous;
  };

  /// The declaration of that `tag` and `name` in the nearest scope around `node`, or a null node.
  [[nodiscard]] pugi::xml_node declaration(pugi::xml_node node, const std::string& tag, const std::string& name) const;
  void read_partner_link(pugi::xml_node node, Interaction& interaction);
  void check_exchange(std::string_view direction, pugi::xml_node node);

  const XmlDocument& document_;
  Budget& budget_;
  std::map<std::tuple<pugi::xml_node, std::string, std::string>, pugi::xml_node> declared_;  ///< by scope, tag and name
  // What each name has stood for so far.
  std::map<std::string, pugi::xml_node> partner_links_;
  std::map<std::string, std::string> fault_namespaces_;
  std::map<std::pair<std::string, std::string>, Turns> exchanges_;  ///< by partner link and operation
};

}  // namespace causeq::bpel
