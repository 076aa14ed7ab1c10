#include "causeq/causal/history.hpp"

#include <set>

#include "causeq/base/tuning.hpp"
#include "causeq/causal/causal_rows.hpp"
#include "rank_set.hpp"

namespace causeq {
namespace {

/// The past events that are a latest visible cause of some slot. Only these can be relevant.
struct Past {
  std::vector<std::uint32_t> colours;  ///< of each rank, rising
  std::vector<RankSet> below;          ///< for each rank, the ranks that cause it
  std::vector<RankSet> slots;          ///< what each slot carries, with all its causes

  [[nodiscard]] RankSet latest(const RankSet& events) const {
    RankSet result = events;
    events.for_each([&](std::uint32_t rank) { result -= below[rank]; });
    return result;
  }
};

/// Writes fields of any width up to 64 bits, one after the other.
class BitWriter {
 public:
  explicit BitWriter(State& words) : words_(words) { words_.clear(); }

  void put(std::uint64_t value, std::uint32_t width) {
    const std::uint32_t offset = size_ % 64;
    if (offset == 0) words_.push_back(0);
    words_.back() |= value << offset;
    if (offset + width > 64) words_.push_back(value >> (64 - offset));
    size_ += width;
  }

  void put(const RankSet& set, std::uint32_t ranks) {
    for (std::uint32_t i = 0; i < ranks; i += 64) put(set.word(i / 64), std::min(ranks - i, 64U));
  }

 private:
  State& words_;
  std::size_t size_ = 0;
};

class BitReader {
 public:
  explicit BitReader(StateView words) : words_(words) {}

  std::uint64_t take(std::uint32_t width) {
    const std::uint32_t offset = at_ % 64;
    std::uint64_t value = words_[at_ / 64] >> offset;
    if (offset + width > 64) value |= words_[at_ / 64 + 1] << (64 - offset);
    at_ += width;
    return width == 64 ? value : value & ((std::uint64_t{1} << width) - 1);
  }

  std::vector<RankSet> take_sets(std::size_t count, std::uint32_t ranks) {
    std::vector<RankSet> sets(count);
    for (RankSet& set : sets) {
      for (std::uint32_t i = 0; i < ranks; i += 64) set.add_word(i / 64, take(std::min(ranks - i, 64U)));
    }
    return sets;
  }

 private:
  StateView words_;
  std::size_t at_ = 0;
};

/// A node is a state, the number of its ranks, and, if it has any, the number of its slots and its `Past`.
class HistoryGenerator final : public Generator {
 public:
  HistoryGenerator(CausalRows& rows, Tau tau, Colouring colouring)
      : rows_(rows),
        silent_(tau == Tau::kSilent),
        colour_of_(std::move(colouring.colour_of)),
        colour_width_(std::bit_width(colouring.greatest | 1U)) {}

  [[nodiscard]] Work work_per_edge() const override { return tuning::kWorkPerHistoryEdge; }

  bool expand(StateView node, Access, Successors& out) override {
    BitReader reader(node);
    const auto state = id_at<StateId>(reader.take(32));
    if (!rows_.has_row(state)) return true;
    Past past = read_past(reader);
    const std::size_t ranks = past.colours.size();
    past.colours.emplace_back();
    past.below.emplace_back();

    HistoryMove move;
    State target;
    std::vector<std::uint32_t> key;
    for (const Edge edge : rows_.row(state)) {
      const std::vector<RankSet> slots = apply(rows_.effect(edge.label), past, move);
      write_node(edge.target, past, slots, move.kept, target);
      if (move.action == kTerminate || (!is_event(move.action) && move.kept.size() == ranks)) {
        out.add(move.action, target);
      } else {
        std::ranges::replace(move.kept, ranks, HistoryMove::kFresh);
        move.write_key(key);
        out.add(key, target);
      }
    }
    return true;
  }

 private:
  [[nodiscard]] bool is_event(LabelId action) const { return !silent_ || action != kTau; }

  Past read_past(BitReader& reader) const {
    Past past;
    const auto ranks = static_cast<std::uint32_t>(reader.take(32));
    if (ranks == 0) return past;
    const std::size_t slots = reader.take(32);
    for (std::uint32_t i = 0; i < ranks; ++i) past.colours.push_back(reader.take(colour_width_));
    past.below = reader.take_sets(ranks, ranks);
    past.slots = reader.take_sets(slots, ranks);
    return past;
  }

