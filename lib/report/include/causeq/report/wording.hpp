// Phrases that every kind of report shares. None of them is escaped for any format.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "causeq/report/report.hpp"

namespace causeq {

/// `text` as valid UTF-8 on one line, with a visible sign for each control character, so that a name in a user's file
/// can neither command a terminal nor break an XML document.
[[nodiscard]] std::string printable(std::string_view text);

/// The start of `text`, which is UTF-8, up to `count` characters.
[[nodiscard]] std::string_view first_characters(std::string_view text, std::size_t count);

/// `1 state`, `12,345 states`.
[[nodiscard]] std::string counted(std::uint64_t count, std::string_view noun);

[[nodiscard]] std::string joined(std::span<const std::string> parts, std::string_view separator = ", ");

/// `a, b and c`, or `a, b, c, d, e or 7 others` if there are too many to read.
[[nodiscard]] std::string list_of(const std::vector<std::string>& items, std::string_view conjunction);

/// `At the start`, `After a` or `After the run a . b`.
[[nodiscard]] std::string opening(std::span<const std::string> run);

/// `P ~ Q`, `P !<= Q` or `P satisfies deadlock-free`; `P and Q` if nothing is stated. Terms of two files come with
/// their paths.
[[nodiscard]] std::string statement(const Claim& claim);

/// `causal`, `lockstep` or both, and whether the check is open.
[[nodiscard]] std::string setting(const Claim& claim);

/// `119 and 2 states, reduced, by history-graphs`.
[[nodiscard]] std::string sizes_and_method(const Decision& decision);

/// `2 passed, 1 failed, 1 error`.
[[nodiscard]] std::string summary(const Tally& tally);

/// `M=3, N=4`: what `-D` gave.
[[nodiscard]] std::string definitions(const Report& report);

/// Of relations or criteria.
template <class Named>
[[nodiscard]] std::string names(const std::vector<Named>& items) {
  std::vector<std::string> parts(items.size());
  std::ranges::transform(items, parts.begin(), [](const Named& item) { return name(item); });
  return parts.empty() ? "none" : joined(parts);
}

/// `map(1)`, `map(1) (hidden)` or `read (written get)`.
[[nodiscard]] std::string what_happens(const EventDescription& event);

/// `Map(1), line 10`; for a communication, both partners.
[[nodiscard]] std::string who_acts(const EventDescription& event);

/// `x := 1, A(0).n := 2`. Empty if it changes nothing.
[[nodiscard]] std::string what_changes(const EventDescription& event);

/// One sentence for each thread, each mailbox and each variable.
[[nodiscard]] std::vector<std::string> describe(const Snapshot& snapshot);

/// Those of `causes`, which are entries of `run`, that do not cause another of them. Sorted.
[[nodiscard]] std::vector<std::uint32_t> direct_causes(std::span<const Trace::Entry> run,
                                                       std::vector<std::uint32_t> causes);

/// `line 3`, or `common.aptc:3` in an imported file.
[[nodiscard]] std::string line_of(const Origin& origin);
/// `Map(1) (line 3)`, with `nameless` if it has no name.
[[nodiscard]] std::string name_and_line(const Origin& origin, std::string_view nameless);

}  // namespace causeq
