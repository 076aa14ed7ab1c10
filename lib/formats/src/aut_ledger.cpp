#include "aut_ledger.hpp"

#include <fmt/core.h>

#include "aut_syntax.hpp"
#include "causeq/base/text.hpp"
#include "causeq/graph/operations.hpp"

namespace causeq {

void refuse_line(Diagnostic diagnostic, const std::string& file, std::uint64_t line) {
  diagnostic.file = file;
  diagnostic.line = line;
  throw InputError(diagnostic);
}

std::vector<LabelId> AutLedger::accept(const AutPieceFacts& facts) {
  if (facts.error) refuse_line(*facts.error, name_, lines_ + facts.lines + 1);
  std::vector<LabelId> meanings;
  for (const AutPieceFacts::NewLabel& label : facts.new_labels) {
    budget_.poll();
    meanings.push_back(interpret_aut_label(label.written, labels_));
    if (line_of_quoted_i_ == 0 && labels_.find("i") != kNo<LabelId>) line_of_quoted_i_ = lines_ + label.line + 1;
    if (line_of_guess_ == 0 && !label.is_utf8) line_of_guess_ = lines_ + label.line + 1;
  }
  lines_ += facts.lines;
  transitions_ += facts.transitions;
  return meanings;
}

AutFile AutLedger::finish(std::vector<LabelId>& hiding) && {
  if (!options_.ignore_header && transitions_ != header_.transitions) {
    refuse_line({.message = fmt::format("the header declares {} transitions, but the file has {}", header_.transitions,
                                        transitions_),
                 .notes = {fmt::format("{}to read it as it is, pass `--ignore-header`",
                                       transitions_ < header_.transitions ? "the file may be cut short; " : "")}},
                name_, header_.line);
  }
  AutFile file;
  if (options_.hide.empty()) {
    file.system.labels = std::move(labels_);
  } else {
    Hiding hidden = hide_labels(labels_, options_.hide, budget_);
    hiding = std::move(hidden.map);
    file.system.labels = std::move(hidden.labels);
    file.unmatched = std::move(hidden.unmatched);
    Pacer pacer(budget_);
    for (std::size_t i = index(kTau) + 1; i < hiding.size(); ++i) {
      pacer.step();
      const auto label = id_at<LabelId>(i);
      if (hiding[i] == kTau && !labels_.is_step(label)) file.hidden.emplace_back(labels_.text(label));
    }
  }
  // Like `tau`, it names what is silent already.
  std::erase(file.unmatched, "i");
  if (file.system.labels.find("i") != kNo<LabelId>) {
    file.notes.push_back({.file = name_,
                          .line = line_of_quoted_i_,
                          .message = "the quoted label \"i\" is visible; pass `--hide i` if it is meant as silent"});
  }
  if (line_of_guess_ != 0) file.notes.push_back(encoding_guessed(name_, line_of_guess_));
  return file;
}

}  // namespace causeq
