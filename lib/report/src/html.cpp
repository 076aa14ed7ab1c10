#include "causeq/report/html.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "causeq/report/explanation.hpp"
#include "causeq/report/text.hpp"
#include "causeq/report/wording.hpp"
#include "chart_items.hpp"

namespace causeq {
namespace {

using drawing::escaped;

/// Of a longer run, only the start is drawn.
constexpr std::size_t kMaxDrawnEvents = 3000;
static_assert(kMaxDrawnEvents <= Trace::kEntriesOfOutline);
/// The chart of a longer run first shows many workers as one.
constexpr std::size_t kMaxUnfoldedEvents = 150;

// The policy forbids every script and every request, in case a name should ever slip through unescaped.
constexpr std::string_view kPage = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Causeq: {title}</title>
<style>{style}</style></head><body>
<svg width="0" height="0" style="position: absolute" aria-hidden="true"><marker id="head" markerUnits="userSpaceOnUse"
markerWidth="9" markerHeight="8" refX="13" refY="4" orient="auto"><path d="M0 .5L9 4L0 7.5z"/></marker></svg>
<header><h1>Causeq</h1>{badges}</header>
<main>
{body}</main>
<footer>causeq {release}{inputs}</footer>
</body></html>
)";

std::string_view css_class(Status status) {
  return status == Status::kPassed ? "passed" : status == Status::kFailed ? "failed" : "undecided";
}

std::string badge(std::string_view kind, std::string_view text) {
  return fmt::format(R"(<span class="badge {}">{}</span>)", kind, text);
}

std::string paragraph(std::string_view kind, std::string_view text) {
  if (text.empty()) return {};
  std::string flowing(text);
  std::replace(flowing.begin(), flowing.end(), '\n', ' ');
  return fmt::format(R"(<p class="{}">{}</p>)", kind, escaped(flowing));
}

std::string preformatted(std::string_view text) {
  std::string html = "<pre>";
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    html += escaped(text.substr(0, end)) + '\n';
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return html + "</pre>";
}

drawing::Run drawn(const Trace& trace) {
  return drawing::Run(trace.entries).first(std::min(trace.entries.size(), kMaxDrawnEvents));
}

std::string figure(const Claim& claim, Hand hand, const Trace& trace, const std::string& picture) {
  const std::string cut = trace.length() > kMaxDrawnEvents
                              ? fmt::format("first {} of {} ", kMaxDrawnEvents, counted(trace.length(), "event"))
                              : "";
  return fmt::format(
      R"(<figure><figcaption><b>{}</b> {}<code>{}</code></figcaption><div class="canvas" tabindex="0">{}</div></figure>)",
      claim.question == Question::kProperty ? "" : name(hand), cut, escaped(claim.sides[hand].term), picture);
}

struct View {
  std::string_view title;
  std::string_view legend;
  std::string_view kind;
};

constexpr View kObserved{"What an observer sees",
                         "Causes stand above their effects. Orange is what the other run lacks.", "orders"};
constexpr View kObservedAlone{"What an observer sees", "Causes stand above their effects.", "orders"};
constexpr View kChart{
    "Who does what", "Arrows are messages, dashes other causes. Hollow events are hidden; orange bears on the verdict.",
    "charts"};
constexpr View kFullChart{"Every actor", "The same chart, with a lane for each actor and a mark for each event.",
                          "charts"};
constexpr View kSteps{"Step by step", "Each event with its line, and the values that it changes.", "steps"};
constexpr View kAllEvents{"All events", "The causal order with the hidden events, which are dashed.", "orders"};

std::string view(const View& view, bool open, const std::string& figures) {
  return fmt::format(
      R"(<details class="view"{}><summary><b>{}</b> <span class="soft">{}</span></summary><div class="pair {}">{}</div></details>)",
      open ? " open" : "", view.title, view.legend, view.kind, figures);
}

std::string list_html(std::string_view title, const std::vector<std::string>& sentences) {
  if (sentences.empty()) return {};
  std::string items;
  for (const std::string& sentence : sentences) items += "<li>" + escaped(sentence) + "</li>";
  return fmt::format(R"(<div class="stuck"><b>{}</b><ul>{}</ul></div>)", title, items);
}

std::string chain_html(const Witness& witness) {
  if (!witness.chain) return {};
  std::string rows;
  for (const CausalChain::Link& link : witness.chain->links) {
    const EventDescription& event = witness.traces[witness.chain->hand].entries[link.entry].event;
    rows += fmt::format(R"(<tr><td><code>{}</code></td><td>{}</td><td class="soft">{}</td></tr>)",
                        escaped(what_happens(event)), escaped(who_acts(event)), escaped(carrier_phrase(link)));
  }
  return fmt::format(R"(<div class="view"><b>Why {}</b><table>{}</table></div>)", escaped(chain_title(witness)), rows);
}

/// The entries from `loop` on repeat.
std::string events_html(const Trace& trace, std::optional<std::size_t> loop) {
  std::string rows;
  for (std::size_t number = 0; const Trace::Entry& entry : drawn(trace)) {
    if (number++ == loop) rows += R"(<tr><th colspan="4">Again and again</th></tr>)";
    if (entry.is_join) continue;
    rows += fmt::format(
        R"(<tr><td class="soft">{}</td><td><code>{}</code></td><td>{}</td><td><code>{}</code></td></tr>)", number,
        escaped(what_happens(entry.event)), escaped(who_acts(entry.event)), escaped(what_changes(entry.event)));
  }
  return "<table>" + rows + "</table>";
}

void highlight_mail(const Blocked& blocked, bool stuck, drawing::Highlights& result) {
  for (const Blockage& blockage :
       (blocked.near_misses.count != 0 || !stuck ? blocked.near_misses : blocked.rest).listed) {
    if (blockage.kind == Blockage::Kind::kUnreadMail) continue;
    for (const Snapshot::Pending& pending : blockage.mail) result.mail.push_back(pending.mail);
    if (blockage.kind == Blockage::Kind::kHeldUp) result.mail.push_back(*blockage.mail.front().behind);
  }
}

void highlight_loop(const Trace& trace, std::optional<std::size_t> loop, drawing::Highlights& result) {
  for (std::size_t i = loop.value_or(trace.entries.size()); i < trace.entries.size(); ++i) {
    result.entries.push_back(static_cast<std::uint32_t>(i));
  }
}

/// The events that differ and the chain between them; and on the side that fails, the mail that its diagnosis names.
drawing::Highlights highlights(const Witness& witness, Hand hand) {
  drawing::Highlights result;
  if (witness.chain && witness.chain->hand == hand) {
    for (const CausalChain::Link& link : witness.chain->links) result.entries.push_back(link.entry);
  }
  if (hand == witness.difference.able) {
    highlight_loop(witness.traces[hand], witness.loop, result);
    if (witness.difference.is_refusal || witness.traces[hand].sequel) return result;
    const std::vector<Trace::Entry>& entries = witness.traces[hand].entries;
    std::multiset<std::string_view> wanted;
    for (const Difference::Event& event : witness.difference.events) wanted.insert(event.action);
    for (auto i = static_cast<std::uint32_t>(entries.size()); i-- > 0 && !wanted.empty();) {
      const auto found = wanted.find(entries[i].event.label);
      if (found == wanted.end()) continue;
      wanted.erase(found);
      result.entries.push_back(i);
    }
    return result;
  }
  highlight_mail(witness.blocked, witness.stuck, result);
  return result;
}

/// The pictures of one run, or of two side by side.
class Pictures {
 public:
  explicit Pictures(const Claim& claim) : claim_(claim) {}

