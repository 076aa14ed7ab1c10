#include "refusals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "causeq/base/text.hpp"

namespace causeq::pnml {
namespace {

/// A setting that must be the same on all transitions that have it.
class Uniform {
 public:
  [[nodiscard]] bool admits(const std::string& value) {
    if (first_.empty()) first_ = value;
    return value.empty() || value == first_;
  }

 private:
  std::string first_;
};

/// Whether a transition of a stochastic net is `timed` or `immediate`, as PIPE and ProM say it. Empty in another net.
std::string pace_of(Element transition) {
  const std::string distribution = setting(transition, "distributiontype");
  // TAPAAL's attribute of this name means nothing.
  const std::string timed = lower_case(value_of(child_of(transition, "timed")));
  if (distribution == "immediate" || timed == "false") return "immediate";
  return timed.empty() && (distribution.empty() || distribution == "undefined") ? "" : "timed";
}

/// Tina gives the firing interval of a time Petri net in MathML, with a `<cn>` for each finite end.
bool has_firing_interval(Element transition) {
  const Element interval = child_of(child_of(transition, "delay"), "interval");
  const Element from = child_of(interval, "cn");
  return interval && (value_of(from) != "0" || has_tag(from.next_sibling(), "cn"));
}

bool is_an_element(Element node) { return node.type() == pugi::node_element; }

class Refusals {
 public:
  explicit Refusals(const XmlDocument& document)
      : document_(document),
        // TAPAAL gives the tokens of a plain net the one colour `dot`, and says all that matters elsewhere too.
        may_be_coloured_(child_of(document.root(), "feature").attribute("isColored").as_bool(true)) {}

  void check_net(Element net) const {
    const std::string type = lower_case(net.attribute("type").value());
    for (const std::string_view high_level : {"symmetric", "highlevel", "hlpn"}) {
      refuse_if(type.find(high_level) != std::string::npos, net, "colours");
    }
  }

  void check_place(Element place) const {
    const bool has_colours = child_of(place, "hlinitialmarking") || child_of(child_of(place, "type"), "structure");
    refuse_if(has_colours && may_be_coloured_, place, "colours");
    const std::string invariant = without_spaces(annotation(place, "invariant"));
    refuse_if(!invariant.empty() && invariant != "<inf", place, "invariants on the age of tokens");
    refuse_if(lower_case(annotation(place, "tagged")) == "true", place, "tagged tokens");
    refuse_if(place.find_node([](Element node) { return has_tag(node, "fusionset"); }), place, "fusion places");
    require_one_value(document_, place, "initialmarking", "marking");
    require_one_value(document_, place, "capacity", "capacity");
    for (const Element part : place) {
      const std::string tag = tag_of(part);
      refuse_if(child_of(part, "colorcapacity"), part, "colours");
      if (tag == "marking" || tag == "tokens" || tag == "bound")
        refuse_unknown(part, fmt::format("`<{}>` on a place", part.name()));
      if (tag != "capacity" && tag.find("capacit") != std::string::npos) require_one_value(document_, part, "capacity");
    }
  }

  void check_transition(Element transition) {
    for (const std::string_view tag : {"guard", "condition", "precondition"}) {
      const std::string guard = lower_case(annotation(transition, tag));
      const bool structured = guard.empty() && child_of(child_of(transition, tag), "structure");
      refuse_if(structured || (!guard.empty() && guard != "true"), transition, "data guards");
    }
    refuse_if(lower_case(annotation(transition, "type")) == "xor", transition, "XOR transitions");
    refuse_if(has_firing_interval(transition), transition, "time intervals");
    // Equal priorities, which PIPE and TAPAAL write on every transition, have no effect. A missing one equals 0 or 1.
    const std::string priority = setting(transition, "priority");
    lacks_priority_ = lacks_priority_ || priority.empty();
    has_high_priority_ = has_high_priority_ || !(priority.empty() || priority == "0" || priority == "1");
    refuse_if(!priority_.admits(priority) || (lacks_priority_ && has_high_priority_), transition, "priorities");
    refuse_if(!pace_.admits(pace_of(transition)), transition, "priorities of immediate transitions over timed ones");
  }

