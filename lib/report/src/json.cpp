#include "causeq/report/json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kSchema = 1;
constexpr std::size_t kMaxCauseBytes = 200;
/// The most events of a run that are listed. A run through a long chain would take far more memory as JSON than its
/// graph.
constexpr std::size_t kMaxEvents = 20'000;
static_assert(kMaxEvents <= Trace::kEntriesOfOutline);

template <class Range, class Convert>
Json array_of(const Range& items, const Convert& convert) {
  Json array = Json::array();
  for (const auto& item : items) array.push_back(convert(item));
  return array;
}

/// `object`, with room for more fields. When it has to grow, it copies all that it holds.
Json roomy(Json object, std::size_t fields = 24) {
  object.get_ref<Json::object_t&>().reserve(fields);
  return object;
}

template <class Named>
Json relations_json(const std::vector<Named>& relations) {
  return array_of(relations, [](const Named& relation) { return name(relation); });
}

Json diagnostic_json(const Diagnostic& diagnostic) {
  Json json{{"file", diagnostic.file},
            {"line", diagnostic.line},
            {"column", diagnostic.column},
            {"message", diagnostic.message}};
  if (!notes(diagnostic).empty()) json["notes"] = notes(diagnostic);
  return json;
}

Json origin_json(const Origin& origin) {
  Json json{{"actor", origin.actor}, {"line", origin.line}};
  if (!origin.file.empty()) json["file"] = origin.file;
  return json;
}

Json trace_json(const Trace& trace) {
  const auto event_json = [&](const Trace::Entry& entry) {
    Json json = roomy(Json::object(), 5);
    json["label"] = entry.event.label;
    json["action"] = entry.event.action;
    json["origins"] = array_of(entry.event.origins, origin_json);
    json["causes"] = direct_causes(trace.entries, entry.causes);
    for (const auto& [name, value] : entry.event.changes) json["changes"][name] = value;
    if (entry.is_join) json["join"] = true;
    return json;
  };
  const auto listed = std::span(trace.entries).first(std::min(trace.entries.size(), kMaxEvents));
  Json json = roomy({{"length", trace.length()}});
  json["events"] = array_of(listed, event_json);
  json["end"] = describe(trace.end);
  return json;
}

Json chain_json(const CausalChain& chain, const Trace& trace) {
  const auto link_json = [&](const CausalChain::Link& link) {
    constexpr std::array kCarriers{"", "process", "message", "variable", "place", "queue"};
    const EventDescription& event = trace.entries[link.entry].event;
    Json json{{"event", link.entry}, {"action", event.action}, {"origins", array_of(event.origins, origin_json)}};
    if (link.carrier != CausalChain::Carrier::kNone)
      json["through"] = kCarriers.at(static_cast<std::size_t>(link.carrier));
    if (!link.name.empty()) json["name"] = link.name;
    return json;
  };
  return {{"side", name(chain.hand)}, {"links", array_of(chain.links, link_json)}};
}

Json witness_json(const Witness& witness) {
  Json json = roomy(Json::object());
  json["formula"] = witness.formula;
  json["holds_on"] = name(witness.holds_on);
  json["explanation"] = explanation(witness);
  json["run"] = nullptr;  // see `with_runs`
  for (const Hand hand : kHands) {
    Json& side = json[name(hand)] = trace_json(witness.traces[hand]);
    side["stuck"] = stuck_sentences(witness, hand);
  }
  if (witness.loop) json[name(witness.difference.able)]["loop"] = *witness.loop;
  if (witness.difference.is_refusal) {
    json["refused"] = array_of(witness.difference.events, [](const Difference::Event& event) { return event.action; });
  }
  for (const Hand hand : kHands) {
    const std::vector<Preorder>& finest = witness.refinements[hand].finest;
    if (!finest.empty()) json[name(hand)]["refines"] = relations_json(finest);
  }
  if (witness.chain) json["chain"] = chain_json(*witness.chain, witness.traces[witness.chain->hand]);
  if (witness.location) {
    const auto pair_json = [](const Both<std::vector<Origin>>& pair) {
      return Json{{"left", array_of(pair.left, origin_json)}, {"right", array_of(pair.right, origin_json)}};
    };
    json["subsystems"] = {{"alike", witness.location->alike},
                          {"differing", array_of(witness.location->differing, pair_json)}};
  }
  return json;
}

