// A net that is a copy of a part of another, made as it is explored. A subclass says what differs.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "causeq/net/net.hpp"

namespace causeq::net {

class Subnet : public Source {
 public:
  /// Both must outlive the subnet. It may make `whole` grow, so the two cannot be explored at once.
  Subnet(Net& whole, Budget& budget) : whole_(whole), rules_(whole, Access::kExclusive, budget) {}

  [[nodiscard]] bool moves_in_steps() const final { return whole_.source().moves_in_steps(); }
  [[nodiscard]] std::string_view context_in_use() const final { return whole_.source().context_in_use(); }
  [[nodiscard]] bool has_final_markings() const final { return whole_.source().has_final_markings(); }
  std::vector<Arc> start(Net& net, Budget& budget) final;
  Outgoing outgoing(Net& net, PlaceId place, std::span<const Value> values, Budget& budget) final;
  std::vector<Move> receptions(Net& net, PlaceId place, std::span<const Value> values, PlaceId message,
                               Budget& budget) final;
  Fork fork(Net& net, PlaceId place, Budget& budget) final;
  PlaceId overflow(Net& net, PlaceId fork) final { return copy_of(net, rules_.overflow(original_of(fork))); }

  [[nodiscard]] bool holds(GuardId guard, std::span<const Value> values, data::Trail& trail) const final {
    return whole_.source().holds(guard, values, trail);
  }
  [[nodiscard]] std::vector<VariableId> variables_of(GuardId guard) const final {
    return whole_.source().variables_of(guard);
  }
  /// Only a copy of all the tokens can be in a final marking.
  [[nodiscard]] bool is_final(std::span<const Tokens> marked) const final;
  [[nodiscard]] std::vector<Assignment> assignments(const Firing& firing, std::span<const Value> values,
                                                    data::Trail& trail) const final {
    return whole_.source().assignments(firing, values, trail);
  }
  void draw(const Net& net, DataDiagram& data, Diagram& diagram) const final {
    whole_.source().draw(net, data, diagram);
  }

  [[nodiscard]] EventDescription describe(const Net& net, const Firing& firing) const final;
  void add_to(Snapshot& snapshot, Tokens tokens, std::span<const Value> values, Budget& budget) final;
  [[nodiscard]] std::vector<Binding> describe(std::span<const Value> values) const final {
    return whole_.source().describe(values);
  }
  [[nodiscard]] Binding describe(VariableId variable, Value value) const final {
    return whole_.source().describe(variable, value);
  }
  [[nodiscard]] std::vector<Binding> describe_change(VariableId variable, Value before, Value after) const final {
    return whole_.source().describe_change(variable, before, after);
  }
  [[nodiscard]] Surplus describe_growth(const Net& net, std::span<const PlaceId> places) const final;

  /// None for a place that the subclass has added.
  [[nodiscard]] PlaceId original_of(PlaceId place) const {
    return index(place) < originals_.size() ? originals_[place] : kNo<PlaceId>;
  }

 protected:
  /// Each of these copies the whole unless it is overridden.
  virtual std::vector<Arc> initial_tokens(Net& net);
  virtual std::vector<Fork::Branch> branches(Net& net, PlaceId original_fork);
  virtual void add_moves(Net& net, const Move& original, std::vector<Move>& out) {
    out.push_back(copy_of(net, original));
  }
  /// Where the copy of `move` puts what that puts on `original`.
  virtual PlaceId output_for(Net& net, const Move& /*move*/, PlaceId original) { return copy_of(net, original); }
  /// Has the last word on what the copy of `original` lists. `inboxes` are those of the original.
  virtual void amend(Net&, PlaceId /*original*/, std::span<const InboxId> /*inboxes*/, Outgoing&) {}
  /// Whether the copy of `original` leads on to its join.
  [[nodiscard]] virtual bool keeps_join(PlaceId) const { return true; }
  /// Whether the receptions of `message`, which is not copied, go to `add_moves` as if it were always there.
  [[nodiscard]] virtual bool is_always_pending(PlaceId /*message*/) const { return false; }
  /// About how many threads there may be at once, but for the branches of its forks.
  [[nodiscard]] virtual std::size_t breadth() const { return whole_.breadth; }
  /// The moves of a place that the subclass has added.
  virtual std::vector<Move> own_moves(Net&, PlaceId) { return {}; }
  /// Whether such a place can terminate.
  [[nodiscard]] virtual bool can_end(PlaceId) const { return false; }

  PlaceId copy_of(Net& net, PlaceId original);
  Move copy_of(Net& net, const Move& original);
  /// A move that has only the label, the channel and the description of `original`.
  Move stand_in_for(Net& net, const Move& original);
  /// A move without an original, which is described by its label alone.
  Move own_move(LabelId label) { return {.label = label, .note = moves_.add(nullptr)}; }

  RegionId copy_of(Net& net, RegionId original);
  [[nodiscard]] bool has_copy_of(PlaceId original) const { return places_.contains(original); }

  [[nodiscard]] const Net& whole() const { return whole_; }

 private:
  [[nodiscard]] bool is_used_at_start(PlaceId original_fork) const;
  ChannelId copy_of(Net& net, ChannelId original);
  InboxId copy_of(Net& net, InboxId original);
  PlaceId copy_of_queue(Net& net, PlaceId original) {
    return original == kNo<PlaceId> ? original : copy_of(net, original);
  }

  Net& whole_;
  Rules rules_;
  std::unordered_map<PlaceId, PlaceId> places_;
  std::unordered_map<RegionId, RegionId> regions_;
  std::unordered_map<InboxId, InboxId> inboxes_;
  std::unordered_map<ChannelId, ChannelId> channels_;
  std::unordered_set<JoinId> joins_;
  IdVector<PlaceId, PlaceId> originals_;
  IdVector<NoteId, const Move*> moves_;
};

}  // namespace causeq::net
