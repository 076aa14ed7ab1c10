// Evaluates the conditions of a property in one state after another.
#pragma once

#include <map>

#include "causeq/base/property.hpp"
#include "causeq/net/token_game.hpp"

namespace causeq::net {

/// For one thread. A condition that looks at threads needs exclusive access to the net, and a `budget`.
class Lookout final : private Inspector {
 public:
  explicit Lookout(Net& net, Budget* budget = nullptr) : net_(net), budget_(budget) {}

  /// Both must last while conditions are evaluated.
  void look_at(const Layout& layout, StateView state);
  /// A state of the graph that the net is made from.
  void look_at(StateId stored);

  /// Throws InputError.
  [[nodiscard]] bool holds(const Invariant& condition);
  /// The variables or places that `condition` reads.
  [[nodiscard]] std::vector<Binding> readings(const Invariant& condition) const;

 private:
  std::int64_t pending(const Wanted& wanted) override;
  bool enables(const EventPatterns& events) override;
  bool is_idle() override;
  void open();

  Net& net_;
  Budget* budget_;
  const Layout* layout_ = nullptr;
  StateView state_;
  StateId stored_ = kNo<StateId>;
  std::vector<Tokens> marked_;
  std::vector<Value> values_;
  std::vector<Value> counts_;
  TokenGame game_;
  bool is_open_ = false;
  std::map<EventPatterns, IdVector<LabelId, bool>> sets_;
};

}  // namespace causeq::net