Json starved_json(const Starved& starved) {
  Json json{{"action", starved.event.action}, {"origins", array_of(starved.event.origins, origin_json)}};
  if (!starved.assumption.empty()) json["assumption"] = starved.assumption;
  return json;
}

Json violation_json(const Decision& decision) {
  const Violation& violation = *decision.violation;
  Json json = roomy({{"explanation", explanation(decision)}, {"run", nullptr}});  // see `with_runs`
  Json& trace = json["left"] = trace_json(violation.trace);
  trace["stuck"] = stuck_sentences(violation);
  if (violation.stuck) trace["waits"] = waiting_sentences(violation.waits);
  if (violation.state) trace["state"] = *violation.state;
  if (violation.loop) trace["loop"] = *violation.loop;
  if (!violation.culprits.empty()) trace["culprits"] = violation.culprits;
  if (violation.fault) json["fault"] = diagnostic_json(*violation.fault);
  if (!violation.outlasting) return json;
  constexpr std::array kEnds{"open", "rests", "terminates", "loops"};
  const Outlasting& outlasting = *violation.outlasting;
  json["ending"] = kEnds.at(static_cast<std::size_t>(outlasting.end));
  if (violation.loop) json["loop"] = outlasting.loop;
  if (!outlasting.bindings.empty()) json["bindings"] = outlasting.bindings;
  json["starved"] = array_of(outlasting.starved, starved_json);
  return json;
}

Json open_conditions_json(const OpenConditions& open) {
  const auto condition_json = [](const OpenConditions::Condition& condition) {
    Json json{{"file", condition.file}, {"line", condition.line}};
    if (!condition.text.empty()) json["condition"] = condition.text;
    if (condition.outcome) json["outcome"] = *condition.outcome;
    return json;
  };
  return {{"run", open.run}, {"conditions", array_of(open.conditions, condition_json)}};
}

Json census_json(const Census& census) {
  const auto process = [](const Census::Process& each) -> Json {
    return {{"name", each.name}, {"local_states", each.local_states}, {"most_threads", each.most_threads}};
  };
  const auto mailbox = [](const Census::Mailbox& each) -> Json {
    return {{"address", each.address}, {"contents", each.contents}, {"most_messages", each.most_messages}};
  };
  const auto variable = [](const Census::Variable& each) -> Json {
    return {{"name", each.name}, {"values", each.values}};
  };
  const auto choice = [](const Census::Choice& each) {
    Json json{{"line", each.origin.line}, {"action", each.action}, {"events", each.events}, {"hidden", each.hidden}};
    if (!each.origin.file.empty()) json["file"] = each.origin.file;
    return json;
  };
  return {{"states", census.states},
          {"sampled", census.sampled},
          {"events", census.events},
          {"processes", array_of(census.processes, process)},
          {"mailboxes", array_of(census.mailboxes, mailbox)},
          {"variables", array_of(census.variables, variable)},
          {"choices", array_of(census.choices, choice)}};
}

Json side_json(const Subject& subject, const Size& size, const std::optional<Growth>& growth) {
  Json json{{"term", subject.term},
            {"file", subject.file},
            {"states", size.states},
            {"transitions", size.transitions},
            {"complete", size.complete}};
  if (subject.semantics) json["semantics"] = name(*subject.semantics);
  if (growth) {
    Json& run = json["growth"] = trace_json(growth->run);
    run["explanation"] = explanation(*growth);
  }
  return json;
}

Json attempt_json(const Attempt& attempt) {
  Json json{{"method", name(attempt.method)}, {"work", attempt.work}, {"outcome", name(attempt.result)}};
  if (!attempt.obstruction) return json;
  json["reason"] = reason(attempt);
  if (const std::optional<Hand> hand = attempt.obstruction->hand) json["side"] = name(*hand);
  const Origin& origin = attempt.obstruction->origin;
  if (origin.line != 0) json["line"] = origin.line;
  if (origin.line != 0 && !origin.file.empty()) json["file"] = origin.file;
  return json;
}