  /// What `other_run` lacks stands out in the order of the visible events, and what is `marked` in the chart.
  void add(Hand hand, const Trace& trace, const Trace& other_run, const drawing::Highlights& marked,
           std::optional<std::size_t> loop) {
    const drawing::Run run = drawn(trace);
    observed_ += figure(claim_, hand, trace, drawing::observed_order(run, drawn(other_run)));
    const drawing::ChartItems items = drawing::chart_items(run, marked, run.size() > kMaxUnfoldedEvents);
    charts_ += figure(claim_, hand, trace, drawing::sequence_chart(items));
    if (items.folded)
      full_charts_ += figure(claim_, hand, trace, drawing::sequence_chart(drawing::chart_items(run, marked, false)));
    all_ += figure(claim_, hand, trace, drawing::full_order(run));
    steps_ += figure(claim_, hand, trace, events_html(trace, loop));
    any_hidden_ |= std::ranges::any_of(run, [](const Trace::Entry& entry) { return entry.event.is_hidden(); });
  }

  [[nodiscard]] std::string html() const {
    return view(claim_.question == Question::kProperty ? kObservedAlone : kObserved, true, observed_) +
           view(kChart, true, charts_) + (full_charts_.empty() ? "" : view(kFullChart, false, full_charts_)) +
           view(kSteps, claim_.question == Question::kProperty, steps_) +
           (any_hidden_ ? view(kAllEvents, false, all_) : "");
  }

