#include "schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "../plain_text.hpp"
#include "causeq/base/text.hpp"

namespace causeq::bpel {
namespace {

constexpr unsigned kDeepestElement = 100;
constexpr std::size_t kMostRefusals = 20;

/// The last is the namespace of the standard's drafts, which many files in the final syntax still use.
constexpr std::string_view kNamespaces =
    "http://docs.oasis-open.org/wsbpel/2.0/process/executable http://docs.oasis-open.org/wsbpel/2.0/process/abstract "
    "http://schemas.xmlsoap.org/ws/2004/03/business-process/";
constexpr std::string_view kOldNamespaces =
    "http://schemas.xmlsoap.org/ws/2002/07/business-process/ http://schemas.xmlsoap.org/ws/2003/03/business-process/";

constexpr std::string_view kActivities =
    "receive reply invoke assign wait empty exit sequence flow if pick while repeatUntil forEach scope";
constexpr std::string_view kUntranslated =
    "faultHandlers eventHandlers compensationHandler terminationHandler catch catchAll throw rethrow compensate "
    "compensateScope validate extensionActivity extensionAssignOperation opaqueActivity branches";
/// Attributes of engines that change what runs. They count under any prefix, whereas other extensions' are skipped.
constexpr std::string_view kEngineAttributes = "atomic route skipCondition";
constexpr std::string_view kEventAttributes = "partnerLink operation faultName";
constexpr std::string_view kYesOrNo = "suppressJoinFailure parallel isolated mustUnderstand";

/// As in a document type, `?` makes an item optional, and `*` and `+` repeat it. `activity` stands for any one.
/// A child that has no rule of its own is about data, and is not looked into.
struct Rule {
  std::string_view tag;
  std::string_view attributes;
  std::string_view children;
};

constexpr std::string_view kAnyAttributes = "name?";
constexpr std::string_view kAnyChildren = "documentation*";
constexpr std::string_view kActivityAttributes = "suppressJoinFailure?";
constexpr std::string_view kActivityChildren = "targets? sources?";

constexpr auto kRules = std::to_array<Rule>({
    {"process",
     "targetNamespace? queryLanguage? expressionLanguage? suppressJoinFailure? exitOnStandardFault? "
     "abstractProcessProfile?",
     "extensions? import* partnerLinks? messageExchanges? variables? correlationSets? activity"},
    {"extensions", "", "extension*"},
    {"extension", "namespace mustUnderstand", ""},
    {"receive", "partnerLink operation portType? variable? createInstance? messageExchange?",
     "correlations? fromParts?"},
    {"reply", "partnerLink operation portType? variable? faultName? messageExchange?", "correlations? toParts?"},
    {"invoke", "partnerLink operation portType? inputVariable? outputVariable?", "correlations? toParts? fromParts?"},
    {"assign", "validate?", "copy*"},
    {"wait", "", "for? until?"},
    {"empty", "", ""},
    {"exit", "", ""},
    {"sequence", "", "activity+"},
    {"flow", "", "links? activity+"},
    {"links", "", "link*"},
    {"link", "name", ""},
    {"targets", "", "joinCondition? target+"},
    {"target", "linkName", ""},
    {"sources", "", "source*"},
    {"source", "linkName", "transitionCondition?"},
    {"if", "", "condition activity elseif* else?"},
    {"elseif", "", "condition activity"},
    {"else", "", "activity"},
    {"pick", "createInstance?", "onMessage+ onAlarm*"},
    {"onMessage", "partnerLink operation portType? variable? messageExchange?", "correlations? fromParts? activity"},
    {"onAlarm", "", "for? until? activity"},
    {"while", "", "condition activity"},
    {"repeatUntil", "", "condition activity"},
    {"forEach", "counterName? parallel", "startCounterValue finalCounterValue completionCondition? activity"},
    {"completionCondition", "", ""},
    {"scope", "isolated? exitOnStandardFault?", "partnerLinks? messageExchanges? variables? correlationSets? activity"},
});

std::vector<std::string_view> words_of(std::string_view list) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; at < list.size(); at += words.back().size() + 1) {
    words.push_back(list.substr(at, list.find(' ', at) - at));
  }
  return words;
}

