#include "causeq/report/text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "causeq/base/text.hpp"
#include "causeq/report/census_text.hpp"
#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

constexpr std::string_view kBold = "1";
constexpr std::string_view kDim = "2";
constexpr std::string_view kRed = "1;31";
constexpr std::string_view kGreen = "32";
constexpr std::string_view kYellow = "1;33";

constexpr std::string_view kDetailsMargin = "        ";
constexpr std::size_t kProseWidth = 100;
constexpr std::size_t kExcerptWidth = 160;
// Without `traces`, what is longer than these is cut.
constexpr std::size_t kMaxRunLabels = 24;
constexpr std::size_t kMaxTableRows = 40;
constexpr std::size_t kMaxStuckLines = 6;
constexpr std::size_t kMaxChainLines = 12;
constexpr std::size_t kMaxFormulaBytes = 600;
constexpr std::size_t kMaxCauses = 8;

std::string paint(std::string_view text, std::string_view colour, TextStyle style) {
  return style.colour && !text.empty() ? fmt::format("\x1b[{}m{}\x1b[0m", colour, text) : std::string(text);
}

std::string padded(std::string text, std::size_t width) {
  return text.append(width - std::min(width, count_characters(text)), ' ');
}

std::string line(std::string text) {
  text.erase(text.find_last_not_of(' ') + 1);
  return text + '\n';
}

/// Breaks at spaces, and keeps the breaks that `prose` has.
std::string wrapped(std::string_view prose) {
  std::string text;
  while (!prose.empty()) {
    std::size_t end = std::min(prose.find('\n'), prose.size());
    if (end > kProseWidth) {
      const std::size_t space = prose.rfind(' ', kProseWidth);
      end = std::min(end, space != std::string_view::npos ? space : prose.find(' '));
    }
    text += line(printable(prose.substr(0, end)));
    prose.remove_prefix(std::min(end + 1, prose.size()));
  }
  return text;
}

struct Excerpt {
  std::string text;
  std::size_t indent = 0;  ///< of the caret
};

/// Of a very long line, only the part around `column`.
Excerpt excerpt_around(std::string_view text, std::size_t column) {
  const std::size_t caret = std::min(std::max<std::size_t>(column, 1) - 1, count_characters(text));
  const std::size_t skipped = caret > kExcerptWidth ? caret - kExcerptWidth / 2 : 0;
  text.remove_prefix(first_characters(text, skipped).size());
  const std::string_view shown = first_characters(text, caret - skipped + kExcerptWidth / 2);
  const std::string_view lead = skipped > 0 ? "..." : "";
  return {fmt::format("{}{}{}", lead, shown, shown.size() < text.size() ? "..." : ""), lead.size() + caret - skipped};
}

std::string abridged(std::span<const std::string> parts, std::size_t most) {
  if (parts.size() <= most + 1) return printable(joined(parts));
  return printable(fmt::format("{}, ({} more), {}", joined(parts.first(most / 2)), parts.size() - most,
                               joined(parts.last(most / 2))));
}

struct Row {
  const EventDescription* event;
  std::string remark;
};

/// What happens, who acts, what changes, and the remark, each in a column. A long change pushes the rest of its row
/// aside.
std::vector<std::string> event_columns(std::span<const Row> rows) {
  constexpr std::size_t kWidestColumn = 48;
  std::vector<std::string> lines(rows.size());
  for (const auto cell_of : {what_happens, who_acts, what_changes}) {
    std::size_t width = 0;
    for (const Row& row : rows) width = std::max(width, count_characters(printable(cell_of(*row.event))));
    for (std::size_t i = 0; i < rows.size() && width > 0; ++i)
      lines[i] +=
          padded(printable(cell_of(*rows[i].event)), cell_of == what_changes ? std::min(width, kWidestColumn) : width) +
          "  ";
  }
  for (std::size_t i = 0; i < rows.size(); ++i) lines[i] += printable(rows[i].remark);
  return lines;
}

/// The entries from `loop` on repeat.
std::string trace_text(const std::string& title, Trace trace, std::optional<std::size_t> loop, TextStyle style) {
  trace.spell_out();
  std::string table = trace.entries.empty() ? "no events\n" : events_text(trace.entries, trace.entries);
  std::size_t start = 0;
  for (std::size_t row = 0; row < loop.value_or(0); ++row) start = table.find('\n', start) + 1;
  if (loop) table.insert(start, line(paint("again and again:", kDim, style)));
  return line(paint(title, kDim, style)) + indented(table, "  ");
}

