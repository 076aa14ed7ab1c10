#include "structure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

#include "refusals.hpp"

namespace causeq::pnml {
namespace {

/// The elements of a net and of its pages, which may be nested deeper than the stack.
std::vector<Element> contents_of(Element net, Budget& budget) {
  std::vector<Element> contents;
  for (std::vector<Element> next{net.first_child()}; !next.empty();) {
    budget.poll();
    const Element element = std::exchange(next.back(), next.back().next_sibling());
    if (!element) {
      next.pop_back();
    } else if (has_tag(element, "page")) {
      next.push_back(element.first_child());
    } else {
      contents.push_back(element);
    }
  }
  return contents;
}

class Flattener {
 public:
  Flattener(const XmlDocument& document, bool with_final_markings, Budget& budget)
      : document_(document), with_final_markings_(with_final_markings), budget_(budget) {}

  Structure flatten() && {
    find_nets();
    for (const Element net : result_.nets) scopes_.push_back({net});
    for (; !scopes_.empty(); scopes_.pop_front()) read(scopes_.front());
    return std::move(result_);
  }

 private:
  enum class Kind : std::uint8_t { kPlace, kTransition };

  struct Scope;

  struct Node {
    Kind kind;
    Element element;
    std::optional<std::uint32_t> number;  ///< a reference has none until it is resolved
    Scope* subprocess = nullptr;          ///< that stands in for this transition
  };

  /// A `<net>`, which has ids of its own.
  struct Scope {
    Element net;
    /// Of a subprocess: the places next to its transition, until it has drawn them again.
    std::map<std::string_view, Node> border;
  };

  /// TAPAAL saves each component as a net that is active or not. They have the shared nodes in common, by name.
  void find_nets() {
    const Element root = document_.root();
    if (has_tag(root, "net")) return result_.nets.push_back(root);
    if (!has_tag(root, "pnml")) document_.fail(root, fmt::format("expected `<pnml>`, not `<{}>`", root.name()));
    const Element first = child_of(root, "net");
    for (const Element element : root) {
      budget_.poll();
      const std::string tag = tag_of(element);
      if (tag == "shared-place" || tag == "shared-transition") {
        const Kind kind = tag == "shared-place" ? Kind::kPlace : Kind::kTransition;
        shared_.try_emplace({kind, name_of(element)}, Node{kind, element});
      }
      if (tag != "net") continue;
      if (element != first && !(first.attribute("active") && element.attribute("active"))) {
        document_.fail(element, "the file holds more than one net; save each to its own file");
      }
      if (element.attribute("active").as_bool(true)) result_.nets.push_back(element);
    }
    if (result_.nets.empty())
      document_.fail(root, first ? "no net of the file is active" : "the file holds no `<net>`");
  }

  void read(Scope& scope) {
    const std::vector<Element> contents = contents_of(scope.net, budget_);
    nodes_ = {scope.border.begin(), scope.border.end()};
    subprocesses_.clear();
    for (const Element element : contents) {
      if (has_tag(element, "net")) note_subprocess(element);
    }
    for (const Element element : contents) read_node(element, scope);
    if (!scope.border.empty()) {
      document_.fail(scope.net, fmt::format("this subprocess lacks the place `{}`, which is next to its transition",
                                            scope.border.begin()->first));
    }
    for (const auto& [id, subprocess] : subprocesses_) {
      if (!nodes_.contains(id) || nodes_.at(id).subprocess == nullptr) refuse_inner_net(subprocess->net);
    }
    for (const Element element : contents) {
      budget_.poll();
      const std::string tag = tag_of(element);
      if (tag.ends_with("arc")) {
        read_arc(element);
      } else if (element.attribute("source") && element.attribute("target")) {
        refuse(document_, element, fmt::format("connections by `<{}>`", element.name()));
      }
      if (tag == "finalmarkings" && with_final_markings_) read_final_markings(element);
    }
    if (scope.net == result_.nets.front() && with_final_markings_)
      read_final_markings(child_of(scope.net.parent(), "finalmarkings"));
  }

  [[noreturn]] void refuse_inner_net(Element net) const {
    document_.fail(net, "a net inside a net must be a subprocess: the only one on a page with the id of a transition");
  }

  /// Notes that `net` is the subprocess of a transition. An empty subprocess leaves its transition as it is.
  void note_subprocess(Element net) {
    if (!has_tag(net.parent(), "page")) refuse_inner_net(net);
    if (std::ranges::none_of(contents_of(net, budget_), [](Element node) { return has_tag(node, "transition"); }))
      return;
    if (!subprocesses_.emplace(net.parent().attribute("id").value(), &scopes_.emplace_back(Scope{net})).second) {
      refuse_inner_net(net);
    }
  }