/// How often each item of some lists may and does occur.
class Tally {
 public:
  Tally(std::initializer_list<std::string_view> lists) {
    for (const std::string_view list : lists) {
      for (const std::string_view word : words_of(list)) {
        items_[word.substr(0, word.find_first_of("?*+"))] = {!word.ends_with('?') && !word.ends_with('*'),
                                                             word.ends_with('*') || word.ends_with('+')};
      }
    }
  }

  [[nodiscard]] bool allows(std::string_view name) const { return items_.contains(name); }

  /// Returns false if that is one too many.
  bool count(std::string_view name) {
    Item& item = items_.at(name);
    return !std::exchange(item.seen, true) || item.repeats;
  }

  [[nodiscard]] std::vector<std::string_view> missing() const {
    std::vector<std::string_view> names;
    for (const auto& [name, item] : items_) {
      if (item.required && !item.seen) names.push_back(name);
    }
    return names;
  }

 private:
  struct Item {
    bool required = false;
    bool repeats = false;
    bool seen = false;
  };
  std::map<std::string_view, Item> items_;
};

std::string namespace_of_element(pugi::xml_node node) { return namespace_of(node.name(), node); }

class SchemaChecker {
 public:
  SchemaChecker(const XmlDocument& document, Budget& budget) : document_(document), budget_(budget) {}

  void check() && {
    const pugi::xml_node root = document_.root();
    if (lists(kOldNamespaces, namespace_of_element(root))) {
      document_.fail(root, "BPEL4WS 1.x is not translated, only WS-BPEL 2.0");
    }
    if (bpel_tag(root) != "process") {
      document_.fail(root, fmt::format("this `<{}>` is not a `<process>` of WS-BPEL 2.0", root.name()));
    }
    check_element(root, 1);
    if (!refusals_.empty()) throw InputError(std::move(refusals_));
  }

 private:
  void refuse(pugi::xml_node node, const std::string& message) {
    refusals_.push_back(document_.at(node, message));
    if (refusals_.size() == kMostRefusals) throw InputError(std::move(refusals_));
  }

  /// An entity of a document type could stand for a name, or for activities.
  void refuse_entities(pugi::xml_node node, std::string_view text) {
    if (text.find('&') != text.npos)
      refuse(node, fmt::format("`<{}>` uses an entity, which is not expanded", node.name()));
  }

  void check_element(pugi::xml_node node, unsigned depth) {
    const auto rule = std::ranges::find(kRules, bpel_tag(node), &Rule::tag);
    if (rule == kRules.end()) return;
    if (depth > kDeepestElement) {
      return refuse(node, fmt::format("this is nested more than {} elements deep", kDeepestElement));
    }
    const bool activity = is_activity(node);
    check_attributes(node, {kAnyAttributes, activity ? kActivityAttributes : "", rule->attributes});
    check_children(node, {kAnyChildren, activity ? kActivityChildren : "", rule->children}, depth);
  }

  void check_attributes(pugi::xml_node node, Tally tally) {
    for (const pugi::xml_attribute attribute : node.attributes()) {
      budget_.poll();
      const std::string_view name = attribute.name();
      if (name == "xmlns" || name.starts_with("xmlns:")) continue;
      if (name != local_name(name) && !lists(kEngineAttributes, local_name(name))) continue;
      const std::string value = normalised(attribute.value());
      if (lists(kEventAttributes, name)) refuse_entities(node, value);
      if (!tally.allows(name)) {
        refuse(node, fmt::format("the attribute `{}` of `<{}>` is not translated", name, node.name()));
      } else if (!value.empty() && !tally.count(name)) {
        refuse(node, fmt::format("the attribute `{}` is given twice", name));
      } else if (lists(kYesOrNo, name) && value != "yes" && value != "no") {
        refuse(node, fmt::format("`{}` must be `yes` or `no`, not `{}`", name, value));
      } else if ((name == "isolated" && value == "yes") || (value == "##opaque" && lists(kEventAttributes, name))) {
        refuse(node, fmt::format("`{}=\"{}\"` is not translated", name, value));
      } else if (name == "mustUnderstand" && value == "yes") {
        refuse(node, fmt::format("the extension `{}` must be understood, and is not translated",
                                 value_of(node, "namespace")));
      } else if (name == "mustUnderstand") {
        optional_extensions_.insert(value_of(node, "namespace"));
      }
    }
    for (const std::string_view name : tally.missing()) {
      refuse(node, fmt::format("`<{}>` needs the attribute `{}`", node.name(), name));
    }
  }

