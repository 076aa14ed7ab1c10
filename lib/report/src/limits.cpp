// The sentences about work that ended without a full result.
#include <fmt/format.h>

#include <set>

#include "causeq/report/explanation.hpp"
#include "causeq/report/wording.hpp"

namespace causeq {
namespace {

/// `a`, `a and b`, `a, b and c`, or the first few and how many more. Repeated names count once.
std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 3;
  std::set<std::string_view> seen;
  std::vector<std::string> listed;
  for (const std::string& name : names) {
    if (seen.insert(name).second && seen.size() <= kMostNamed) listed.push_back(name);
  }
  if (seen.size() > kMostNamed) listed.push_back(fmt::format("{} more", seen.size() - kMostNamed));
  return list_of(listed, "and");
}

std::string copies_of_threads(const Surplus& surplus) {
  std::vector<std::string> processes;
  processes.reserve(surplus.threads.size());
  for (const Origin& origin : surplus.threads) {
    processes.push_back(name_and_line(origin, "a process"));
  }
  if (!surplus.by_new) return fmt::format("copies of {} pile up, from a recursion through a merge", some_of(processes));
  return fmt::format(
      "`new` keeps starting copies of {}; to start a process only once, make it an actor and use `create`",
      some_of(processes));
}

/// Empty, or clauses to follow the reason for a limit.
std::string what_grows(const Decision& decision) {
  std::string text;
  for (const Hand hand : kHands) {
    if (!decision.growth[hand]) continue;
    const std::string where =
        std::holds_alternative<Property>(decision.relation) ? "" : fmt::format("on the {}, ", name(hand));
    text += fmt::format("; {}{}", where, explanation(*decision.growth[hand]));
  }
  return text;
}

}  // namespace

std::string explanation(const Growth& growth) {
  const Surplus& surplus = growth.surplus;
  if (!surplus.places.empty()) {
    return fmt::format("tokens keep piling up in the place{} {}", surplus.places.size() == 1 ? "" : "s",
                       some_of(surplus.places));
  }
  std::vector<std::string> mailboxes;
  mailboxes.reserve(surplus.mail.size());
  for (const Mail& mail : surplus.mail) {
    mailboxes.push_back(fmt::format("the mailbox of {} keeps filling with {}", mail.address, mail.message));
  }
  if (surplus.threads.empty()) return some_of(mailboxes);
  return (mailboxes.empty() ? "" : some_of(mailboxes) + "; ") + copies_of_threads(surplus);
}

std::string reason(const Decision& decision) {
  if (decision.verdict != Verdict::kUndecided) return {};
  if (decision.rests_on) {
    const std::string proof =
        decision.limit ? fmt::format(". The proof that it does not stopped: {}", decision.limit->what()) : "";
    return explanation(*decision.rests_on) + proof;
  }
  if (decision.limit) return decision.limit->what() + what_grows(decision);
  const Attempt& first = decision.attempts.front();
  return first.method == Method::kExact ? reason(first)
                                        : fmt::format("{} gave up: {}", name(first.method), reason(first));
}

std::string reason(const Attempt& attempt) {
  if (!attempt.obstruction) return {};
  const auto& [why, advice, hand, origin, limit] = *attempt.obstruction;
  if (attempt.result == Attempt::Result::kRejected) return "the proof checker rejected it: " + why;
  std::vector<std::string> place;
  if (hand) place.push_back(fmt::format("on the {}", name(*hand)));
  if (origin.line != 0)
    place.push_back(fmt::format("at line {}{}", origin.line, origin.file.empty() ? "" : " of " + origin.file));
  return fmt::format("{}{}{}{}{}", fmt::join(place, " "), place.empty() ? "" : ", ", why, advice.empty() ? "" : "; ",
                     advice);
}

std::string_view name(Attempt::Result result) {
  constexpr std::array<std::string_view, 5> kNames{"proved", "refuted", "gave-up", "unfinished", "rejected"};
  return kNames[static_cast<std::size_t>(result)];
}

std::vector<std::string> attempt_sentences(const Decision& decision) {
  std::vector<std::string> sentences;
  Work all = 0;
  for (const Attempt& attempt : decision.attempts) all += attempt.work;
  // The reason for the verdict has said all about a method that was alone.
  const bool is_said = decision.attempts.size() == 1 && decision.verdict == Verdict::kUndecided;
  for (const Attempt& attempt : decision.shows_attempts && !is_said ? decision.attempts : std::vector<Attempt>{}) {
    constexpr std::array<std::string_view, 5> kWords{"proved it", "refuted it", "gave up: ", "had not finished",
                                                     "had an answer, but "};
    sentences.push_back(fmt::format("{} ({}% of the work) {}{}", name(attempt.method),
                                    (100 * attempt.work + all / 2) / std::max<Work>(all, 1),
                                    kWords[static_cast<std::size_t>(attempt.result)], reason(attempt)));
  }
  return sentences;
}

std::string witness_note(const Decision& decision) {
  if (!is_negative(decision.verdict) || !decision.witness_limit) return {};
  const LimitReached& limit = *decision.witness_limit;
  const std::string_view why = limit.limit() == Limit::kInterrupt ? "was interrupted" : limit.what();
  const bool lacks_subject = why.starts_with("was ") || why.starts_with("reached ");
  return fmt::format("the verdict is certain, but the search for a witness {}{}{}",
                     lacks_subject ? "" : "stopped: ", why, what_grows(decision));
}

std::string note(const Report::Frontier& frontier) {
  if (frontier.lacks_causes) {
    return "special arcs and capacities leave open what causes what, so the bases above interleaving do not apply";
  }
  if (!frontier.ends_at_step) return {};
  return "one side moves in steps and the other is causal, so the bases above step do not apply";
}

std::string explanation(const Report::Explored& explored) {
  const std::string size =
      explored.events ? counted(*explored.events, "event")
                      : counted(explored.states, "state") + " and " + counted(explored.transitions, "transition");
  return fmt::format("got as far as {}{}", size, explored.phase.empty() ? "" : ", and was " + explored.phase);
}

Diagnostic diagnostic_of(const Claim& claim, const Fault& fault) {
  Diagnostic error = fault.error;
  const std::string lack =
      fmt::format("no verdict {} {}", claim.question == Question::kProperty ? "on" : "under", names(fault.relations));
  if (claim.file.empty()) {
    if (claim.relations.size() > 1) error.notes.push_back("there is " + lack);
    return error;
  }
  error.notes.push_back(fmt::format("the check `{}` ({}:{}) has {}", claim.name, claim.file, claim.line, lack));
  if (error.file.empty()) {
    error.file = claim.file;
    error.line = claim.line;
  }
  return error;
}

std::vector<std::string> notes(const Diagnostic& diagnostic) {
  constexpr std::size_t kLongestRunShown = 40;
  std::vector<std::string> all = diagnostic.notes;
  if (!diagnostic.run) return all;
  const std::span<const std::string> run = *diagnostic.run;
  const std::span<const std::string> shown = run.last(std::min(run.size(), kLongestRunShown));
  const std::string skipped =
      run.size() == shown.size() ? "" : fmt::format("({} earlier events), ", run.size() - shown.size());
  all.push_back(run.empty() ? "this happens before any event" : "after the run: " + skipped + joined(shown));
  return all;
}

}  // namespace causeq
