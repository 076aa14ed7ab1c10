// The part of `Inputs` that makes operands of graphs and nets.
#include <algorithm>

#include "causeq/graph/operations.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/run/inputs.hpp"

namespace causeq {
namespace {

/// `again` is the same file, parsed with its final markings. Only `file` has the notes on how it was unpacked.
void add_final_markings(PnmlFile& file, PnmlFile again) {
  file.net.final_markings = std::move(again.net.final_markings);
  for (Diagnostic& note : again.notes) {
    if (std::ranges::count(file.notes, note.message, &Diagnostic::message) == 0) file.notes.push_back(std::move(note));
  }
}

}  // namespace

/// A file that has been read. What a net means may depend on the other operand, so it is no system yet.
struct Inputs::Stored {
  std::string path;
  std::optional<LimitReached> limit;  ///< that stopped the reading
  StoredFile file;
  SideMaker make_side;
  /// The text of a net that was parsed without the final markings that it declares. A pipe cannot be read again.
  std::optional<std::string> with_final_markings;
};

/// Fills those `operands` that are still missing.
void Inputs::add_stored(std::span<const OperandName> names, std::span<std::optional<Operand>> operands,
                        Budget& budget) {
  std::map<std::size_t, Stored> files;
  std::size_t declaring = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (operands[i]) continue;
    const Stored& stored = files[i] = read_stored_file(names[i], budget);
    if (stored.with_final_markings) ++declaring;
  }
  const bool has_final_markings = options_.final_markings.value_or(declaring == names.size());
  for (auto& [i, stored] : files) operands[i] = operand_of(std::move(stored), has_final_markings, budget);
}

/// Only a property of sets alone is decided on a graph that no process has whole.
bool Inputs::spreads_graphs() const {
  if (options_.backend == nullptr || property_.empty()) return options_.backend != nullptr;
  std::vector<logic::Mention> mentions;
  return logic::has_only_sets(property_) && logic::parse_property(property_, mentions).is_plain();
}

Inputs::Stored Inputs::read_stored_file(const OperandName& name, Budget& budget) {
  Stored stored{name.path};
  Backend* const backend = options_.backend;
  StoredOptions options{.aut = {hidden_labels(), options_.ignore_header},
                        .pnml = {options_.final_markings.value_or(false)},
                        .expects_net = name.kind == FileKind::kPnml,
                        .hash = options_.hash};
  std::string net_text;
  options.on_net = [&](std::string_view bytes) {
    if (backend != nullptr) backend->on_read(name.path, bytes, budget);
    if (!options_.final_markings.has_value()) net_text = bytes;
  };
  try {
    if (backend != nullptr) {
      backend->on_open(name.path, budget);
    }
    if (spreads_graphs()) {
      options.read_aut_body = [&](const AutText& text) {
        return backend->read_aut(text, name.path, options.aut, stored.make_side, budget);
      };
    }
    stored.file = read_stored(name.path, options, budget);
    report_.inputs.push_back({name.path, stored.file.hash});
  } catch (const LimitReached& limit) {
    stored.limit = limit;
  }
  const auto* const net = std::get_if<PnmlFile>(&stored.file.content);
  if (net != nullptr && net->declares_final_markings && !options_.final_markings.has_value())
    stored.with_final_markings = std::move(net_text);
  return stored;
}

Operand Inputs::operand_of(Stored stored, bool has_final_markings, Budget& budget) {
  const Subject subject{.term = stored.path,
                        .file = stored.path,
                        .has_final_markings_aside = stored.with_final_markings && !has_final_markings};
  const bool is_loaded = !stored.make_side;
  if (stored.limit) return {subject, cut_short(*stored.limit)};
  try {
    if (auto* const net = std::get_if<PnmlFile>(&stored.file.content)) {
      const PnmlOptions options{.final_markings = has_final_markings};
      if (stored.with_final_markings && has_final_markings)
        add_final_markings(*net, parse_pnml(std::move(*stored.with_final_markings), stored.path, options, budget));
      if (options_.backend != nullptr) stored.make_side = options_.backend->side_maker({stored.path, options});
    }
    Alphabet alphabet = std::visit([&](auto& content) { return alphabet_of(content, budget); }, stored.file.content);
    const auto make = [&](auto& content) {
      for (Diagnostic& note : content.notes) warn(std::move(note));
      return std::make_shared<System>(system_of(std::move(content), budget));
    };
    const auto maker = [system = std::visit(make, stored.file.content)](Budget&) { return std::move(*system); };
    if (!is_loaded) return Operand(subject, maker, std::move(stored.make_side)).with(std::move(alphabet));
    return watched(subject, maker, std::move(stored.make_side)).with(std::move(alphabet));
  } catch (const LimitReached& limit) {
    return {subject, cut_short(limit)};
  }
}

std::vector<std::string> Inputs::hidden_labels() const {
  std::vector<std::string> labels = options_.hidden;
  for (const auto& [list, names] : options_.hidden_lists) labels.push_back(list);
  for (std::size_t i = 0, count = labels.size(); i < count; ++i) {
    // A graph keeps the quotes of a name, and a net does not.
    if (labels[i].find('"') != std::string::npos) labels.push_back(transition_label(labels[i]));
    labels[i] = as_one_action(labels[i]);
  }
  return labels;
}

Alphabet Inputs::alphabet_of(AutFile& file, Budget&) { return {.hidden = std::move(file.hidden)}; }

Alphabet Inputs::alphabet_of(const PnmlFile& file, Budget& budget) const {
  const std::vector<std::string> names = hidden_labels();
  Alphabet alphabet;
  for (const PetriNet::Transition& transition : file.net.transitions) {
    budget.poll();
    const auto hides = [&](const std::string& name) { return is_named(transition.label, name); };
    std::vector<std::string>& unless_silent = std::ranges::any_of(names, hides) ? alphabet.hidden : alphabet.visible;
    (transition.silent ? alphabet.silent : unless_silent).push_back(transition.label);
  }
  return alphabet;
}

System Inputs::system_of(AutFile file, Budget& budget) {
  if (!property_.empty() && file.system.graph.state_count() != 0 && !spreads_graphs())
    set_terminations_apart(file.system, budget);
  for (const std::string& name : hidden_labels()) {
    if (std::ranges::count(file.unmatched, name) == 0) matched_.insert(name);
  }
  return System(std::move(file.system));
}

System Inputs::system_of(PnmlFile file, Budget& budget) {
  const SystemOptions options{.hidden = hidden_labels()};
  for (const PetriNet::Transition& transition : file.net.transitions) {
    budget.poll();
    actions_.push_back(transition.label);
    for (const std::string& name : options.hidden) {
      if (is_named(transition.label, name)) matched_.insert(name);
    }
  }
  return {std::move(file.net), options, budget};
}

}  // namespace causeq