Json check_json(const Claim& claim, const Decision& decision) {
  Json json = roomy({{"name", claim.name},
                     {"kind", name(claim.question)},
                     {"relation", name(decision.relation)},
                     {"semantics", claim.semantics()},
                     {"expected", claim.expected ? Json(name(*claim.expected)) : Json()},
                     {"verdict", name(decision.verdict)},
                     {"passed", status(claim, decision) == Status::kPassed}});
  if (decision.verdict == Verdict::kUndecided) json["reason"] = reason(decision);
  if (decision.rests_on) json["rests_on"] = open_conditions_json(*decision.rests_on);
  if (!decision.remarks.empty()) json["remarks"] = remark_sentences(decision);
  if (decision.method) json["method"] = name(*decision.method);
  if (is_positive(decision.verdict)) json["certified"] = decision.certificate.has_value();
  if (decision.shows_attempts) json["attempts"] = array_of(decision.attempts, attempt_json);
  if (!claim.file.empty()) json.update({{"file", claim.file}, {"line", claim.line}});
  json["open"] = claim.open;
  if (!claim.assuming.empty()) json["assuming"] = claim.assuming;
  json["reduction"] = decision.reduced;
  if (!decision.interchangeable.empty()) json["symmetry"] = decision.interchangeable;
  for (const Hand hand : hands_of(claim.question)) {
    json[name(hand)] = side_json(claim.sides[hand], decision.sizes[hand], decision.growth[hand]);
    if (const std::optional<Census>& census = decision.census[hand]) json[name(hand)]["stats"] = census_json(*census);
  }
  if (decision.witness) json["witness"] = witness_json(*decision.witness);
  if (decision.violation) json["witness"] = violation_json(decision);
  if (!witness_note(decision).empty()) json["witness_note"] = witness_note(decision);
  json["seconds"] = std::round(decision.seconds * 1e6) / 1e6;
  return json;
}

Json errors_json(const Report& report) {
  Json errors = Json::array();
  for (const Claim& claim : report.claims) {
    for (const Fault& fault : claim.faults) {
      errors.push_back(diagnostic_json(diagnostic_of(claim, fault)));
      errors.back().update({{"check", claim.name}, {"relations", relations_json(fault.relations)}});
    }
  }
  for (const Diagnostic& error : report.errors) errors.push_back(diagnostic_json(error));
  return errors;
}

Json explored_json(const Report::Explored& explored) {
  Json json = explored.events ? Json{{"events", *explored.events}}
                              : Json{{"states", explored.states}, {"transitions", explored.transitions}};
  if (!explored.phase.empty()) json["phase"] = explored.phase;
  return json;
}

Json coverage_json(const Coverage& coverage) {
  const auto item_json = [](const Coverage::Item& item) {
    Json json{{"event", item.event}};
    if (item.line != 0) json.update({{"file", item.file}, {"line", item.line}});
    return json;
  };
  Json json{{"term", coverage.subject.term},
            {"file", coverage.subject.file},
            {"complete", coverage.obstacle.empty()},
            {"total", coverage.total},
            {"never", array_of(coverage.never, item_json)}};
  if (!coverage.obstacle.empty()) json["reason"] = coverage.obstacle;
  return json;
}

void add_results(const Report& report, Json& json) {
  for (const Report::Figure& figure : report.figures) {
    std::visit([&](const auto& value) { json[figure.name] = value; }, figure.value);
  }
  // Apart from the figures, whose presence says that the work was finished.
  if (report.explored) json["explored"] = explored_json(*report.explored);
  if (report.census) json["stats"] = census_json(*report.census);
  if (!report.coverage.empty()) json["coverage"] = array_of(report.coverage, coverage_json);
  if (!report.has_decisions()) return;
  json["passed"] = report.exit_code() == ExitCode::kPassed;
  if (report.spectrum) {
    json["finest"] = relations_json(report.spectrum->finest);
    json["coarsest_failing"] = relations_json(report.spectrum->coarsest_failing);
    if (!note(*report.spectrum).empty()) json["note"] = note(*report.spectrum);
  }
  Json& checks = json["checks"] = Json::array();
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) checks.push_back(check_json(claim, decision));
  }
}

std::string text_of(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace); }

using Run = std::span<const std::string>;

/// Those of the witnesses, in the order of `add_results`.
std::vector<Run> runs_of(const Report& report) {
  std::vector<Run> runs;
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) {
      if (decision.violation || decision.witness)
        runs.emplace_back(decision.violation ? decision.violation->run : decision.witness->run);
    }
  }
  return runs;
}

