// A system of which each rank has a copy.
//
// A net is made as it is explored, and numbers its places, labels and values in the order in which it meets them. The
// copies must number them alike. So they are made afresh for each search, and grow only where all ranks do the same: in
// the trial exploration, and in exclusive calls. Once the search is over, the root rank may let its copy grow alone.
#pragma once

#include "causeq/cluster/search.hpp"
#include "causeq/explore/trial_exploration.hpp"
#include "causeq/property/definitions.hpp"
#include "causeq/run/inputs.hpp"

namespace causeq::cluster {

class Replica {
 public:
  /// `lasting` must outlive it. `property` need not have its invariant.
  Replica(const InputOptions& input, const SystemSpec& spec, ExploreOptions options,
          const std::optional<Property>& property, Budget& lasting, Budget& budget);

  [[nodiscard]] System& system() { return system_; }
  /// The property for whose violation its search watches, if any. It is a result of `bind`.
  [[nodiscard]] const Property* watched() const { return watched_; }
  [[nodiscard]] ExploreOptions options() const { return options_; }
  [[nodiscard]] TrialExploration& trial() { return trial_; }

  /// `property` with its invariant bound to this system. The result lives as long as the replica. Reduction must not
  /// have relied on another property.
  const Property& bind(const Property& property, Budget& budget);

 private:
  ExploreOptions with_observer(ExploreOptions options);

  Report report_;
  Inputs inputs_;
  System system_;
  std::map<std::string, Property> properties_;  ///< by their texts
  const Property* watched_;
  std::optional<reduction::Observer> observer_;
  ExploreOptions options_;
  TrialExploration trial_;
};

/// Expands the nodes of a search in the way that the trial exploration has chosen by now.
class ReplicaExpander final : public Expander {
 public:
  /// For one thread, and one kind of access.
  using Reader = std::function<Expansion(StateView, Access, Successors&)>;

  ReplicaExpander(Replica& replica, bool has_keys, const std::function<Reader(SuccessorFunction&)>& make_reader);

  /// Lets `search`, which has this expander, grow.
  SpreadSearch::Status drive(SpreadSearch& search, std::uint64_t work, Budget& budget);

  Expansion expand(StateView state, Access access, Successors& out) override;
  [[nodiscard]] bool has_keys() const override { return has_keys_; }

  [[nodiscard]] bool has_skipped() const { return shared_->has_skipped() || exclusive_->has_skipped(); }
  [[nodiscard]] const std::shared_ptr<SuccessorFunction>& successors() const { return exclusive_; }

 private:
  void set_frozen(bool is_frozen);

  Replica& replica_;
  bool has_keys_;
  // What a successor function remembers may change what it asks of the net, so exclusive calls have one to themselves.
  std::shared_ptr<SuccessorFunction> shared_;
  std::shared_ptr<SuccessorFunction> exclusive_;
  std::vector<Reader> shared_readers_;
  Reader exclusive_reader_;
};

/// The edges of states under their actions, with a watch for what would violate the replica's property.
[[nodiscard]] ReplicaExpander::Reader state_reader(Replica& replica, SuccessorFunction& successors);

[[nodiscard]] ReplicaExpander::Reader reader_of(std::shared_ptr<Generator> generator);

}  // namespace causeq::cluster