/// Whether a table would say more than the labels do, and is short.
bool is_worth_a_table(const Trace& trace) {
  const auto says_more = [](const Trace::Entry& entry) {
    return entry.event.is_hidden() || !entry.event.changes.empty();
  };
  return trace.length() <= kMaxTableRows && std::ranges::any_of(trace.entries, says_more);
}

std::string list_text(const std::string& title, const std::vector<std::string>& sentences, TextStyle style) {
  if (sentences.empty()) return {};
  std::string text = line(paint(title, kDim, style));
  const std::size_t shown = style.traces ? sentences.size() : std::min(sentences.size(), kMaxStuckLines);
  for (std::size_t i = 0; i < shown; ++i) text += line("  " + printable(sentences[i]));
  if (shown < sentences.size()) text += fmt::format("  and {} more (--trace)\n", sentences.size() - shown);
  return text;
}

std::string chain_text(const Witness& witness, TextStyle style) {
  if (!witness.chain) return {};
  std::vector<Row> rows;
  for (const CausalChain::Link& link : witness.chain->links) {
    rows.push_back({&witness.traces[witness.chain->hand].entries[link.entry].event, carrier_phrase(link)});
  }
  std::vector<std::string> lines = event_columns(rows);
  if (!style.traces && lines.size() > kMaxChainLines + 1) {
    lines[kMaxChainLines / 2] = fmt::format("({} more, --trace)", lines.size() - kMaxChainLines);
    lines.erase(lines.begin() + kMaxChainLines / 2 + 1, lines.end() - kMaxChainLines / 2);
  }
  std::string text = line(paint(printable(chain_title(witness)) + ":", kDim, style));
  for (const std::string& each : lines) text += line("  " + each);
  return text;
}

std::string formula_text(const Witness& witness, TextStyle style) {
  const std::string title = paint(fmt::format("true only on the {}:", name(witness.holds_on)), kDim, style);
  if (style.traces || witness.formula.size() <= kMaxFormulaBytes) return line(title + " " + printable(witness.formula));
  return fmt::format("{} a formula of {} (--trace)\n", title, counted(count_characters(witness.formula), "character"));
}

std::string run_text(std::string_view title, const std::vector<std::string>& run, TextStyle style) {
  if (run.empty()) return {};
  return line(paint(title, kDim, style) + " " + abridged(run, style.traces ? UINT32_MAX : kMaxRunLabels));
}

std::string witness_text(const Witness& witness, TextStyle style) {
  std::string text = wrapped(explanation(witness));
  text += run_text("run:", witness.run, style);
  for (const Hand hand : kHands) {
    // The run to blame is that of the side which gets stuck, or else of the one which does too much.
    const bool is_able = hand == witness.difference.able;
    if (style.traces || (is_able != witness.stuck && !witness.chain && is_worth_a_table(witness.traces[hand])))
      text += trace_text(fmt::format("on the {}:", name(hand)), witness.traces[hand],
                         is_able ? witness.loop : std::nullopt, style);
    text += list_text(fmt::format("stuck on the {}:", name(hand)), stuck_sentences(witness, hand), style);
  }
  return text + chain_text(witness, style) + formula_text(witness, style) +
         list_text("still holds:", refinement_sentences(witness), style);
}

/// All actions, the hidden ones too.
std::string actions_text(const std::string& title, const Trace& trace, TextStyle style) {
  if (style.traces) return trace_text(title, trace, std::nullopt, style);
  std::vector<std::string> actions;
  actions.reserve(trace.entries.size());
  for (const Trace::Entry& entry : trace.entries) actions.push_back(entry.event.action);
  return line(paint(title, kDim, style)) + indented(wrapped(abridged(actions, kMaxRunLabels)), "  ");
}

std::string violation_text(const Violation& violation, TextStyle style) {
  std::string text = run_text("run:", violation.run, style);
  const std::size_t repeated = violation.outlasting ? violation.outlasting->loop.size() : 0;
  if (repeated != 0 && violation.outlasting->loop.front() != "tau")
    text += run_text("loop:", violation.outlasting->loop, style);
  if (style.traces || is_worth_a_table(violation.trace)) {
    text += trace_text("all events:", violation.trace, violation.loop, style);
  } else if (violation.trace.entries.size() > violation.run.size() + repeated ||
             (repeated != 0 && violation.outlasting->loop.front() == "tau")) {
    text += actions_text("all events (--trace shows their lines and values):", violation.trace, style);
  }
  if (style.traces) text += list_text("marking:", long_marking(violation), style);
  return text + list_text("stuck:", stuck_sentences(violation), style) +
         list_text("who waits for whom:", waiting_sentences(violation.waits), style);
}