 private:
  const Claim& claim_;
  std::string observed_;
  std::string charts_;
  std::string full_charts_;
  std::string all_;
  std::string steps_;
  bool any_hidden_ = false;
};

std::string witness_html(const Claim& claim, const Witness& witness) {
  std::string html = chain_html(witness);
  Pictures pictures(claim);
  for (const Hand hand : kHands) {
    html += list_html(fmt::format("The {} side is stuck", name(hand)), stuck_sentences(witness, hand));
    pictures.add(hand, witness.traces[hand], witness.traces[other(hand)], highlights(witness, hand),
                 hand == witness.difference.able ? witness.loop : std::nullopt);
  }
  return html + pictures.html() +
         fmt::format(R"(<div class="view"><b>True only on the {}</b>{}</div>)", name(witness.holds_on),
                     preformatted(witness.formula)) +
         list_html("What still holds", refinement_sentences(witness));
}

std::string violation_html(const Claim& claim, const Violation& violation) {
  drawing::Highlights marked{violation.culprits};
  highlight_loop(violation.trace, violation.loop, marked);
  highlight_mail(violation.blocked, violation.stuck, marked);
  Pictures pictures(claim);
  pictures.add(Hand::kLeft, violation.trace, violation.trace, marked, violation.loop);
  return list_html("The marking", long_marking(violation)) +
         list_html("The system is stuck", stuck_sentences(violation)) +
         list_html("Who waits for whom", waiting_sentences(violation.waits)) + pictures.html();
}

std::string reason_title(const Claim& claim, const Reason& reason) {
  const Verdict verdict = reason.decision->verdict;
  const std::string_view word = verdict == Verdict::kUndecided ? "Undecided"
                                : verdict == Verdict::kFails   ? "Fails"
                                                               : "Different";
  return fmt::format("{}{} {}", word, claim.question == Question::kProperty ? ":" : " under",
                     escaped(names(reason.relations)));
}

std::string reason_html(const Claim& claim, const Reason& reason) {
  const Decision& decision = *reason.decision;
  std::string html = paragraph("explanation", explanation(decision));
  if (decision.witness) html += witness_html(claim, *decision.witness);
  if (decision.violation) html += violation_html(claim, *decision.violation);
  html += list_html("Methods", attempt_sentences(decision));
  for (const Hand hand : kHands) {
    const std::optional<Growth>& growth = decision.growth[hand];
    if (!growth) continue;
    const drawing::Run run = drawn(growth->run);
    const std::string chart = drawing::sequence_chart(
        drawing::chart_items(run, {.mail = growth->surplus.mail}, run.size() > kMaxUnfoldedEvents));
    html += view(kChart, true, figure(claim, hand, growth->run, chart));
  }
  return fmt::format(R"(<section class="reason"><h3>{}</h3>{}</section>)", reason_title(claim, reason), html);
}

std::string verdict_table(const Claim& claim) {
  std::string rows;
  for (const Decision& decision : claim.decisions) {
    rows += fmt::format(
        R"(<tr><td><code>{}</code></td><td>{}</td><td class="soft">{}</td><td class="soft">{:.2f} s</td></tr>)",
        escaped(name(decision.relation)), badge(css_class(status(claim, decision)), name(decision.verdict)),
        sizes_and_method(decision), decision.seconds);
  }
  return "<table>" + rows + "</table>";
}

std::string spectrum_cell(const Decision* decision, const Report::Frontier& frontier) {
  if (decision == nullptr) return "–";
  if (decision->verdict == Verdict::kDifferent) return badge("", name(decision->verdict));
  if (decision->verdict == Verdict::kUndecided) return badge("undecided", name(decision->verdict));
  const bool finest =
      std::count(frontier.finest.begin(), frontier.finest.end(), std::get<Relation>(decision->relation)) > 0;
  return badge(finest ? "passed finest" : "passed", name(decision->verdict));
}

std::string spectrum_grid(const Claim& claim, const Report::Frontier& frontier) {
  std::string rows = "<tr><td></td>";
  for (const Base base : kBases) rows += fmt::format("<th>{}</th>", name(base));
  for (const Abstraction abstraction : kAbstractions) {
    rows += fmt::format("</tr><tr><th>{}</th>", abstraction == Abstraction::kStrong ? "strong" : name(abstraction));
    for (const Base base : kBases) rows += "<td>" + spectrum_cell(claim.find({abstraction, base}), frontier) + "</td>";
  }
  return fmt::format(R"(<table class="spectrum">{}</tr></table>{}{})", rows,
                     paragraph("", "Finest that hold: " + names(frontier.finest)), paragraph("soft", note(frontier)));
}

Status overall(const Claim& claim) {
  Status worst = claim.faults.empty() ? Status::kPassed : Status::kFailed;
  for (const Decision& decision : claim.decisions) {
    if (worst != Status::kFailed && status(claim, decision) != Status::kPassed) worst = status(claim, decision);
  }
  return worst;
}

std::string claim_html(const Claim& claim, const Report& report) {
  std::string body = report.spectrum ? spectrum_grid(claim, *report.spectrum) : verdict_table(claim);
  for (const std::string& remark : remark_sentences(claim)) body += paragraph("explanation", remark);
  for (const Reason& reason : report.spectrum ? reasons(claim, *report.spectrum) : reasons(claim)) {
    body += reason_html(claim, reason);
  }
  const Status outcome = overall(claim);
  const std::string_view word = claim.faults.empty() ? css_class(outcome) : "error";
  const bool stated = !claim.file.empty();
  if (stated) body.insert(0, fmt::format("<p><code>{}</code></p>", escaped(statement(claim))));
  const std::string heading =
      fmt::format(R"({}<h2>{}</h2> <span class="soft">{}{}</span>)",
                  report.spectrum ? badge("", "spectrum") : badge(css_class(outcome), word),
                  escaped(stated ? claim.name : statement(claim)),
                  stated ? fmt::format("{}:{} · ", escaped(claim.file), claim.line) : "", setting(claim));
  const bool open = outcome != Status::kPassed || report.claims.size() == 1 || !remark_sentences(claim).empty();
  return fmt::format("<details class=\"card\"{}><summary>{}</summary>{}</details>\n", open ? " open" : "", heading,
                     body);
}

std::string diagnostics_html(const std::vector<Diagnostic>& diagnostics, Severity severity) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += diagnostic_text(diagnostic, severity, {});
  return text.empty() ? "" : fmt::format(R"(<section class="card">{}</section>)", preformatted(text));
}