/// Fills in the runs, which are null, of the witnesses in the text of a report, and ends its last line. As values, a
/// million labels would take longer than the verdict. No string holds a line break, so nothing else looks like such a
/// run.
std::string with_runs(std::string_view text, std::span<const Run> runs) {
  constexpr std::string_view kField = "\n        \"run\": null";
  constexpr std::string_view kNull = "null";
  constexpr std::string_view kBeforeLabel = ",\n          ";
  constexpr std::string_view kAfterLabels = "\n        ";
  std::size_t size = text.size() + 1;
  for (const Run run : runs) {
    for (const std::string& label : run) size += kBeforeLabel.size() + label.size() + 2;
    size += kAfterLabels.size();
  }
  std::string out;
  out.reserve(size);
  std::unordered_map<std::string_view, std::string> items;
  for (const Run run : runs) {
    const std::size_t field = text.find(kField);
    assert(field != std::string_view::npos);
    out.append(text.substr(0, field + kField.size() - kNull.size())).push_back('[');
    text.remove_prefix(field + kField.size());
    for (const std::string& label : run) {
      std::string& item = items[label];
      if (item.empty()) item.append(kBeforeLabel).append(text_of(label));
      out.append(item, &label == run.data() ? 1 : 0);
    }
    out.append(run.empty() ? "" : kAfterLabels).push_back(']');
  }
  out.append(text).push_back('\n');
  return out;
}

Trace::Entry recorded_event(const Json& json) {
  Trace::Entry entry;
  json.at("label").get_to(entry.event.label);
  json.at("action").get_to(entry.event.action);
  json.at("causes").get_to(entry.causes);
  const Json changes = json.value("changes", Json::object());
  for (const auto& change : changes.items())
    entry.event.changes.push_back({change.key(), change.value().get<std::string>()});
  for (const Json& origin : json.at("origins")) {
    entry.event.origins.push_back({origin.at("actor").get<std::string>(), origin.at("line").get<std::uint32_t>()});
  }
  return entry;
}

RecordedRun recorded_run(const Json& check, Hand hand) {
  const Json& side = check.at("witness").at(name(hand));
  RecordedRun run{.hand = hand};
  check.at("name").get_to(run.check);
  check.at(name(hand)).at("term").get_to(run.term);
  side.at("end").get_to(run.end);
  run.ends_in_fault = check.at("witness").contains("fault");
  run.whole = side.at("length").get<std::size_t>() == side.at("events").size();
  const std::size_t loop = run.whole ? side.value("loop", SIZE_MAX) : SIZE_MAX;
  for (std::size_t entry = 0; const Json& event : side.at("events")) {
    const bool repeats = entry++ >= loop;
    if (event.contains("join")) continue;
    run.events.push_back(recorded_event(event));
    if (repeats) ++run.loop_length;
  }
  return run;
}

}  // namespace

std::string json_report(const Report& report) {
  Json json = roomy({{"schema", kSchema}, {"version", release()}});
  if (Json errors = errors_json(report); !errors.empty()) json["errors"] = std::move(errors);
  add_results(report, json);
  json["constants"] = report.constants;
  json["inputs"] = array_of(report.inputs, [](const Report::Input& input) -> Json {
    return {{"file", input.file}, {"hash", fmt::format("xxh3:{:016x}", input.hash)}};
  });
  json["warnings"] = array_of(report.warnings, diagnostic_json);
  return with_runs(text_of(json), runs_of(report));
}

std::vector<RecordedRun> recorded_runs(const std::string& json, const std::string& file) {
  // A report nests eight deep. Copying a value recurses, so far deeper ones are dropped as they are read.
  const auto shallow = [](int depth, Json::parse_event_t, const Json&) { return depth < 32; };
  try {
    const Json report = Json::parse(json, shallow);
    std::vector<RecordedRun> runs;
    for (const Json& check : report.at("checks")) {
      if (!check.contains("witness")) continue;
      runs.push_back(recorded_run(check, Hand::kLeft));
      if (check.contains("right")) runs.push_back(recorded_run(check, Hand::kRight));
    }
    return runs;
  } catch (const Json::exception& error) {
    const std::string cause = error.what();  // after its code, in brackets
    throw InputError(Diagnostic{.file = file,
                                .message = "this is not a JSON report of a command that gives verdicts",
                                .notes = {cause.substr(cause.find(' ') + 1, kMaxCauseBytes)}});
  }
}

}  // namespace causeq