std::string status_text(Status status, TextStyle style) {
  switch (status) {
    case Status::kPassed: return paint("ok  ", kGreen, style);
    case Status::kFailed: return paint("FAIL", kRed, style);
    case Status::kUndecided: break;
  }
  return paint("??  ", kYellow, style);
}

std::string cell_text(const Decision& decision, bool finest, TextStyle style) {
  constexpr std::size_t kWidth = 14;
  const std::string_view colour = decision.verdict == Verdict::kUndecided ? kYellow
                                  : is_negative(decision.verdict)         ? kDim
                                                                          : kGreen;
  return paint(padded(std::string(name(decision.verdict)) + (finest ? " *" : ""), kWidth), colour, style);
}

std::string spectrum_table(const Claim& claim, const Report::Frontier& frontier, TextStyle style) {
  constexpr std::size_t kNameWidth = 22;
  std::string header = padded("", kNameWidth);
  for (const Base base : kBases) header += fmt::format("{:14}", name(base));
  std::string text = line(header);
  for (const Abstraction abstraction : kAbstractions) {
    std::string row =
        padded(abstraction == Abstraction::kStrong ? "strong" : std::string(name(abstraction)), kNameWidth);
    for (const Base base : kBases) {
      const Relation relation{abstraction, base};
      const Decision* decision = claim.find(relation);
      const bool finest = std::count(frontier.finest.begin(), frontier.finest.end(), relation) > 0;
      row += decision != nullptr ? cell_text(*decision, finest, style) : fmt::format("{:14}", "-");
    }
    text += line(row);
  }
  return text;
}

/// Empty for a property, which has one side.
std::string on_side(const Decision& decision, Hand hand, std::string_view lead) {
  return std::holds_alternative<Property>(decision.relation) ? "" : fmt::format("{} on the {}", lead, name(hand));
}

std::string symmetry_text(const Decision& decision) {
  constexpr std::size_t kMostNamed = 3;
  std::string text;
  for (const std::vector<std::string>& block : decision.interchangeable) {
    text += "interchangeable: " + printable(block.front());
    for (std::size_t i = 1; i < std::min(block.size(), kMostNamed); ++i) text += ", " + printable(block[i]);
    text += block.size() > kMostNamed ? fmt::format(" and {} more\n", block.size() - kMostNamed) : "\n";
  }
  return text;
}

std::string attempts_text(const Decision& decision) {
  std::string text;
  for (const std::string& sentence : attempt_sentences(decision))
    text += "  " + indented(wrapped(sentence), "    ").substr(4);
  return text.empty() ? text : "methods:\n" + text;
}

std::string censuses_text(const Decision& decision) {
  std::string text;
  for (const Hand hand : kHands) {
    if (const std::optional<Census>& census = decision.census[hand])
      text += census_text(*census, on_side(decision, hand, ""));
  }
  return text;
}

}  // namespace

std::string indented(std::string_view text, std::string_view margin) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i == 0 || text[i - 1] == '\n') result += margin;
    result += text[i];
  }
  return result;
}

std::string diagnostic_text(const Diagnostic& diagnostic, Severity severity, TextStyle style) {
  std::string place = diagnostic.file.empty() ? "causeq" : printable(diagnostic.file);
  if (diagnostic.line > 0) place += fmt::format(":{}", diagnostic.line);
  if (diagnostic.line > 0 && diagnostic.column > 0) place += fmt::format(":{}", diagnostic.column);
  const std::string kind =
      severity == Severity::kError ? paint("error:", kRed, style) : paint("warning:", kYellow, style);
  std::string text = fmt::format("{} {} {}\n", paint(place + ":", kBold, style), kind, printable(diagnostic.message));

  if (!diagnostic.excerpt.empty()) {
    const std::string number = diagnostic.line > 0 ? std::to_string(diagnostic.line) : "";
    const Excerpt excerpt = excerpt_around(printable(diagnostic.excerpt), diagnostic.column);
    text += line(fmt::format("  {} | {}", number, excerpt.text));
    if (diagnostic.column > 0) {
      text += fmt::format("  {} | {}{}\n", padded("", number.size()), padded("", excerpt.indent),
                          paint("^", kGreen, style));
    }
  }
  for (const std::string& note : notes(diagnostic)) text += line("  " + printable(note));
  return text;
}

