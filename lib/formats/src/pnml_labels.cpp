#include "pnml_labels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/formats/aut.hpp"

namespace causeq::pnml {
namespace {

constexpr std::string_view kInvisible = "$invisible$";

bool is_marked_invisible(Element transition) {
  const auto has_mark = [](std::string_view text) { return text.find(kInvisible) != std::string_view::npos; };
  const auto says_so = [&](Element node) {
    return has_mark(node.value()) || node.find_attribute([&](pugi::xml_attribute a) { return has_mark(a.value()); });
  };
  return transition.find_child(
      [&](Element child) { return has_tag(child, "toolspecific") && (says_so(child) || child.find_node(says_so)); });
}

Element log_event_of(Element transition) {
  return transition.find_node([](Element node) { return has_tag(node, "logevent"); });
}

/// The activity of the log that ProM ties a transition to, in the way of version 6 or 5. Empty if there is none.
std::string activity_of(Element transition) {
  const Element note = transition.find_child([](Element child) { return child.attribute("activity"); });
  return note ? annotation(note, "activity") : annotation(log_event_of(transition), "name");
}

bool is_from_prom_5(Element transition) {
  return transition.find_child([](Element child) {
    return lower_case(child.attribute("tool").value()) == "prom" && child.attribute("version").as_int() <= 5;
  });
}

/// The transitions that are taken to be silent for one reason.
struct Inference {
  std::string_view reason;
  std::vector<Element> transitions;
};

Diagnostic note_of(const XmlDocument& document, const Inference& inference) {
  const Element first = inference.transitions.front();
  Diagnostic note = document.at(first, fmt::format("the transition `{}` is taken to be silent, since {}",
                                                   on_one_line(first.attribute("id").value()), inference.reason));
  if (const std::size_t others = inference.transitions.size() - 1; others > 0) {
    note.notes.push_back(fmt::format("the same goes for {} more", others));
  }
  return note;
}

}  // namespace

std::vector<PetriNet::Transition> labelled_transitions(const XmlDocument& document, std::span<const Element> elements,
                                                       std::vector<Diagnostic>& notes, Budget& budget) {
  // A net that was never tied to a log has no log event at all, and its names are all there is.
  const bool has_log = std::ranges::any_of(elements, [](Element each) { return !log_event_of(each).empty(); });
  Inference nameless{"its name is empty"};
  Inference unlogged{"ProM 5 gives it no `logevent`"};
  std::vector<PetriNet::Transition> transitions;
  for (const Element element : elements) {
    budget.poll();
    const std::string name = annotation(element, "name");
    const std::string activity = activity_of(element);
    std::string label = name.empty() && !activity.empty() ? activity : name_of(element);
    if (label.empty()) document.fail(element, "this transition has neither a name nor an `id` to be its label");

    const std::string invisible = setting(element, "invisible");
    bool silent = label == "tau" || label == kInvisible || invisible == "true" || invisible == "1" ||
                  is_marked_invisible(element);
    if (!silent && invisible.empty() && activity.empty()) {
      const bool is_nameless = name.empty() && has_annotation(element, "name");
      silent = is_nameless || (has_log && is_from_prom_5(element) && !log_event_of(element));
      if (silent) (is_nameless ? nameless : unlogged).transitions.push_back(element);
    }
    // In a graph, this label would say that the net terminates, and one with a bar that it does a step.
    if (label == "Terminate") label += "()";
    transitions.push_back({.label = as_one_action(label), .silent = silent});
  }
  for (const Inference* inference : {&nameless, &unlogged}) {
    if (!inference->transitions.empty()) notes.push_back(note_of(document, *inference));
  }
  return transitions;
}

}  // namespace causeq::pnml