  void read_node(Element element, Scope& scope) {
    budget_.poll();
    const std::string tag = tag_of(element);
    if (tag == "instance") document_.fail(element, "instances of modules are not supported");
    const bool is_reference = tag == "referenceplace" || tag == "referencetransition";
    if (!is_reference && tag != "place" && tag != "transition") return;
    const std::string_view id = element.attribute("id").value();
    if (id.empty()) document_.fail(element, fmt::format("this `<{}>` has no `id`", element.name()));
    if (tag == "place" && with_final_markings_) require_one_value(document_, element, "finalmarking", "marking");
    if (tag == "place" && scope.border.erase(id) != 0) return;

    Node node{tag.ends_with("place") ? Kind::kPlace : Kind::kTransition, element};
    if (tag == "transition" && subprocesses_.contains(id)) {
      node.subprocess = subprocesses_.at(id);
    } else if (!is_reference) {
      const auto shared = shared_.empty() ? shared_.end() : shared_.find({node.kind, name_of(element)});
      node.number = numbered(shared == shared_.end() ? node : shared->second);
    }
    if (!nodes_.try_emplace(id, node).second) document_.fail(element, fmt::format("the id `{}` is used twice", id));
  }

  std::uint32_t numbered(Node& node) {
    std::vector<Element>& elements = node.kind == Kind::kPlace ? result_.places : result_.transitions;
    if (!node.number) {
      node.number = elements.size();
      elements.push_back(node.element);
    }
    return *node.number;
  }

  /// TAPAAL's engines write a transport arc as one element, from a place through a transition to a place.
  void read_arc(Element arc) {
    if (!arc.attribute("transition")) return add_arc(arc, "source", "target");
    add_arc(arc, "source", "transition");
    add_arc(arc, "transition", "target");
  }

  void add_arc(Element arc, const char* from, const char* to) {
    const Node source = resolve(arc, from);
    const Node target = resolve(arc, to);
    const bool is_input = source.kind == Kind::kPlace;
    if (source.kind == target.kind) {
      document_.fail(arc, fmt::format("this arc joins two {}", is_input ? "places" : "transitions"));
    }
    const Node& place = is_input ? source : target;
    const Node& transition = is_input ? target : source;
    if (transition.subprocess == nullptr) {
      return result_.arcs.push_back({arc, place.number.value(), transition.number.value(), is_input});
    }
    transition.subprocess->border.emplace(arc.attribute(is_input ? from : to).value(), place);
    result_.subprocess_arcs.push_back(arc);
  }

  void read_final_markings(Element markings) {
    for (const Element marking : markings) {
      if (!has_tag(marking, "marking")) continue;
      std::vector<Structure::Mention>& mentions = result_.final_markings.emplace_back();
      for (const Element mention : marking) {
        if (may_stand_anywhere(mention)) continue;
        if (!has_tag(mention, "place")) {
          document_.fail(mention, fmt::format("expected `<place>` in a final marking, not `<{}>`", mention.name()));
        }
        require_one_value(document_, mention, "marking");
        const Node place = resolve(mention, "idref");
        if (place.kind != Kind::kPlace) document_.fail(mention, "a final marking cannot name a transition");
        mentions.push_back({mention, place.number.value()});
      }
    }
  }

  Node& named_by(Element element, const char* attribute) {
    budget_.poll();
    const std::string_view id = element.attribute(attribute).value();
    const auto found = nodes_.find(id);
    if (found == nodes_.end()) {
      document_.fail(element, fmt::format("the `{}` is `{}`, but no place or transition has that id", attribute, id));
    }
    return found->second;
  }

  /// The place or transition that an attribute names, through any chain of references.
  Node resolve(Element element, const char* attribute) {
    std::vector<Node*> chain{&named_by(element, attribute)};
    while (!chain.back()->number && chain.back()->subprocess == nullptr) {
      const Node& reference = *chain.back();
      if (chain.size() > nodes_.size()) document_.fail(reference.element, "these references go round in a circle");
      chain.push_back(&named_by(reference.element, "ref"));
      if (chain.back()->kind != reference.kind) {
        document_.fail(reference.element, "a reference to a place cannot name a transition, nor the other way round");
      }
    }
    for (Node* const node : chain) *node = *chain.back();
    return *chain.back();
  }

  const XmlDocument& document_;
  bool with_final_markings_;
  Budget& budget_;
  Structure result_;
  std::deque<Scope> scopes_;  ///< the first is being read
  std::map<std::pair<Kind, std::string>, Node> shared_;
  // Of that scope, by id.
  std::unordered_map<std::string_view, Node> nodes_;
  std::map<std::string_view, Scope*> subprocesses_;
};

}  // namespace

Structure structure_of(const XmlDocument& document, bool with_final_markings, Budget& budget) {
  return Flattener(document, with_final_markings, budget).flatten();
}

}  // namespace causeq::pnml