std::string badges_html(const Report& report) {
  const Tally tally = report.tally();
  std::string html;
  if (tally.errors > 0) html += badge("failed", summary({.errors = tally.errors}));
  if (tally.failed > 0) html += badge("failed", summary({.failed = tally.failed}));
  if (tally.undecided > 0) html += badge("undecided", summary({.undecided = tally.undecided}));
  if (tally.passed > 0 && !report.spectrum) html += badge("passed", summary({.passed = tally.passed}));
  if (!report.constants.empty()) html += fmt::format("<code>{}</code>", escaped(definitions(report)));
  return html;
}

}  // namespace

std::string html_report(const Report& report) {
  std::string body = diagnostics_html(report.all_errors(), Severity::kError);
  // What needs attention comes first.
  for (const Status group : {Status::kFailed, Status::kUndecided, Status::kPassed}) {
    for (const Claim& claim : report.claims) {
      if (!claim.decisions.empty() && overall(claim) == group) body += claim_html(claim, report);
    }
  }
  for (const Coverage& coverage : report.coverage) {
    body +=
        fmt::format(R"(<section class="card">{}{}</section>)", paragraph("explanation", explanation(coverage) + "."),
                    list_html("Not seen", never_sentences(coverage)));
  }
  body += diagnostics_html(report.warnings, Severity::kWarning);
  std::string inputs;
  for (const Report::Input& input : report.inputs) {
    inputs += fmt::format(" · {} <code>xxh3:{:016x}</code>", escaped(input.file), input.hash);
  }
  const std::string title = report.spectrum ? "spectrum" : summary(report.tally());
  return fmt::format(kPage, fmt::arg("title", title), fmt::arg("style", drawing::style_sheet()),
                     fmt::arg("badges", badges_html(report)), fmt::arg("body", body), fmt::arg("release", release()),
                     fmt::arg("inputs", inputs));
}

}  // namespace causeq