  void check_children(pugi::xml_node node, Tally tally, unsigned depth) {
    bool is_whole = true;
    for (const pugi::xml_node child : node.children()) {
      budget_.poll();
      if (child.type() == pugi::node_pcdata) refuse_entities(node, child.value());
      if (child.type() != pugi::node_element) continue;
      const std::string_view tag = bpel_tag(child);
      if (tag.empty() && optional_extensions_.contains(namespace_of_element(child))) continue;
      const std::string_view item = is_activity(child) ? "activity" : tag;
      if (tag == "activity" || !tally.allows(item)) {
        is_whole = false;
        refuse(child, tag.empty() ? fmt::format("the extension `<{}>` is not translated", child.name())
                      : lists(kUntranslated, tag)
                          ? fmt::format("`<{}>` is not translated", child.name())
                          : fmt::format("WS-BPEL 2.0 has no `<{}>` inside `<{}>`", child.name(), node.name()));
      } else if (!tally.count(item)) {
        refuse(child, fmt::format("`<{}>` may hold only one {}", node.name(), described(item)));
      } else {
        check_element(child, depth + 1);
      }
    }
    if (!is_whole) return;  // what is missing is most likely what was refused
    for (const std::string_view item : tally.missing()) {
      refuse(node, fmt::format("`<{}>` holds no {}", node.name(), described(item)));
    }
  }

  static std::string described(std::string_view item) {
    return item == "activity" ? std::string(item) : fmt::format("`<{}>`", item);
  }

  const XmlDocument& document_;
  Budget& budget_;
  std::set<std::string> optional_extensions_;  ///< the namespaces that the process allows a reader to skip
  std::vector<Diagnostic> refusals_;
};

}  // namespace

void check_schema(const XmlDocument& document, Budget& budget) { SchemaChecker(document, budget).check(); }

// An excerpt from a book or a manual often names no namespace at all.
std::string_view bpel_tag(pugi::xml_node node) {
  if (node.type() != pugi::node_element) return {};
  const std::string space = namespace_of_element(node);
  const std::string_view name = local_name(node.name());
  return (space.empty() ? name == node.name() : lists(kNamespaces, space)) ? name : std::string_view();
}

bool is_activity(pugi::xml_node node) { return lists(kActivities, bpel_tag(node)); }

std::vector<pugi::xml_node> elements(pugi::xml_node parent, std::string_view tag, Budget& budget) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    budget.poll();
    if (bpel_tag(child) == tag) found.push_back(child);
  }
  return found;
}

pugi::xml_node element(pugi::xml_node parent, std::string_view tag, Budget& budget) {
  const std::vector<pugi::xml_node> found = elements(parent, tag, budget);
  return found.empty() ? pugi::xml_node() : found.front();
}

std::string text_in(pugi::xml_node node) {
  std::string text;
  for (const pugi::xml_node piece : node.children()) text += piece.value();
  return text;
}

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::string namespace_of(std::string_view name, pugi::xml_node node) {
  const std::size_t colon = name.find(':');
  const std::string declaration = colon == name.npos ? "xmlns" : fmt::format("xmlns:{}", name.substr(0, colon));
  while (node && !node.attribute(declaration.c_str())) node = node.parent();
  return value_of(node, declaration.c_str());
}

bool lists(std::string_view list, std::string_view word) {
  for (std::size_t at = 0, end = 0; at < list.size(); at = end + 1) {
    end = std::min(list.find(' ', at), list.size());
    if (list.substr(at, end - at) == word) return true;
  }
  return false;
}

std::string normalised(std::string_view text) { return std::string(trimmed(on_one_line(text))); }

std::string value_of(pugi::xml_node node, const char* attribute) {
  return normalised(node.attribute(attribute).value());
}

}  // namespace causeq::bpel
