// ISO/IEC 15909-2, and the dialects of ProM, pm4py, jBPT, WoPeD, TAPAAL, PIPE, SEPIA, YAPNE and the Model Checking
// Contest. Whatever would change what a net can do is either understood or refused; only layout, rates and other tools'
// notes are skipped.
#include "causeq/formats/pnml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "numbers.hpp"
#include "refusals.hpp"

namespace causeq {
namespace pnml {
namespace {

enum class ArcKind : std::uint8_t { kOrdinary, kRead, kInhibitor, kReset };

/// What an inhibitor arc of weight w asks of its place.
enum class Inhibition : std::uint8_t {
  kBelowWeight,  ///< fewer than w tokens, as in TAPAAL
  kEmpty,        ///< no token, whatever w is, as in pm4py and PIPE
};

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

/// Tools disagree on this, so the file must say which of them wrote it. Nothing if it names none, or both kinds.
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

/// Each way in which `arc` names its kind: by its tag, by a `type` or `arctype`, or by an element that is a flag.
std::vector<std::string> types_of(Element arc) {
  const std::string tag = tag_of(arc);
  const Element flag = arc.find_node([](Element node) {
    if (!is_kind_flag(node)) return false;
    const std::string value = lower_case(value_of(node));
    return value != "false" && value != "0";
  });
  return {tag, annotation(arc, "type"), annotation(arc, "arctype"), tag_of(flag),
          value_of(arc.find_node([](Element node) { return has_tag(node, "arctype"); }))};
}

class NetReader {
 public:
  NetReader(const XmlDocument& document, const PnmlOptions& options, Budget& budget)
      : document_(document),
        options_(options),
        budget_(budget),
        structure_(structure_of(document, options.final_markings, budget)),
        numbers_(document),
        notes_(document.notes()) {}

  PnmlFile read(const std::string& name) && {
    net_.file = name;
    refuse_extensions(document_, structure_, budget_);
    for (const Element place : structure_.places) read_place(place);
    net_.transitions = labelled_transitions(document_, structure_.transitions, notes_, budget_);
    for (const Structure::Arc& arc : structure_.arcs) read_arc(arc);
    for (const Element arc : structure_.subprocess_arcs) {
      budget_.poll();
      if (kind_of(arc) == ArcKind::kOrdinary && numbers_.weight(arc) == 1) continue;
      refuse(document_, arc, "weights and special arcs at a subprocess");
    }
    if (std::ranges::all_of(net_.places, [](const PetriNet::Place& place) { return place.tokens == 0; })) mark_source();
    if (options_.final_markings) read_final_markings();
    return {std::move(net_), std::move(notes_), declares_final_markings()};
  }

 private:
  using Arcs = std::vector<PetriNet::Arc> PetriNet::Transition::*;

  void read_place(Element element) {
    budget_.poll();
    const PetriNet::Place place{name_of(element), numbers_.tokens(element, "initialmarking", "marking").value_or(0),
                                numbers_.capacity(element)};
    if (place.capacity && place.tokens > *place.capacity) {
      document_.fail(element,
                     fmt::format("this place has {} tokens, but a capacity of {}", place.tokens, *place.capacity));
    }
    net_.places.push_back(place);
  }

  [[nodiscard]] ArcKind kind_of(Element arc) const {
    // Without intervals, TAPAAL's timed and transport arcs are ordinary ones.
    static const std::map<std::string, ArcKind> kinds{
        {"", ArcKind::kOrdinary},          {"normal", ArcKind::kOrdinary},     {"regular", ArcKind::kOrdinary},
        {"input", ArcKind::kOrdinary},     {"output", ArcKind::kOrdinary},     {"timed", ArcKind::kOrdinary},
        {"transport", ArcKind::kOrdinary}, {"read", ArcKind::kRead},           {"test", ArcKind::kRead},
        {"reset", ArcKind::kReset},        {"inhibitor", ArcKind::kInhibitor}, {"tapninhibitor", ArcKind::kInhibitor}};
    ArcKind result = ArcKind::kOrdinary;
    for (const std::string& written : types_of(arc)) {
      std::string type = lower_case(written);
      if (type.ends_with("arc")) type.resize(type.size() - 3);
      const auto kind = kinds.find(type);
      if (kind == kinds.end()) refuse(document_, arc, type + " arcs");
      if (kind->second == ArcKind::kOrdinary || kind->second == result) continue;
      if (result != ArcKind::kOrdinary) document_.fail(arc, "this arc is of two kinds");
      result = kind->second;
    }
    return result;
  }