  /// Fills in `move` and the last rank of `past`, which stands for the event, and returns the target's slots.
  std::vector<RankSet> apply(const Effect& effect, Past& past, HistoryMove& move) const {
    const auto fresh = static_cast<std::uint32_t>(past.colours.size() - 1);
    RankSet event = effect.flow.causes(past.slots);
    move.action = effect.label;
    move.causes.clear();
    if (is_event(effect.label)) {
      past.latest(event).for_each([&](std::uint32_t rank) { move.causes.push_back(rank); });
      past.colours[fresh] = colour_of_(effect.label);
      past.below[fresh] = event;
      event.insert(fresh);
    }
    std::vector<RankSet> slots = effect.flow.carry(past.slots, event);
    RankSet kept;
    for (const RankSet& slot : slots) kept |= past.latest(slot);
    move.kept.clear();
    kept.for_each([&](std::uint32_t rank) {
      const auto colour = [&](std::uint32_t other) { return past.colours[other]; };
      move.kept.insert(std::ranges::upper_bound(move.kept, colour(rank), {}, colour), rank);
    });
    return slots;
  }

  void write_node(StateId state, const Past& past, const std::vector<RankSet>& slots,
                  const std::vector<std::uint32_t>& kept, State& node) const {
    const auto ranks = static_cast<std::uint32_t>(kept.size());
    BitWriter writer(node);
    writer.put(index(state), 32);
    writer.put(ranks, 32);
    if (ranks == 0) return;
    const auto put_renumbered = [&](const RankSet& set) {
      RankSet renumbered;
      for (std::uint32_t rank = 0; rank < ranks; ++rank) {
        if (set.contains(kept[rank])) renumbered.insert(rank);
      }
      writer.put(renumbered, ranks);
    };
    writer.put(slots.size(), 32);
    for (const std::uint32_t rank : kept) writer.put(past.colours[rank], colour_width_);
    for (const std::uint32_t rank : kept) put_renumbered(past.below[rank]);
    for (const RankSet& slot : slots) put_renumbered(slot);
  }

  CausalRows& rows_;
  bool silent_;
  std::function<std::uint32_t(LabelId)> colour_of_;
  std::uint32_t colour_width_;
};

/// Notes the actions of events that are enabled together and depend on no common slot. Looks at a bounded number of
/// pairs, since a miss costs only time.
void note_concurrent_actions(const StateSpace& space, LabelMap joint, std::vector<std::set<LabelId>>& neighbours,
                             Budget& budget) {
  std::int64_t pairs_left = tuning::kEdgePairsToColourActions;
  for (std::size_t state = 0; state < space.graph().state_count() && pairs_left > 0; ++state) {
    budget.poll();
    const std::span<const Edge> row = space.graph().row(id_at<StateId>(state));
    for (std::size_t i = 0; i < row.size() && pairs_left > 0; pairs_left -= static_cast<std::int64_t>(i++)) {
      const Effect& one = space.effect(row[i].label);
      const std::vector<std::uint32_t>& slots = one.flow.depends_on;
      for (const Edge edge : row.first(i)) {
        const Effect& two = space.effect(edge.label);
        if (std::ranges::find_first_of(slots, two.flow.depends_on) != slots.end()) continue;
        const LabelId a = joint[index(one.label)];
        const LabelId b = joint[index(two.label)];
        if (a != b) neighbours[index(std::max(a, b))].insert(std::min(a, b));
      }
    }
  }
}

class HistoryBuilder final : public GraphBuilder<HistoryGraph> {
 public:
  HistoryBuilder(const StateSpace& space, Tau tau, const Colours& colours, Budget& budget)
      : space_(space), tau_(tau), rows_(space) {
    const auto colour_of = [colours](LabelId action) { return colours[index(action)]; };
    generator_ = history_generator(rows_, tau, {colour_of, std::ranges::max(colours)});
    search_ = std::make_unique<Search>(*generator_, State{index(kInitial)}, "building histories", budget);
  }

  std::optional<HistoryGraph> go_on(std::uint64_t more_work, Budget& budget) override {
    if (!search_->grow(beyond(search_->work(), more_work), budget)) return std::nullopt;
    HistoryGraph history;
    while (history.labels.size() < search_->key_label_count()) {
      budget.poll();
      history.labels.intern(HistoryMove::of_key(search_->key(id_at<LabelId>(history.labels.size()))));
    }
    IdVector<StateId, bool> is_open;
    while (!space_.complete() && is_open.size() < search_->state_count()) {
      const auto state = id_at<StateId>(BitReader(search_->state(id_at<StateId>(is_open.size()))).take(32));
      is_open.push_back(!space_.graph().has_row(state));
    }
    history.graph = std::move(*search_).take_graph();
    // The nodes are freed before the next pass takes its memory.
    search_.reset();
    generator_.reset();
    keep_relevant_events(history, tau_, budget);
    if (!space_.complete())
      history.graph = without_rows(
          history.graph, [&](StateId node) -> bool { return is_open[node]; }, budget);
    return history;
  }

