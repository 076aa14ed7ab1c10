// What the transitions of a net are called, and which are silent.
#include "structure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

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

/// The flag of a transition that is `invisible` to most tools, and `silent` to SEPIA and YAPNE. Nothing if it has none.
std::optional<bool> stated_silence(Element transition) {
  const Element nested = transition.find_node([](Element node) { return has_tag(node, "silent"); });
  const std::array flags{setting(transition, "invisible"), setting(transition, "silent"), lower_case(value_of(nested))};
  if (std::ranges::all_of(flags, &std::string::empty)) return std::nullopt;
  return std::ranges::any_of(flags, [](const std::string& flag) { return flag == "true" || flag == "1"; });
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
  std::unordered_map<std::string, std::string> names;  // by label
  for (const Element element : elements) {
    budget.poll();
    const std::string name = written_name(element);
    const std::string activity = activity_of(element);
    const std::string label = name.empty() && !activity.empty() ? activity : name_of(element);
    if (label.empty()) document.fail(element, "this transition has neither a name nor an `id` to be its label");

    const std::optional<bool> stated = stated_silence(element);
    bool silent = label == "tau" || label == kInvisible || stated.value_or(false) || is_marked_invisible(element);
    if (!silent && !stated && activity.empty()) {
      const bool is_nameless = name.empty() && has_annotation(element, "name");
      silent = is_nameless || (has_log && is_from_prom_5(element) && !log_event_of(element));
      if (silent) (is_nameless ? nameless : unlogged).transitions.push_back(element);
    }
    transitions.push_back({.label = transition_label(label), .silent = silent});
    if (silent) continue;
    if (const auto& [shared, first] = *names.try_emplace(transitions.back().label, label).first; first != label) {
      document.fail(element, fmt::format("the names `{}` and `{}` would both give the label `{}`; change one of them",
                                         first, label, shared));
    }
  }
  for (const Inference* inference : {&nameless, &unlogged}) {
    if (!inference->transitions.empty()) notes.push_back(note_of(document, *inference));
  }
  return transitions;
}

}  // namespace causeq::pnml
