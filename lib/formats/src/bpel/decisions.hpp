// Conditions on data as terms.
//
// An atom is decided by `sum(c: Bool, test(c) . p)`, where `test` is a hidden action of its own. The sites of a tie all
// use the one `c`, so a tie costs no event and no cause, and each instance of the process has its own.
#pragma once

#include <map>
#include <span>

#include "declarations.hpp"

namespace causeq::bpel {

class Decisions {
 public:
  /// The beginning of a term that binds names. Openings are closed in the reverse of the order in which they were made.
  struct Opening {
    /// Each with the text that binds a name for it and all that follows, if any.
    std::vector<std::pair<std::string, Term>> events;
    std::size_t outer_names = 0;
  };

  /// Both must outlive the object.
  Decisions(const Process& process, Declarations& declared) : process_(process), declared_(declared) {}

  /// Decides as many of `ties` as the limit on remembered values allows. Each site of the others gets its own decision.
  [[nodiscard]] Opening open(std::span<const TieId> ties);
  /// Gives each of `sites` a value, with at least one event.
  [[nodiscard]] Opening open(std::vector<SiteId> sites, Place place, std::string comment);
  /// For the body of a counted `forEach`, whose rounds are called `round()` just before this.
  [[nodiscard]] Opening open_round(const Activity& loop);
  [[nodiscard]] Term close(Opening opening, Term body);

  /// Whether `open` would decide one more tie.
  [[nodiscard]] bool has_room() const;
  [[nodiscard]] std::string round();

  /// `test` as an expression, while its sites are open.
  [[nodiscard]] std::string value(const Test& test) const { return value(test, test.formula); }
  /// The data action that stands for the effect of an activity, if it has one.
  [[nodiscard]] Term effect(ActivityId id);

  /// The names that are bound here, as the parameters of a `proc` that uses them, and as the arguments of its call.
  [[nodiscard]] std::string parameters() const;
  [[nodiscard]] std::string arguments() const;

 private:
  /// The value of a tie, or else the number of a round.
  struct Name {
    TieId tie;
    std::string text;
    std::string type;
  };

  [[nodiscard]] std::string value(const Test& test, const Formula& formula) const;
  [[nodiscard]] std::string decide(AtomId id, TieId tie, Place place, Opening& opening);
  [[nodiscard]] Term event(syntax::DataAction action, Place place, const std::string& outcome);
  [[nodiscard]] std::uint32_t counted_loops_around(ActivityId id) const;

  const Process& process_;
  Declarations& declared_;
  std::vector<Name> names_;
  std::map<SiteId, std::string> values_;
  std::size_t decided_ = 0;
};

}  // namespace causeq::bpel