 private:
  const StateSpace& space_;
  Tau tau_;
  RowsOfSpace rows_;
  std::unique_ptr<Generator> generator_;
  std::unique_ptr<Search> search_;
};

}  // namespace

void HistoryMove::write_key(std::vector<std::uint32_t>& key) const {
  key.assign({index(action), static_cast<std::uint32_t>(causes.size())});
  append(key, causes);
  append(key, kept);
}

HistoryMove HistoryMove::of_key(std::span<const std::uint32_t> key) {
  const auto first_kept = key.begin() + 2 + key[1];
  return {id_at<LabelId>(key[0]), {key.begin() + 2, first_kept}, {first_kept, key.end()}};
}

HistoryLabels::HistoryLabels() {
  keys_.intern({});
  moves_.emplace_back();
  intern({.action = kTerminate});
}

LabelId HistoryLabels::intern(HistoryMove move) {
  std::vector<std::uint32_t> key;
  move.write_key(key);
  const auto [label, added] = keys_.insert(key);
  if (added) moves_.push_back(std::move(move));
  return label;
}

std::vector<LabelId> HistoryLabels::merge(const HistoryLabels& other, LabelMap actions) {
  std::vector<LabelId> map{kTau};
  while (map.size() < other.size()) {
    HistoryMove move = other[id_at<LabelId>(map.size())];
    move.action = actions[index(move.action)];
    map.push_back(intern(std::move(move)));
  }
  return map;
}

LabelId HistoryLabels::compose(LabelId first, LabelId second) {
  if (first == kTau || second == kTau) return first == kTau ? second : first;
  const HistoryMove& before = moves_[first];
  HistoryMove move = before.action == kTau ? moves_[second] : before;
  if (before.action == kTau) {
    for (std::uint32_t& rank : move.causes) rank = before.kept[rank];
  }
  move.kept = carry(second, before.kept, HistoryMove::kFresh);
  return intern(std::move(move));
}

std::uint32_t HistoryLabels::rank_after(LabelId label, std::uint32_t rank) const {
  if (label == kTau) return rank;
  const std::vector<std::uint32_t>& kept = moves_[label].kept;
  const auto found = std::ranges::find(kept, rank);
  return found == kept.end() ? HistoryMove::kGone : static_cast<std::uint32_t>(found - kept.begin());
}

Both<Colours> colour_actions(Both<const StateSpace*> spaces, Budget& budget) {
  Labels joint;
  Both<std::vector<LabelId>> maps;
  for (const Hand hand : kHands) maps[hand] = merge_labels(joint, spaces[hand]->labels());
  std::vector<std::set<LabelId>> neighbours(joint.size());
  for (const Hand hand : kHands) note_concurrent_actions(*spaces[hand], maps[hand], neighbours, budget);

  IdVector<LabelId, std::uint32_t> colours;
  for (const std::set<LabelId>& earlier : neighbours) {
    RankSet taken;
    for (const LabelId label : earlier) taken.insert(colours[label]);
    colours.push_back(0);
    while (taken.contains(colours.back())) ++colours.back();
  }
  Both<Colours> result;
  for (const Hand hand : kHands) {
    for (const LabelId label : maps[hand]) result[hand].push_back(colours[label]);
  }
  return result;
}

std::unique_ptr<Generator> history_generator(CausalRows& rows, Tau tau, Colouring colouring) {
  return std::make_unique<HistoryGenerator>(rows, tau, std::move(colouring));
}

HistoryGraph build_history_graph(const StateSpace& space, Tau tau, const Colours& colours, Budget& budget) {
  return HistoryBuilder(space, tau, colours, budget).go_on(UINT64_MAX, budget).value();
}

std::unique_ptr<GraphBuilder<HistoryGraph>> history_builder(const StateSpace& space, Tau tau, const Colours& colours,
                                                            Budget& budget) {
  return std::make_unique<HistoryBuilder>(space, tau, colours, budget);
}

}  // namespace causeq
