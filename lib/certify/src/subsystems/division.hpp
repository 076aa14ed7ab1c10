// One side, with the subsystems that have been cut out of it.
//
// A token belongs to a subsystem if its entries have led to it, and otherwise to the *rest*. Threads of different
// owners may pass through the same places. All else is a *resource*, which a subsystem has for itself once it uses it,
// unless it is in its interface. Whatever would use the resource of another is a *breach*, and is a fault in the
// systems that are made here. So the net need not be whole: a proof about them has met each move that it rests on.
#pragma once

#include <map>
#include <unordered_set>

#include "../nets/mail.hpp"
#include "../nets/structure.hpp"
#include "causeq/certify/premises.hpp"
#include "causeq/net/subnet.hpp"

namespace causeq::certify {

/// A place, a variable, the right to offer on one side of a channel, or the region of a fork.
enum class Resource : std::uint64_t {};

[[nodiscard]] inline Resource resource(PlaceId id) { return Resource{std::uint64_t{index(id)} << 3}; }
[[nodiscard]] inline Resource resource(VariableId id) { return Resource{std::uint64_t{index(id)} << 3 | 1}; }
[[nodiscard]] inline Resource resource(net::RegionId id) { return Resource{std::uint64_t{index(id)} << 3 | 2}; }
[[nodiscard]] inline Resource resource(net::ChannelId id, int side) {
  return Resource{std::uint64_t{index(id)} << 3 | (side == 0 ? 3 : 4)};
}

/// What a move of a subsystem does to the rest.
struct Port {
  const Move* move = nullptr;  ///< one that does it. None for the port by which the subsystem ends in its exits
  net::Arcs inputs;
  net::Arcs outputs;
  std::shared_ptr<const net::Data> data;
};

/// A subsystem, and what has been learnt of it while it was open.
struct Cutout : Subsystem {
  std::unordered_set<Resource> shared;    ///< its interface
  std::unordered_set<Resource> borrowed;  ///< the same, but for the sides of channels at which only others offer
  std::unordered_set<Resource> owned;
  std::unordered_set<net::RegionId> scopes;  ///< in which it makes offers
  std::unordered_set<net::InboxId> inboxes;
  std::vector<net::Arc> first_tokens;  ///< those of the initial marking that are its own
  bool has_state = false;              ///< whether two runs of it could meet, or one leave something to the next
  std::map<std::string, Port, std::less<>> ports;  ///< by their labels

  // What takes its place: a machine, or else one move for its end and one for each other port, with their labels.
  std::shared_ptr<const Precedents::Machine> machine;
  Labels labels;  ///< of the machine
  std::vector<std::pair<std::string, Port>> moves;

  /// Whether the rest has nothing to do with it but to terminate together.
  [[nodiscard]] bool is_independent() const {
    return starts_at_once && forks.empty() && exits.empty() && interface.empty();
  }
  /// No stand-in tells two runs apart that could meet, or use one port.
  [[nodiscard]] bool must_run_once() const { return has_state || !interface.empty(); }
};

class Division {
 public:
  /// The labels that are made up start with `prefix`. A move of the net that has such a label is a breach.
  Division(net::Net& whole, std::string prefix, Meter& meter);

  /// Throws Unfit.
  [[nodiscard]] std::unique_ptr<Cutout> propose(const Subsystem& subsystem) const;
  /// Throws Unfit unless it starts as it says, and no other has the same tokens.
  void check_start(const Cutout& cutout) const;
  void cut_out(std::unique_ptr<Cutout> cutout);
  /// Checks the forks again, with all that has been added to the net since.
  void recheck_forks();

  [[nodiscard]] bool is_owned(Resource resource) const { return owned_.contains(resource); }
  [[nodiscard]] bool is_shared(Resource resource) const { return shared_.contains(resource); }
  /// Whether a subsystem would receive `message`, but has no port for that.
  [[nodiscard]] bool is_overheard(PlaceId message) const;

  /// Whether `structure` has all the moves that there are.
  [[nodiscard]] bool is_whole() const { return is_whole_; }
  [[nodiscard]] const Structure& structure() const { return *structure_; }
  [[nodiscard]] std::span<const std::unique_ptr<Cutout>> cutouts() const { return cutouts_; }
  /// The tokens of the rest: at the start if `fork` is none, and otherwise among its branches.
  [[nodiscard]] const std::map<PlaceId, std::int64_t>& tokens_left(PlaceId fork) const;

  net::Net& net;
  const std::string marker;

 private:
  void check_forks(const Cutout& cutout) const;

  Meter& meter_;
  std::unique_ptr<Structure> structure_;
  std::size_t known_places_;  ///< to `structure_`
  bool is_whole_;
  std::vector<std::unique_ptr<Cutout>> cutouts_;
  std::unordered_set<Resource> owned_;
  std::unordered_set<Resource> shared_;
  std::unordered_map<net::InboxId, std::vector<const Cutout*>> listeners_;
  mutable std::unordered_map<PlaceId, std::map<PlaceId, std::int64_t>> tokens_left_;
};

/// A subnet that can have breaches.
class Bordered : public net::Subnet {
 protected:
  Bordered(const Division& division, Budget& budget) : Subnet(division.net, budget), division_(division) {}

  [[nodiscard]] const Division& division() const { return division_; }
  /// A fault as soon as `place` has a token.
  Move breach_at(PlaceId place);
  /// The same in place of `original`, which may be a reception.
  Move breach_by(net::Net& net, const Move& original);
  /// A thread whose only move is a breach.
  static PlaceId trespasser(net::Net& net) { return net.add_place(net::Role::kThread, 1); }
  std::vector<Move> own_moves(net::Net&, PlaceId place) override { return {breach_at(place)}; }

 private:
  const Division& division_;
};

/// The subsystem on its own, with a visible action for each port. `is_unseen` says which other moves to hide.
[[nodiscard]] std::unique_ptr<System> opened(const Division& division, Cutout& cutout, IsSilent is_unseen,
                                             Budget& budget);
/// The rest, with what takes the place of each subsystem.
[[nodiscard]] std::unique_ptr<System> surroundings(const Division& division, Budget& budget);

}  // namespace causeq::certify
