// A whole net as a plain graph of places and transitions, without names, and without what no relation sees.
//
// Places and transitions have *kinds*, which say all that matters of one on its own. Communications, forks, joins and
// the ways of a thread to terminate are transitions too, and variables are places.
#pragma once

#include <map>
#include <unordered_set>

#include "causeq/base/interner.hpp"
#include "causeq/certify/claim.hpp"
#include "causeq/net/net.hpp"

namespace causeq::certify {

enum class KindId : std::uint32_t {};

/// The kinds of both sides.
struct Kinds {
  Labels actions;
  Interner<KindId, std::uint64_t> descriptions;
};

/// The events that happen in a net and the values that its variables have, from a visit to each of its states.
class Usage {
 public:
  Usage(System& system, Meter& meter);

  /// Throws InputError at a fault.
  void visit_states(std::size_t count);
  [[nodiscard]] bool is_complete() const { return visited_ == states_.size(); }
  [[nodiscard]] bool is_of(const net::Net& net) const { return &net == &net_; }

  [[nodiscard]] std::size_t state_count() const { return states_.size(); }
  [[nodiscard]] const std::map<std::uint64_t, net::Firing>& events() const { return events_; }
  [[nodiscard]] const std::unordered_set<net::Value>& values(net::VariableId variable) const {
    return values_[variable];
  }

 private:
  net::Net& net_;
  Meter& meter_;
  Interner<StateId, Word> states_;
  std::size_t visited_ = 0;
  std::map<std::uint64_t, net::Firing> events_;
  IdVector<net::VariableId, std::unordered_set<net::Value>> values_;
};

struct Skeleton {
  struct Place {
    KindId kind = kNo<KindId>;  ///< none if no transition can ever have to do with it
    std::uint32_t tokens = 0;   ///< at the start. For a variable, the position of its value in its type
    bool is_rigid = false;      ///< whether more matters than how many tokens it has. Its kind says so
    bool is_plain = false;      ///< not rigid, and a token there has one set of causes
    bool is_loose = false;      ///< plain, and neither termination nor a join waits for a token there
  };

  struct Arc {
    enum class Type : std::uint8_t { kTakes, kPuts, kTests };

    Type type;
    std::uint32_t
        role;  ///< which thread or slot it serves, or what it tests. It means the same wherever kinds are equal
    net::PlaceId place;
    std::uint32_t weight = 1;

    friend auto operator<=>(const Arc&, const Arc&) = default;
  };
  using Arcs = std::vector<Arc>;

  struct Transition {
    KindId kind;
    Arcs arcs;             ///< see `tidy`
    net::Firing origin{};  ///< without moves unless it is an event
    bool is_ending = false;
  };

  IdVector<net::PlaceId, Place> places;  ///< those of the net, and then the variables
  std::vector<Transition> transitions;
  bool may_terminate = true;    ///< if not, threads are no different from messages
  bool may_have_fault = false;  ///< the transitions are those of a net that has none
};

/// Sorts arcs, and unites those that differ only in weight.
void tidy(Skeleton::Arcs& arcs);
/// Keeps the first of those that differ only in their origins.
void drop_duplicates(std::vector<Skeleton::Transition>& transitions);

}  // namespace causeq::certify
