#include "chunk.hpp"

namespace causeq::cluster {
namespace {

/// Targets are routed while they are still in the first cache.
constexpr std::size_t kWordsPerRouting = 1024;
constexpr std::size_t kWordsPerPoll = 1 << 14;
constexpr std::size_t kStatesPerPoll = 512;

/// Calls `visit` with `state`, as a span of a fixed length if it is short.
void with_fixed_length(StateView state, const auto& visit) {
  switch (state.size()) {
    case 1: return visit(state.first<1>());
    case 2: return visit(state.first<2>());
    case 3: return visit(state.first<3>());
    case 4: return visit(state.first<4>());
    default: return visit(state);
  }
}

}  // namespace

void Chunk::expand(std::size_t first, std::size_t last) {
  first_state_ = first;
  rows_.resize(last - first);
  edge_count_ = word_count_ = 0;
  first_answers_.assign(team_.size(), 0);
  for (StateRuns& some : runs) some.clear();
  refused.clear();
  suspects.clear();
  for (std::size_t state = first; state < last; ++state) {
    if (!expand_shared(id_at<StateId>(state))) refused.push_back(id_at<StateId>(state));
  }
  route();
}

void Chunk::retry() {
  std::erase_if(refused, [&](StateId state) { return expand_shared(state); });
  route();
}

void Chunk::accept(StateId state, const Successors& made, Expansion expansion) {
  const std::size_t begin = made_.size();
  made_.append(made, {}, made.mark());
  note_row(state, begin, expansion);
}

/// A fault in the model is left for an exclusive call, so that all ranks meet it.
inline bool Chunk::expand_shared(StateId state) {
  if (index(state) % kStatesPerPoll == 0) team_.budget().poll();
  const Successors::Mark before = made_.mark();
  Expansion expansion = Expansion::kRefused;
  try {
    expansion = expander_.expand(states_[index(state)], Access::kShared, made_);
  } catch (const InputError&) {
    expansion = Expansion::kRefused;
  }
  if (expansion == Expansion::kRefused) {
    made_.truncate(before);
    return false;
  }
  note_row(state, before.edges, expansion);
  return true;
}

inline void Chunk::note_row(StateId state, std::size_t begin, Expansion expansion) {
  rows_[index(state) - first_state_] = {edge_count_ + begin, edge_count_ + made_.size()};
  if (expansion == Expansion::kSuspect) suspects.push_back(state);
  if (made_.words().size() >= kWordsPerRouting) route();
}

void Chunk::route() {
  if (edges_.size() < edge_count_ + made_.size()) edges_.resize(2 * (edge_count_ + made_.size()));
  const Addressing addressing = addressing_;
  StateRuns* const runs_to = runs.data();
  const Word* const words = made_.words().data();
  std::span<const std::uint32_t> keys = made_.keys();
  Edge* out = edges_.data() + edge_count_;
  std::size_t begin = 0;
  for (auto [end, label] : made_.entries()) {
    if (label == kNo<LabelId>) {
      const KeyTable::Key key = Successors::next_key(keys);
      label = keys_.find(key);
      if (label == kNo<LabelId>) {
        label = kTau;
        put_counted(unknown_keys_, key);
        late_edges_.push_back(out - edges_.data());
      }
    }
    const LabelId known = label;
    with_fixed_length({words + std::exchange(begin, end), words + end}, [&](auto target) {
      const Rank owner = team_.owner(SequenceHash{}(target));
      *out++ = addressing.edge(known, {owner, id_at<StateId>(runs_to[owner].add(target))});
    });
  }
  edge_count_ += made_.size();
  const std::size_t before = std::exchange(word_count_, word_count_ + made_.words().size() + made_.keys().size() / 2);
  made_.clear();
  if (before / kWordsPerPoll != word_count_ / kWordsPerPoll) team_.budget().poll();
}

void Chunk::label_late_edges() {
  std::span<const std::uint32_t> keys = unknown_keys_;
  for (const std::size_t i : late_edges_)
    edges_[i] = addressing_.edge(keys_.find(take_counted(keys)), addressing_.target(edges_[i]));
  unknown_keys_.clear();
  late_edges_.clear();
}

void Chunk::join(Chunk& first) {
  for (Rank to = 0; to < team_.size(); ++to) {
    first_answers_[to] = first.runs[to].count();
    first.runs[to].append(runs[to]);
  }
}

std::uint64_t Chunk::store_rows(const Mail<StateId>& numbers, Graph& graph, std::uint64_t first_edge) const {
  const Addressing addressing = addressing_;
  std::vector<const StateId*> answers;
  for (Rank distance = 0; distance < team_.size(); ++distance) {
    const Rank from = addressing.rank_at(distance);
    answers.push_back(numbers[from].data() + first_answers_[from]);
  }
  Edge* const edges = graph.edges.data();
  Edge* out = edges + first_edge;
  std::uint64_t* ends = graph.offsets.data() + first_state_ + 1;
  for (const auto [begin, end] : rows_) {
    for (std::size_t i = begin; i < end; ++i)
      out[i - begin] = {edges_[i].label, answers[addressing.distance(edges_[i])][index(edges_[i].target)]};
    out = sort_row({out, end - begin}, out);
    *ends++ = out - edges;
  }
  return out - edges;
}

}  // namespace causeq::cluster