std::string heading_text(const Claim& claim, TextStyle style) {
  const std::string terms = printable(statement(claim));
  const std::string how = paint(fmt::format("({})", setting(claim)), kDim, style);
  if (claim.file.empty()) return fmt::format("{}  {}\n", paint(terms, kBold, style), how);
  return fmt::format("{}:{}: {}\n  {}  {}\n", printable(claim.file), claim.line,
                     paint(printable(claim.name), kBold, style), terms, how);
}

std::string details_text(const Decision& decision, TextStyle style) {
  if (decision.witness) return witness_text(*decision.witness, style);
  std::string text = wrapped(explanation(decision));
  if (decision.violation) text += violation_text(*decision.violation, style);
  for (const Hand hand : kHands) {
    if (!decision.growth[hand]) continue;
    text += actions_text(fmt::format("a run that shows it{}:", on_side(decision, hand, ",")),
                         decision.growth[hand]->run, style);
  }
  return text;
}

std::string decision_text(const Claim& claim, std::size_t position, TextStyle style) {
  std::size_t width = 0;
  for (const Criterion& relation : claim.relations)
    width = std::max(width, count_characters(printable(name(relation))));
  const Decision& decision = claim.decisions[position];
  std::string figures = sizes_and_method(decision);
  if (decision.seconds >= 1) figures += fmt::format("{}{:.1f} s", figures.empty() ? "" : ", ", decision.seconds);

  std::string details = details_text(decision, style);
  if (decision.witness && position > 0 && details == details_text(claim.decisions[position - 1], style)) {
    details = "For the same reason.\n";
  }
  details += symmetry_text(decision) + attempts_text(decision) + censuses_text(decision);
  return line(fmt::format("  {}  {:10}  {}  {}", status_text(status(claim, decision), style), name(decision.verdict),
                          padded(printable(name(decision.relation)), width), paint(figures, kDim, style))) +
         indented(remarks_text(remark_sentences(decision)) + details, kDetailsMargin);
}

std::string remarks_text(std::span<const std::string> sentences) {
  std::string text;
  for (const std::string& sentence : sentences) text += line(printable(sentence));
  return text;
}

std::string summary_text(const Report& report, TextStyle style) {
  const Tally tally = report.tally();
  const std::string_view colour = tally.failed + tally.errors > 0 ? kRed : tally.undecided > 0 ? kYellow : kGreen;
  return line(paint(summary(tally), colour, style) +
              (report.constants.empty() ? "" : ", with " + printable(definitions(report))));
}

std::string coverage_text(const Report& report, TextStyle style) {
  std::string text;
  for (const Coverage& coverage : report.coverage) {
    text += line(paint(printable(explanation(coverage)) + (coverage.never.empty() ? "." : ":"), kBold, style));
    text += indented(remarks_text(never_sentences(coverage)), "  ");
  }
  return text.empty() ? text : "\n" + text;
}

std::string spectrum_text(const Claim& claim, const Report::Frontier& frontier, TextStyle style) {
  std::string text =
      fmt::format("{}\n{}\n{}* finest that hold: {}\n", heading_text(claim, style),
                  spectrum_table(claim, frontier, style), wrapped(note(frontier)), names(frontier.finest));
  text += remarks_text(remark_sentences(claim));
  const auto has_census = [](const Decision& decision) { return decision.census.left || decision.census.right; };
  if (const auto first = std::ranges::find_if(claim.decisions, has_census); first != claim.decisions.end())
    text += fmt::format("\nunder {}:\n{}", name(first->relation), indented(censuses_text(*first), "  "));
  for (const Reason& reason : reasons(claim, frontier)) {
    const std::string title = fmt::format("{} under {}:", name(reason.decision->verdict), names(reason.relations));
    text += fmt::format("\n{}\n{}", paint(title, kBold, style),
                        indented(details_text(*reason.decision, style) + attempts_text(*reason.decision), "  "));
  }
  return text;
}

std::string events_text(std::span<const Trace::Entry> rows, std::span<const Trace::Entry> run,
                        std::string_view cause_mark) {
  std::vector<Row> table;
  for (const Trace::Entry& row : rows) {
    std::vector<std::string> causes;
    for (const std::uint32_t cause : direct_causes(run, row.causes))
      causes.push_back(fmt::format("{}{}", cause_mark, cause + 1));
    table.push_back({&row.event, causes.empty() ? "" : "after " + abridged(causes, kMaxCauses)});
  }
  std::string text;
  std::size_t number = 0;
  for (const std::string& each : event_columns(table)) {
    text += line(fmt::format("{:>{}}  {}", ++number, std::to_string(rows.size()).size(), each));
  }
  return text;
}

}  // namespace causeq
