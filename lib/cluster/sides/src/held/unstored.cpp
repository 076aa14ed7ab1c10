#include "unstored.hpp"

#include "causeq/causal/causal_rows.hpp"

namespace causeq::cluster {
namespace {

struct Refused {};

/// Numbers states and effects as it meets them.
class GeneratedRows final : public CausalRows {
 public:
  explicit GeneratedRows(Generator& states) : generator_(states) {
    for (const LabelId plain : {kTau, kTerminate})
      label_of(std::array{index(plain)}, [&] { return Effect{plain, {}}; });
  }

  [[nodiscard]] bool is_full() const { return words_ > kMostWords; }
  [[nodiscard]] StateId open(StateView state, Access access) {
    access_ = access;
    return states_.intern(state);
  }
  [[nodiscard]] StateView state(StateId id) const { return states_[id]; }
  [[nodiscard]] std::span<const std::uint32_t> key(LabelId label) const { return keys_[label]; }

  [[nodiscard]] bool has_row(StateId) const override { return true; }
  [[nodiscard]] const Effect& effect(LabelId label) const override { return effects_[label]; }

  [[nodiscard]] std::span<const Edge> row(StateId state) override {
    rows_.resize(states_.size());
    if (rows_[state]) return *rows_[state];
    made_.clear();
    if (!generator_.expand(states_[state], access_, made_)) throw Refused();
    std::vector<Edge>& row = rows_[state].emplace();
    std::span<const std::uint32_t> keys = made_.keys();
    for (std::size_t i = 0; i < made_.size(); ++i) {
      LabelId label = made_.entries()[i].label;
      if (label == kNo<LabelId>) {
        const std::span<const std::uint32_t> key = Successors::next_key(keys);
        label = label_of(key, [&] { return effect_of(key); });
      }
      const auto [target, is_new] = states_.insert(made_.target(i));
      words_ += 1 + (is_new ? kWordsPerState + made_.target(i).size() : 0);
      row.push_back({label, target});
    }
    make_set(row);
    return row;
  }

 private:
  static constexpr std::size_t kMostWords = 1 << 21;
  static constexpr std::size_t kWordsPerState = 8;

  LabelId label_of(std::span<const std::uint32_t> key, FunctionRef<Effect()> make) {
    const auto [label, is_new] = keys_.insert(key);
    if (is_new) effects_.push_back(make());
    words_ += is_new ? kWordsPerState + 2 * key.size() : 0;
    return label;
  }

  Generator& generator_;
  Access access_ = Access::kShared;
  Interner<StateId, Word> states_;
  IdVector<StateId, std::optional<std::vector<Edge>>> rows_;
  Interner<LabelId, std::uint32_t> keys_;
  IdVector<LabelId, Effect> effects_;
  Successors made_;
  std::size_t words_ = 0;
};

/// Rows, and a reader of them. Both start afresh when the rows are full.
template <class Reader>
class Recycled {
 public:
  Recycled(Generator& states, std::function<Reader(CausalRows&)> make) : states_(states), make_(std::move(make)) {}

  StateId open(StateView state, Access access) {
    if (!rows || rows->is_full()) {
      reader = nullptr;
      reader = make_(rows.emplace(states_));
    }
    return rows->open(state, access);
  }

  std::optional<GeneratedRows> rows;
  Reader reader;

 private:
  Generator& states_;
  std::function<Reader(CausalRows&)> make_;
};

/// With a past, a node is that of `history_generator` and then its state, whose length takes the place of its number.
class UnstoredNodes final : public Generator {
 public:
  UnstoredNodes(Generator& states, bool has_past, std::function<std::unique_ptr<Generator>(CausalRows&)> make)
      : has_past_(has_past), parts_(states, std::move(make)) {}

  bool expand(StateView node, Access access, Successors& out) override {
    const std::size_t length = has_past_ ? node[0] & UINT32_MAX : node.size();
    node_.assign(node.begin(), node.end() - static_cast<std::ptrdiff_t>(length));
    set_low_half(index(parts_.open(node.last(length), access)));
    made_.clear();
    try {
      std::ignore = parts_.reader->expand(node_, access, made_);
    } catch (const Refused&) {
      return false;
    }
    std::span<const std::uint32_t> keys = made_.keys();
    for (std::size_t i = 0; i < made_.size(); ++i) {
      const StateView state = parts_.rows->state(id_at<StateId>(made_.target(i)[0] & UINT32_MAX));
      node_.clear();
      if (has_past_) {
        append(node_, made_.target(i));
        set_low_half(state.size());
      }
      append(node_, state);
      if (const LabelId label = made_.entries()[i].label; label != kNo<LabelId>) {
        out.add(label, node_);
      } else {
        out.add(Successors::next_key(keys), node_);
      }
    }
    return true;
  }

 private:
  void set_low_half(Word value) {
    if (node_.empty()) node_.push_back(0);
    node_[0] = node_[0] >> 32 << 32 | value;
  }

  bool has_past_;
  Recycled<std::unique_ptr<Generator>> parts_;
  State node_;
  Successors made_;
};

}  // namespace

std::unique_ptr<Generator> unstored_steps(Generator& states, Tau tau, Budget& budget) {
  return std::make_unique<UnstoredNodes>(
      states, false, [tau, &budget](CausalRows& rows) { return step_generator(rows, tau, budget); });
}

std::unique_ptr<Generator> unstored_histories(Generator& states, Tau tau, const Colouring& colouring) {
  return std::make_unique<UnstoredNodes>(states, true,
                                         [=](CausalRows& rows) { return history_generator(rows, tau, colouring); });
}

State first_history(StateView initial) {
  State node{initial.size()};
  append(node, initial);
  return node;
}

struct UnstoredPairs::Parts : Recycled<PairFinder> {
  using Recycled::Recycled;
};

UnstoredPairs::UnstoredPairs(Generator& states, std::function<bool(LabelId)> is_wanted)
    : parts_(std::make_unique<Parts>(
          states, [is_wanted = std::move(is_wanted)](CausalRows& rows) { return pair_finder(rows, is_wanted); })) {}
UnstoredPairs::~UnstoredPairs() = default;

std::optional<std::vector<PathEdge>> UnstoredPairs::from(StateView state, Access access) try {
  const StateId start = parts_->open(state, access);
  const std::optional<std::array<Edge, 2>> pair = parts_->reader(start);
  std::vector<PathEdge> edges;
  for (std::size_t i = 0; pair && i < pair->size(); ++i) {
    const auto [label, target] = (*pair)[i];
    PathEdge& taken = edges.emplace_back(PathEdge{parts_->rows->effect(label).label});
    append(taken.target, parts_->rows->state(target));
    append(taken.key, parts_->rows->key(label));
  }
  return edges;
} catch (const Refused&) {
  return std::nullopt;
}

}  // namespace causeq::cluster
