// Why a check came out as it did, in plain words. None of them is escaped for any format.
#pragma once

#include <string>
#include <vector>

#include "causeq/report/report.hpp"

namespace causeq {

/// A few sentences about the difference.
[[nodiscard]] std::string explanation(const Witness& witness);

[[nodiscard]] std::string explanation(const Property& property, const Violation& violation);

/// That of its witness or violation; or else why it has none.
[[nodiscard]] std::string explanation(const Decision& decision);

/// The places of the marking that a violation ends in, if they are more than its explanation names.
[[nodiscard]] std::vector<std::string> long_marking(const Violation& violation);

/// A sentence for each of its remarks.
[[nodiscard]] std::vector<std::string> remark_sentences(const Decision& decision);
/// Those of all its decisions, each once.
[[nodiscard]] std::vector<std::string> remark_sentences(const Claim& claim);

/// What a trace repeats from entry `start` on.
[[nodiscard]] std::string loop_sentence(const Trace& trace, std::size_t start);

/// Without its full stop.
[[nodiscard]] std::string sentence(const Recreation& again);

/// Who waits for whom.
[[nodiscard]] std::vector<std::string> waiting_sentences(const WaitFor& waits);

/// For a side that is stuck at the end of its run, one sentence for each waiting process and each piece of undelivered
/// mail, near misses first. Empty otherwise.
[[nodiscard]] std::vector<std::string> stuck_sentences(const Witness& witness, Hand hand);
[[nodiscard]] std::vector<std::string> stuck_sentences(const Violation& violation);

/// For each side, the finest relations under which it is known to refine the other.
[[nodiscard]] std::vector<std::string> refinement_sentences(const Witness& witness);

/// `login(1) causes reply(2) on the left`, for a witness with a chain.
[[nodiscard]] std::string chain_title(const Witness& witness);
/// How the link of a chain follows from the one before, such as `through the variable log`. Empty for the first.
[[nodiscard]] std::string carrier_phrase(const CausalChain::Link& link);

/// Names the mailbox and message, the copied process or the place.
[[nodiscard]] std::string explanation(const Growth& growth);

/// Why it is undecided. Empty otherwise.
[[nodiscard]] std::string reason(const Decision& decision);

/// Why a method gave up, where, and what to change. Empty if it did not.
[[nodiscard]] std::string reason(const Attempt& attempt);
/// As JSON has it, such as `gave-up`.
[[nodiscard]] std::string_view name(Attempt::Result result);
/// One for each method that was tried, if reports are to show them.
[[nodiscard]] std::vector<std::string> attempt_sentences(const Decision& decision);
/// The part of that which is about conditions on data.
[[nodiscard]] std::string explanation(const OpenConditions& open);

/// Why there is no witness, if the search for one reached a limit. Empty otherwise.
[[nodiscard]] std::string witness_note(const Decision& decision);

/// Why relations are missing from a spectrum, if any are.
[[nodiscard]] std::string note(const Report::Frontier& frontier);

/// `got as far as 10 states and 14 transitions, and was exploring`.
[[nodiscard]] std::string explanation(const Report::Explored& explored);

/// The error, with a note on which verdicts it has cost. If it has no place of its own, it gets that of the check.
[[nodiscard]] Diagnostic diagnostic_of(const Claim& claim, const Fault& fault);

/// How much never happens, without a full stop; and each such event with its place.
[[nodiscard]] std::string explanation(const Coverage& coverage);
[[nodiscard]] std::vector<std::string> never_sentences(const Coverage& coverage);

/// Its own notes, and the run that leads to it.
[[nodiscard]] std::vector<std::string> notes(const Diagnostic& diagnostic);

}  // namespace causeq
