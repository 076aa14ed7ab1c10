// A side of a check as the source of a net.
#pragma once

#include "../rules/causal_rules.hpp"
#include "../rules/lockstep_rules.hpp"
#include "mailboxes.hpp"
#include "placement.hpp"

namespace causeq::aptc {

class ModelSource final : public net::Source {
 public:
  ModelSource(const syntax::Model& model, syntax::TermId term, const SystemOptions& options, Budget& budget);

  // model_source.cpp: building the net
  [[nodiscard]] bool moves_in_steps() const override;
  std::vector<net::Arc> start(net::Net& net, Budget& budget) override;
  net::Outgoing outgoing(net::Net& net, PlaceId place, std::span<const Value> values, Budget& budget) override;
  std::vector<net::Move> receptions(net::Net& net, PlaceId place, std::span<const Value> values, PlaceId message,
                                    Budget& budget) override;
  net::Fork fork(net::Net& net, PlaceId place, Budget& budget) override;
  PlaceId overflow(net::Net& net, PlaceId fork) override { return placement_.overflow(net, fork); }

  [[nodiscard]] bool holds(GuardId guard, std::span<const Value> values, data::Trail& trail) const override {
    return program_.guards.holds(guard, values, &trail);
  }
  [[nodiscard]] std::vector<VariableId> variables_of(GuardId guard) const override;
  [[nodiscard]] std::vector<net::Assignment> assignments(const net::Firing& firing, std::span<const Value> values,
                                                         data::Trail& trail) const override;

  // model_descriptions.cpp: the net in the user's terms
  [[nodiscard]] EventDescription describe(const net::Net& net, const net::Firing& firing) const override;
  [[nodiscard]] std::vector<net::Site> sites_of(const net::Move& move) const override;
  void add_to(Snapshot& snapshot, net::Tokens tokens, std::span<const Value> values, Budget& budget) override;
  [[nodiscard]] std::vector<Binding> describe(std::span<const Value> values) const override;
  [[nodiscard]] Binding describe(VariableId variable, Value value) const override;
  [[nodiscard]] std::vector<Binding> describe_change(VariableId variable, Value before, Value after) const override;
  [[nodiscard]] net::Letter letter(PlaceId message) const override;
  [[nodiscard]] bool is_idle(PlaceId place, std::span<const Value> values, Budget& budget) override;
  [[nodiscard]] Surplus describe_growth(const net::Net& net, std::span<const PlaceId> places) const override;

  // ../symmetry
  void draw(const net::Net& net, net::DataDiagram& data, net::Diagram& diagram) const override;
  [[nodiscard]] std::optional<Diagnostic> asymmetry(Budget& budget) const override;

 private:
  /// One way for a transition to happen: alone, or as an offer.
  struct Route {
    LocatedAction result;  ///< the event as the whole side sees it
    net::ChannelId channel = kNo<net::ChannelId>;
    std::uint8_t side = 0;
    ScopeId via = kNo<ScopeId>;
  };

  /// `message` is given for a reception.
  void add_moves(net::Net& net, PlaceId place, const Transition& transition, PlaceId message, Normaliser& normaliser,
                 std::vector<net::Move>& out);
  /// `guards` are those that the threads of `place` stand at.
  void add_sentinels(PlaceId place, std::span<const GuardId> guards, std::vector<net::Move>& moves);
  net::Move lockstep_move(net::Net& net, PlaceId place, const Step& step, LockstepRules& rules, Budget& budget);
  std::vector<Route> routes(net::Net& net, ScopeId scope, const LocatedAction& located);
  void add_offers(net::Net& net, ScopeId scope, ScopeId via, const Action& action, std::vector<Route>& out);
  [[nodiscard]] std::optional<Action> seen_from_outside(ScopeId scope, Action action) const;
  void add_flag(net::Net& net, const Transition& transition, net::Move& move);
  /// Returns the variable of the end of a queue that the move uses, if that has one.
  VariableId add_mail(net::Net& net, const LocatedAction& located, PlaceId message, net::Move& move);
  [[nodiscard]] std::shared_ptr<const net::Data> data_of(const Effects& effects, std::optional<Diagnostic> fault,
                                                         VariableId queue_end = kNo<VariableId>,
                                                         std::vector<net::Mirroring> mirrorings = {}) const;
  /// Takes the marks off the guard of `effects`. They come before `settled`, the changes of the threads after the move.
  std::vector<net::Mirroring> mirrorings_of(Effects& effects, std::span<const std::vector<MarkId>> settled,
                                            net::NoteId note);
  LabelId label_of(net::Net& net, const Action& action) const;

  net::NoteId add_note(std::span<const LocatedAction> actions);
  [[nodiscard]] std::span<const LocatedAction> actions_of(const net::Move& move) const;

  Program program_;
  Placement placement_;
  Interner<net::ChannelId, std::uint32_t> channels_;
  IdVector<net::ChannelId, Action> channel_results_;
  Mailboxes mailboxes_;
  std::unordered_map<std::uint32_t, PlaceId> flags_;  ///< for each address, the place that says that its actor exists
  std::vector<LocatedAction> actions_;
  IdVector<net::NoteId, std::size_t> note_starts_;
  std::multimap<net::NoteId, MarkId> told_changes_;  ///< those that have no mirror
};

}  // namespace causeq::aptc