  void check_arc(Element arc) const {
    refuse_if(child_of(arc, "hlinscription") && may_be_coloured_, arc, "colours");
    // A colon leads to the number that pairs the halves of a transport arc.
    const std::string interval = interval_of(arc);
    refuse_if(!interval.empty() && interval.substr(0, interval.find(':')) != "[0,inf)", arc, "time intervals");
    refuse_if(lower_case(annotation(arc, "tagged")) == "true", arc, "tagged tokens");
    // SNAKES writes the kind of an arc as an expression in its inscription.
    for (const std::string_view kind : {"inhibitor", "test", "flush"}) {
      const Element expression = child_of(child_of(arc, "inscription"), kind);
      if (expression) refuse(document_, expression, fmt::format("{} arcs in the form of SNAKES", kind));
    }
    for (const std::string_view tag : {"inscription", "weight"}) require_one_value(document_, arc, tag, "weight");
    for (const std::string_view tag : {"type", "arctype"}) require_one_value(document_, arc, tag, "kind of arc");
    for (const Element part : arc) check_part_of_arc(part);
    for (const std::string_view name : {"inhibitor", "reset", "kind", "multiplicity"}) {
      if (attribute_of(arc, name)) refuse_unknown(arc, fmt::format("the attribute `{}` of an arc", name));
    }
  }

 private:
  void check_part_of_arc(Element part) const {
    constexpr std::array<std::string_view, 9> kKnown{"inscription", "hlinscription", "weight", "type",       "arctype",
                                                     "tagged",      "arcpath",       "name",   "description"};
    const std::string tag = tag_of(part);
    if (may_stand_anywhere(part) || std::ranges::count(kKnown, tag) != 0) return;
    if (is_kind_flag(part)) return require_one_value(document_, part, "kind of arc");
    refuse_unknown(part, fmt::format("`<{}>` on an arc", part.name()));
  }

  [[noreturn]] void refuse_unknown(Element where, const std::string& what) const {
    document_.fail(where, what + " is not known, and the net might behave differently without it");
  }

  void refuse_if(bool condition, Element where, std::string_view what) const {
    if (condition) refuse(document_, where, what);
  }

  const XmlDocument& document_;
  bool may_be_coloured_;
  Uniform priority_;
  Uniform pace_;
  bool lacks_priority_ = false;
  bool has_high_priority_ = false;
};

}  // namespace

void refuse(const XmlDocument& document, Element where, std::string_view what) {
  document.fail(where, fmt::format("{} are not supported, and the net would behave differently without them", what));
}

void require_one_value(const XmlDocument& document, Element annotation, std::string_view what) {
  const auto refuse_part = [&](Element part) {
    document.fail(annotation,
                  fmt::format("expected the {} in a single `<text>` or `<value>`, and cannot read `<{}>` there", what,
                              part.name()));
  };
  // The one element of `parent` that says something.
  const auto content_of = [&](Element parent) {
    Element content;
    for (const Element part : parent) {
      const bool lists_colours = has_tag(part, "colors");
      if (has_tag(part, "structure") || (lists_colours && part.first_child())) refuse(document, annotation, "colours");
      if (may_stand_anywhere(part) || lists_colours) continue;
      if (content) refuse_part(part);
      content = part;
    }
    return content;
  };
  Element holder = content_of(annotation);
  if (has_tag(holder, "token")) {
    if (value_of(annotation).empty()) refuse_part(holder);
    holder = content_of(holder);
  }
  if (holder && !has_tag(holder, "text") && !has_tag(holder, "value")) refuse_part(holder);
  if (const Element inner = holder.find_child(is_an_element)) refuse_part(inner);
}

void require_one_value(const XmlDocument& document, Element node, std::string_view tag, std::string_view what) {
  const Element first = child_of(node, tag);
  require_one_value(document, first, what);
  for (Element other = first.next_sibling(); other; other = other.next_sibling()) {
    if (has_tag(other, tag)) document.fail(other, fmt::format("the {} is given twice", what));
  }
}

void refuse_extensions(const XmlDocument& document, const Structure& structure, Budget& budget) {
  Refusals refusals(document);
  const auto check_all = [&](const auto& items, const auto& check) {
    for (const auto& item : items) {
      budget.poll();
      check(item);
    }
  };
  check_all(structure.nets, [&](Element net) { refusals.check_net(net); });
  check_all(structure.places, [&](Element place) { refusals.check_place(place); });
  check_all(structure.transitions, [&](Element transition) { refusals.check_transition(transition); });
  check_all(structure.arcs, [&](const Structure::Arc& arc) { refusals.check_arc(arc.element); });
}

std::string interval_of(Element arc) {
  const std::string inscription = without_spaces(annotation(arc, "inscription"));
  return inscription.starts_with('[') || inscription.starts_with('(') ? inscription : std::string();
}

}  // namespace causeq::pnml