  /// The weight between the ends of `arc` in one list of its transition, which is 0 at first.
  std::uint32_t& weight_in(Arcs list, const Structure::Arc& arc, ArcKind kind) {
    std::vector<PetriNet::Arc>& arcs = net_.transitions[arc.transition].*list;
    const bool is_output = list == &PetriNet::Transition::outputs;
    const auto [entry, added] = positions_.try_emplace({kind, is_output, arc.transition, arc.place}, arcs.size());
    if (added) arcs.push_back({arc.place, 0});
    return arcs[entry->second].weight;
  }

  /// The least number of tokens that makes an inhibitor arc of this weight disable its transition.
  std::uint32_t inhibiting_tokens(Element arc, std::uint32_t weight) {
    if (weight == 1) return 1;
    if (!inhibition_) {
      inhibition_ = inhibition_of_writer(document_, budget_);
      if (inhibition_ == Inhibition::kEmpty)
        note(arc, "the weights of inhibitor arcs are ignored, as they are by the tool that the file names");
    }
    if (inhibition_) return inhibition_ == Inhibition::kEmpty ? 1 : weight;
    Diagnostic error = document_.at(
        arc, "tools differ on the weight of an inhibitor arc, and the file does not say which one it is for");
    error.notes = {
        fmt::format("for fewer than {} tokens, as in TAPAAL, put `<toolspecific tool=\"TAPAAL\"/>` in the net", weight),
        "for no token at all, as in pm4py and PIPE, name one of those in that way, or remove the weight"};
    throw InputError(error);
  }

  /// Ordinary arcs between the same nodes add up. Of several conditions, the strictest counts.
  void read_arc(const Structure::Arc& arc) {
    using Transition = PetriNet::Transition;
    budget_.poll();
    const ArcKind kind = kind_of(arc.element);
    if (kind == ArcKind::kReset) {
      weight_in(&Transition::resets, arc, kind) = 1;
      return;
    }
    const std::uint32_t weight = numbers_.weight(arc.element);
    if (kind == ArcKind::kRead) {
      std::uint32_t& least = weight_in(&Transition::reads, arc, kind);
      least = std::max(least, weight);
    } else if (kind == ArcKind::kInhibitor) {
      if (!arc.is_input) document_.fail(arc.element, "an inhibitor arc must lead from a place to a transition");
      const std::uint32_t threshold = inhibiting_tokens(arc.element, weight);
      std::uint32_t& limit = weight_in(&Transition::inhibitors, arc, kind);
      limit = limit == 0 ? threshold : std::min(limit, threshold);
    } else {
      std::uint32_t& total = weight_in(arc.is_input ? &Transition::inputs : &Transition::outputs, arc, kind);
      if (__builtin_add_overflow(total, weight, &total)) {
        document_.fail(arc.element, fmt::format("the arcs between these two nodes weigh more than {}", UINT32_MAX));
      }
    }
  }

  /// The places that are among the `with` of some transition, and among the `without` of none.
  [[nodiscard]] std::vector<std::uint32_t> places_only_in(Arcs with, Arcs without) const {
    std::vector<bool> qualifies(net_.places.size());
    for (const auto& [list, value] : {std::pair{with, true}, std::pair{without, false}}) {
      for (const PetriNet::Transition& transition : net_.transitions) {
        for (const PetriNet::Arc arc : transition.*list) qualifies[arc.place] = value;
      }
    }
    std::vector<std::uint32_t> places;
    for (std::uint32_t place = 0; place < qualifies.size(); ++place) {
      if (qualifies[place]) places.push_back(place);
    }
    return places;
  }

