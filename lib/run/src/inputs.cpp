#include "causeq/run/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/aptc/compile.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/digest.hpp"
#include "causeq/base/spelling.hpp"
#include "causeq/base/text.hpp"
#include "causeq/graph/operations.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/syntax/evaluate.hpp"
#include "model_files.hpp"
#include "stored_property.hpp"
#include "vacuity.hpp"

namespace causeq {
namespace {

constexpr std::size_t kMaxSuggestedProcesses = 12;

bool contains(std::span<const std::string> names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// In a graph, `put(1)` and the address `Log` would hide labels that stay visible in the model.
void refuse_partial_names(const syntax::Model& model, std::span<const std::string> hidden) {
  for (const std::string& name : hidden) {
    const auto longer = [&](const syntax::Action& action) {
      return name != action.name && is_named(name, action.name);
    };
    const auto address = [&](const syntax::AddressFamily& family) { return is_named(name, family.name); };
    if (std::ranges::none_of(model.actions, longer) && std::ranges::none_of(model.addresses, address)) continue;
    throw InputError(Diagnostic{.message = fmt::format("--hide: `{}` is not the name of an action or a message", name),
                                .notes = {"to hide only some arguments, write a term such as `hide({put(1, _)}, P)`"}});
  }
}

Subject subject_of(const syntax::Model& model, std::string term) {
  return {std::move(term), model.sources.front().name, model.semantics};
}

Operand::Maker compiler(const Alphabet& alphabet) {
  return [alphabet](Budget& budget) { return aptc::compile(*alphabet.model, alphabet.term, alphabet.options, budget); };
}

/// The actions of `labels` that `others` lacks, by their text without spaces.
std::map<std::string, std::string_view> own_actions(const Labels& labels, const Labels& others) {
  std::map<std::string, std::string_view> actions;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto label = id_at<LabelId>(i);
    if (labels.is_step(label) || others.find(labels.text(label)) != kNo<LabelId>) continue;
    actions.emplace(without_spaces(labels.text(label)), labels.text(label));
  }
  return actions;
}

}  // namespace

Inputs::Inputs(InputOptions options, Report& report) : options_(std::move(options)), report_(report) {
  for (const auto& [name, value] : options_.definitions) report_.constants[name] = value;
}

std::vector<const syntax::Model*> Inputs::models(std::span<const std::string> paths, Budget& budget) {
  ModelFiles found = find_models(paths, budget);
  for (Diagnostic& warning : found.warnings) warn(std::move(warning));
  // All are announced first, since a limit may stop the reading.
  if (options_.on_model) std::ranges::for_each(found.files, options_.on_model);
  std::vector<const syntax::Model*> models;
  SeenModels seen;
  for (const std::string& file : found.files) {
    if (&file != &found.files.front()) budget.poll();
    if (seen.has(file)) continue;
    try {
      models.push_back(&read_model(file, {}, budget).model);
      seen.add(file, std::ranges::count(models.back()->sources, true, &syntax::Source::is_file) > 1);
    } catch (const ForbiddenInput&) {
      throw;
    } catch (const InputError& error) {
      append(found.errors, error.diagnostics());
      seen.add(file, true);
    }
  }
  if (models.empty() && !found.errors.empty()) throw InputError(std::move(found.errors));
  for (const Diagnostic& error : found.errors) {
    if (options_.on_error) options_.on_error(error);
    report_.errors.push_back(error);
    is_cut_short_ = true;
  }
  report_unmatched();
  return models;
}

std::span<Operand> Inputs::operands(std::span<const std::string> texts, Budget& budget) {
  std::vector<OperandName> names;
  std::size_t piped_graphs = 0;
  for (const std::string& text : texts) {
    const OperandName& name = names.emplace_back(parse_operand(text));
    if (name.kind == FileKind::kModel && name.term.empty()) ask_for_term(name.path, budget);
    if (text == "-" && ++piped_graphs > 1) throw InputError("only one operand can come from standard input");
  }

  // Terms over one file are parsed together, so that it is read, and warned about, once.
  std::vector<std::optional<Operand>> made(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (made[i] || !has_terms(names[i].kind)) continue;
    std::vector<std::size_t> sharing;
    std::vector<std::string> terms;
    for (std::size_t j = i; j < names.size(); ++j) {
      if (names[j].kind != names[i].kind || names[j].path != names[i].path) continue;
      sharing.push_back(j);
      terms.push_back(names[j].term);
    }
    std::vector<Operand> read = terms_of(names[i].path, terms, budget);
    for (std::size_t k = 0; k < sharing.size(); ++k) made[sharing[k]] = std::move(read[k]);
  }
  add_stored(names, made, budget);
  for (std::optional<Operand>& operand : made) operands_.push_back(std::move(*operand));
  report_unmatched();
  return operands_;
}

std::vector<Operand> Inputs::terms_of(const std::string& path, const std::vector<std::string>& terms, Budget& budget) {
  const auto text_of = [&](const std::string& term) { return term.empty() ? path : term; };
  std::vector<Operand> operands;
  operands.reserve(terms.size());
  try {
    const syntax::ParsedModel& parsed = read_model(path, terms, budget);
    const ActorWatch watch = parsed.property ? aptc::watch_for(parsed.model, {&*parsed.property, 1}) : ActorWatch{};
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const Alphabet alphabet = alphabet_of(parsed.model, parsed.terms[i], false, watch);
      operands.push_back(watched(subject_of(parsed.model, text_of(terms[i])), compiler(alphabet), side_maker(alphabet))
                             .with(alphabet));
    }
  } catch (const LimitReached& limit) {
    for (const std::string& term : terms) operands.emplace_back(Subject{text_of(term), path}, cut_short(limit));
  }
  return operands;
}

