// A proof along one order of concurrent events instead of all. It shows that two systems have the same event structure,
// but for silent events that decide nothing. docs/certification.md gives the argument.
//
// The two sides are walked together. From each position the walk takes the confluent silent events, chooses a
// persistent set on each side, pairs the events of the two by name and causes, and follows only those pairs. Every
// configuration of either side lies within some run of the walk. If no two enabled events of a side agree in name and
// causes, the pairing does not depend on the run, and is an isomorphism. That proves every relation with the given
// abstraction, hhp included.
//
// The cost of a position is proportional to what its events change. For independent or nearly independent threads there
// are about as many positions as local states; where many threads compete, there may be more than the systems have
// states.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "causeq/base/both.hpp"
#include "causeq/base/relation.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq::walk {

/// A net, with tables that cover the whole of it.
struct Subject {
  net::Net* net;
  const reduction::Dependencies* tables;
};

/// Where a walk could not go on. It is a hint at a difference, and no proof of one.
struct Obstacle {
  enum class Kind : std::uint8_t {
    kNoPartner,      ///< the other side has no event of that name
    kOtherCauses,    ///< it has, but with other causes
    kTwins,          ///< two events of one side agree in name and causes
    kFirstEvents,    ///< the sides differ in what they can do at once, under a rooted relation
    kTermination,    ///< only one side can terminate
    kFault,          ///< of the model
    kSilentCycle,    ///< without a choice
    kRegionCopy,     ///< a fork is entered while it runs, and the tables do not cover the copy
    kEqualPartners,  ///< two equal threads could be each other's partners
    kManyTokens,     ///< an event has thousands of ways to take its tokens
    kAliases,        ///< one event stands as several transitions, and its name may depend on which
  };

  Kind kind = Kind::kNoPartner;
  /// The event that it is about, if there is one, and its side.
  std::optional<net::Firing> event;
  Hand hand = Hand::kLeft;
  /// The visible actions that must come before, in an order in which both sides can do them.
  std::vector<std::string> past;
  /// The action that found no match, unless it was a silent choice.
  std::optional<std::string> action;
  /// The position in `past` of an event that causes that action on one side only.
  std::optional<std::size_t> cause;
  /// The moves in question. Empty if the walk cannot name any.
  Both<std::vector<const net::Move*>> moves;
};

class Walk {
 public:
  enum class Status : std::uint8_t { kUnfinished, kProved, kStuck };

  /// The subjects and `budget` must outlive the walk.
  Walk(Both<Subject> subjects, Abstraction abstraction, Budget& budget);
  ~Walk();

  /// Goes on for about so much more work. After it has thrown, it is of no more use.
  Status go_on(Work work);

  /// Once it has proved the sides related.
  [[nodiscard]] certify::Walk evidence() &&;
  /// Once it is stuck.
  [[nodiscard]] const Obstacle& obstacle() const;

  [[nodiscard]] std::uint64_t positions() const;
  [[nodiscard]] std::uint64_t edges() const;
  /// How many different transitions it has taken. Counting them takes as long as there are transitions.
  [[nodiscard]] std::uint64_t transitions_used() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

/// The visible actions of a run that gets as far as it can without any of `avoided`, and with no transition twice.
[[nodiscard]] std::vector<std::string> run_of_bystanders(Subject subject, std::span<const std::string> avoided,
                                                         Budget& budget);

}  // namespace causeq::walk