  /// Puts a token on the source place of a workflow net. Tools for those leave out the marking, since it is always
  /// this.
  void mark_source() {
    const auto sources = places_only_in(&PetriNet::Transition::inputs, &PetriNet::Transition::outputs);
    if (sources.size() != 1) return;
    PetriNet::Place& source = net_.places[sources.front()];
    source.tokens = 1;
    note(structure_.places[sources.front()],
         fmt::format("the net has no token, so it starts with one in `{}`, its only source place", source.name));
  }

  /// Looks for final markings without reading them, so that a fault in them does no harm unless they are wanted.
  [[nodiscard]] bool declares_final_markings() const {
    Pacer pacer(budget_);
    const auto is_final_marking = [&](Element node) {
      pacer.step();
      const Element owner = node.parent().parent();
      return has_tag(node, "marking") && has_tag(node.parent(), "finalmarkings") &&
             (has_tag(owner, "net") || has_tag(owner, "page"));
    };
    const auto lists_one = [&](Element net) { return !net.find_node(is_final_marking).empty(); };
    const auto is_marked = [&](Element place) {
      pacer.step();
      return !annotation(place, "finalmarking").empty();
    };
    const Element beside_the_net = child_of(structure_.nets.front().parent(), "finalmarkings");
    return child_of(beside_the_net, "marking") || std::ranges::any_of(structure_.nets, lists_one) ||
           std::ranges::any_of(structure_.places, is_marked);
  }

  void read_final_markings() {
    for (const std::vector<Structure::Mention>& mentions : structure_.final_markings) {
      std::map<std::uint32_t, std::uint32_t> marking;
      for (const auto& [element, place] : mentions) {
        budget_.poll();
        const std::string text = value_of(element);
        if (!marking.emplace(place, text.empty() ? 1 : numbers_.number(text, element, "marking")).second) {
          document_.fail(element, "this final marking names the place twice");
        }
      }
      add_final_marking(marking);
    }
    // Nets with data, as ProM and CoCoMoT write them, have it in the places.
    std::map<std::uint32_t, std::uint32_t> marking;
    for (std::uint32_t place = 0; place < structure_.places.size(); ++place) {
      budget_.poll();
      if (const auto tokens = numbers_.tokens(structure_.places[place], "finalmarking", "marking"))
        marking[place] = *tokens;
    }
    if (!marking.empty()) add_final_marking(marking);
    if (!net_.final_markings.empty()) return;

    const auto sinks = places_only_in(&PetriNet::Transition::outputs, &PetriNet::Transition::inputs);
    if (sinks.size() == 1) return add_final_marking({{sinks.front(), 1}});
    note(structure_.nets.front(),
         fmt::format("the net names no final marking and has {} sink places, so it never terminates", sinks.size()));
  }

  void add_final_marking(const std::map<std::uint32_t, std::uint32_t>& tokens) {
    std::vector<PetriNet::Arc>& marking = net_.final_markings.emplace_back();
    for (const auto& [place, count] : tokens) {
      if (count != 0) marking.push_back({place, count});
    }
    if (marking.empty() && net_.final_markings.size() == 1) {
      note(structure_.nets.front(), "the final marking is empty, so the net terminates when no token is left");
    }
  }

  void note(Element where, const std::string& message) { notes_.push_back(document_.at(where, message)); }

  const XmlDocument& document_;
  const PnmlOptions& options_;
  Budget& budget_;
  Structure structure_;
  Numbers numbers_;
  std::optional<Inhibition> inhibition_;  ///< once an arc has needed it
  PetriNet net_;
  std::vector<Diagnostic> notes_;
  std::map<std::tuple<ArcKind, bool, std::uint32_t, std::uint32_t>, std::size_t> positions_;  ///< in their lists
};

}  // namespace
}  // namespace pnml

PnmlFile parse_pnml(std::string bytes, const std::string& name, const PnmlOptions& options, Budget& budget) {
  const XmlDocument document(std::move(bytes), name, budget);
  document.refuse_document_types(budget);
  return pnml::NetReader(document, options, budget).read(name);
}

}  // namespace causeq