Operand::Maker Inputs::cut_short(const LimitReached& limit) {
  is_cut_short_ = true;
  return [limit](Budget&) -> System { throw LimitReached(limit); };
}

std::pair<Operand&, Property> Inputs::operand_and_property(const std::string& text, const std::string& property,
                                                           Budget& budget) {
  property_ = property;
  Operand& operand = operands({&text, 1}, budget).front();
  if (models_.empty())
    return {operand, stored_property(property, operand.side(budget).system(), operand.alphabet(), *this, budget)};
  const syntax::ParsedModel& parsed = models_.back();
  refuse_vacuous(parsed.model, parsed.terms.front(), *parsed.property, operand.alphabet().options, budget);
  return {operand, syntax::bind(parsed.model, *parsed.property)};
}

const std::string& Inputs::translation(const std::string& path, Budget& budget) {
  return read_model(path, {}, budget).model.sources.front().translation.value().text;
}

Operand Inputs::term(const syntax::Model& model, syntax::TermId term, std::string text, bool open,
                     const ActorWatch& watch) const {
  const Alphabet alphabet = alphabet_of(model, term, open, watch);
  return Operand(subject_of(model, std::move(text)), compiler(alphabet), side_maker(alphabet)).with(alphabet);
}

SideMaker Inputs::side_maker(const Alphabet& alphabet) const {
  if (options_.backend == nullptr || alphabet.options.watch != ActorWatch{}) return nullptr;
  SystemSpec spec = specs_.at(alphabet.model);
  spec.term = alphabet.term;
  spec.open = alphabet.options.open;
  return options_.backend->side_maker(std::move(spec));
}

System Inputs::rebuild(const SystemSpec& spec, Budget& budget) {
  if (spec.net) return system_of(parse_pnml(bytes_of(spec.path, budget), spec.path, *spec.net, budget), budget);
  property_ = spec.property;
  return compiler(alphabet_of(read_model(spec.path, spec.terms, budget).model, spec.term, spec.open, {}))(budget);
}

Property Inputs::invariant(const std::string& text, System& system, Budget& budget) {
  if (models_.empty()) return stored_property(text, system, {}, *this, budget);
  const syntax::ParsedModel& parsed = models_.back();
  if (parsed.property) return syntax::bind(parsed.model, *parsed.property);
  for (const syntax::Check& check : parsed.model.checks) {
    const auto found = std::ranges::find(check.properties, text, &syntax::StatedProperty::text);
    if (found != check.properties.end()) return syntax::bind(parsed.model, *found);
  }
  throw InternalError("a rebuilt system lacks a property of the original");
}

Alphabet Inputs::alphabet_of(const syntax::Model& model, syntax::TermId term, bool open, ActorWatch watch) const {
  watch.changes = options_.tells_changes && model.semantics == syntax::Semantics::kCausal;
  return {&model, term, {open || options_.open, options_.hidden, std::move(watch)}};
}

// Any two systems that do nothing are equivalent, which is seldom what was asked.
Operand Inputs::watched(Subject subject, Operand::Maker make, SideMaker make_side) {
  Diagnostic warning{.file = subject.file,
                     .message = fmt::format("{} can do nothing at all: it has no first event, and does not terminate",
                                            subject.semantics ? "`" + subject.term + "`" : "this system")};
  return {std::move(subject),
          [this, make = std::move(make), warning, is_new = true](Budget& budget) mutable {
            System system = make(budget);
            if (std::exchange(is_new, false) && system.does_nothing(budget)) warn(warning);
            return system;
          },
          std::move(make_side)};
}

void Inputs::warn(Diagnostic warning) {
  if (options_.on_warning) options_.on_warning(warning);
  report_.warnings.push_back(std::move(warning));
}

void Inputs::compare_spellings() {
  const Labels* const left = operands_.front().labels();
  const Labels* const right = operands_.back().labels();
  const auto differs = [](const Claim& claim) {
    return std::ranges::any_of(claim.decisions, is_negative, &Decision::verdict);
  };
  if (left == nullptr || right == nullptr || std::ranges::none_of(report_.claims, differs)) return;
  const auto on_the_right = own_actions(*right, *left);
  for (const auto& [squeezed, action] : own_actions(*left, *right)) {
    const auto twin = on_the_right.find(squeezed);
    if (twin == on_the_right.end()) continue;
    return warn({.message = fmt::format("the labels `{}` on the left and `{}` on the right differ only in spaces",
                                        action, twin->second),
                 .notes = {"labels are compared as text, so these are two actions"}});
  }
}

std::string Inputs::bytes_of(const std::string& path, Budget& budget) {
  if (options_.on_model) options_.on_model(path);
  std::string bytes = options_.read_file ? options_.read_file(path) : read_bytes(path, budget);
  if (options_.backend != nullptr) {
    options_.backend->on_open(path, budget);
    options_.backend->on_read(path, bytes, budget);
  }
  report_.inputs.push_back({path, Digest().add(bytes).value()});
  return bytes;
}

syntax::Source Inputs::model_source(const std::string& path, Budget& budget) {
  std::string bytes = bytes_of(path, budget);
  std::optional<Diagnostic> guess = check_encoding(bytes, path);
  std::string text = decode_text(std::move(bytes), path);
  if (guess) warn(std::move(*guess));
  return {.name = path, .text = std::move(text)};
}

BpelModel Inputs::bpel_model(const std::string& path, BpelOptions options, Budget& budget) {
  BpelModel model = translate_bpel(bytes_of(path, budget), path, options, budget);
  for (const Diagnostic& note : model.notes) warn(note);
  return model;
}

const syntax::ParsedModel& Inputs::read_model(const std::string& path, std::vector<std::string> terms, Budget& budget) {
  const auto source_of = [&](const std::string& file, bool free_conditions) {
    if (kind_by_name(file) != FileKind::kBpel) return model_source(file, budget);
    const BpelNames names = file == path ? BpelNames::kShort : BpelNames::kQualified;
    BpelModel translated = bpel_model(file, {names, free_conditions || options_.free_conditions}, budget);
    std::ranges::replace(terms, std::string(), translated.process);
    return std::move(translated.source);
  };
  SystemSpec spec{.path = path, .terms = terms, .property = property_};
  syntax::Source source = source_of(path, false);
  const syntax::ParsedModel& parsed = models_.emplace_back(
      syntax::parse_model(std::move(source), {options_.definitions, options_.semantics, terms, options_.open, source_of,
                                              property_, &budget, options_.assuming}));
  specs_.emplace(&parsed.model, std::move(spec));
  refuse_bpel_in_lockstep(parsed.model);
  refuse_partial_names(parsed.model, options_.hidden);
  for (const Diagnostic& warning : parsed.warnings) warn(warning);
  constants_.insert(constants_.end(), parsed.constants.begin(), parsed.constants.end());
  for (const syntax::Action& action : parsed.model.actions) {
    actions_.push_back(action.name);
    if (contains(options_.hidden, action.name)) matched_.insert(action.name);
  }
  for (const syntax::EventSet& set : parsed.model.event_sets) matched_.insert(set.name);
  return parsed;
}

void Inputs::ask_for_term(const std::string& path, Budget& budget) {
  std::vector<std::string> processes;
  try {
    for (const syntax::Process& process : read_model(path, {}, budget).model.processes) {
      if (process.parameters.empty() && processes.size() < kMaxSuggestedProcesses) processes.push_back(process.name);
    }
  } catch (const LimitReached&) {
    processes.clear();  // the mistake is the same without suggestions
  }
  Diagnostic error{.file = path,
                   .message = fmt::format("say which term of this model you mean, as in `{}:TERM`", path)};
  if (!processes.empty()) error.notes.push_back("its processes include " + joined(processes));
  throw InputError(error);
}

// A wrong `-D` would pass a check of the wrong size, so it is an error. A list of names to hide may serve many files.
void Inputs::report_unmatched() {
  if (is_cut_short_) return;
  for (const syntax::Definition& definition : options_.definitions) {
    if (contains(constants_, definition.name)) continue;
    throw InputError(Diagnostic{.message = fmt::format("-D: no model has a constant `{}`", definition.name),
                                .notes = did_you_mean(definition.name, constants_)});
  }
  report_unmatched_names();
}

void Inputs::report_unmatched_names() {
  const auto matches = [&](const std::string& name) {
    return matched_.contains(as_one_action(name)) || matched_.contains(transition_label(name));
  };
  std::set<std::string> parts_of_labels;
  for (const auto& [list, names] : options_.hidden_lists) {
    if (!matches(list)) continue;
    parts_of_labels.insert(names.begin(), names.end());
    if (std::ranges::none_of(names, matches)) continue;
    warn({.message = fmt::format("--hide: `{}` is a label and also a list of labels, and all of them are hidden", list),
          .notes = {fmt::format("for that label alone, write --hide '\"{}\"'", list)}});
  }
  for (const std::string& name : options_.hidden) {
    if (matches(name) || parts_of_labels.contains(name)) continue;
    warn({.message = fmt::format("--hide: `{}` matches no action", name), .notes = did_you_mean(name, actions_)});
  }
}

}  // namespace causeq
