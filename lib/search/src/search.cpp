// The search takes its queue in batches, and a batch in chunks. Four parallel passes go over the chunks:
//
//   expand   generate the edges, and look their targets up among the states of earlier batches
//   claim    enter the other targets in the table under their position in the batch; the least position wins
//   number   count the winners, and sort the rows
//   commit   store the winners and the rows
//
// Positions follow the order of a sequential search, so winners are numbered as that would number them. The sizes of
// batches and chunks follow from the graph alone. The work is linear in the words of all successors.
#include "causeq/search/search.hpp"

#include <cassert>

#include "causeq/base/containers.hpp"
#include "causeq/base/errors.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/search/state_table.hpp"

namespace causeq {
namespace {

constexpr std::size_t kPrefetchDistance = 16;
constexpr std::uint32_t kFirstKeyLabel = 2;

enum class KeyId : std::uint32_t {};

/// The target of an edge that was not among the states of earlier batches.
struct Newcomer {
  StateView state;
  std::uint32_t slot;
  std::uint32_t chunk;
  std::uint32_t order;  ///< among the winners of its chunk; `kAbsent` if an earlier newcomer is the same state
};

struct alignas(64) Chunk {
  std::size_t first_state = 0;
  std::size_t state_count = 0;
  Successors successors;
  std::vector<std::size_t> row_ends;
  bool has_new_keys = false;

  /// A state that needs exclusive access.
  struct Refusal {
    std::size_t row;
    Successors::Mark gap;  ///< where its edges belong in `successors`
    Successors::Mark end;  ///< of its edges in `late`
  };
  std::vector<Refusal> refused;
  Successors late;
  Successors spliced;

  std::vector<Edge> edges;  ///< first one for each successor, then the finished rows
  std::vector<StateTable::Tag> tags;
  std::vector<std::uint32_t> unknown;  ///< the successors that are newcomers

  std::size_t distinct_edges = 0;
  std::size_t winners = 0;
  std::size_t winner_words = 0;
  bool uniform = true;

  // Where its share of each table starts.
  std::size_t first_newcomer = 0;
  std::size_t first_id = 0;
  std::size_t first_word = 0;
  std::size_t first_edge = 0;
};

}  // namespace

void Successors::grow() {
  if (size_ == entries_.size()) entries_.resize(2 * size_ + 16);
  if (word_count_ > words_.size()) words_.resize(word_count_ + word_count_ / 2);
}

void Successors::append(const Successors& other, Mark begin, Mark end) {
  for (std::size_t i = begin.edges; i < end.edges; ++i) add(other.entries_[i].label, other.target(i));
  causeq::append(keys_, other.keys().subspan(begin.key_words, end.key_words - begin.key_words));
}

class Search::Engine {
 public:
  Engine(Generator& generator, StateView initial, std::string_view phase, Budget& budget, Kept kept)
      : generator_(generator), phase_(phase), kept_(kept) {
    states.extend(1, initial.size(), true, budget);
    states.write(0, 0, initial);
    table_.reserve(1, budget);
    table_.claim(StateTable::tag_of(initial), 0, [](std::uint32_t) { return false; });
    graph.offsets.push_back(0, budget);
  }

  void run_batch(std::size_t most_rows, Budget& budget) {
    if (is_recoded_) table_.refill(states, budget);
    if (has_claims_) table_.truncate(states.size(), budget);
    is_recoded_ = has_claims_ = false;
    plan_chunks(most_rows);
    expand_all(budget);
    place_newcomers(budget);
    has_claims_ = true;
    for_each_chunk([&](Chunk& chunk) { claim(chunk); });
    for_each_chunk([&](Chunk& chunk) {
      number_winners(chunk);
      finish_rows(chunk);
    });
    make_room(budget);
    for_each_chunk([&](Chunk& chunk) { commit(chunk); });
    has_claims_ = false;
    assert(graph.state_count() <= states.size() && graph.offsets[graph.state_count()] == graph.edge_count());
    assert(is_numbered_breadth_first());
    const std::uint64_t before = work;
    count_work();
    budget.spend((work - before) * generator_.work_per_edge());
    adapt_chunk_size();
    budget.report({phase_, states.size(), edge_count});
  }

  void recode(Recoder recoder, Budget& budget) {
    states = recoded(states, recoder, budget);
    is_recoded_ = true;
    has_claims_ = false;
  }

  Graph graph;
  StateStore states;
  Interner<KeyId, std::uint32_t> keys;
  StateId failed = kNo<StateId>;
  std::uint64_t work = 0;
  std::uint64_t edge_count = 0;

 private:
  template <class Body>
  void for_each_chunk(const Body& body) {
    if (batch_.size() == 1) return body(batch_.front());
    parallel_for(batch_.size(), 1, [&](std::size_t i, std::size_t) { body(batch_[i]); });
  }

  /// Whether each row of the batch is a set, and the states that it finds first are the next in number.
  [[nodiscard]] bool is_numbered_breadth_first() const {
    std::size_t found = known_;
    std::vector<StateId> targets;
    for (std::size_t i = batch_.front().first_state; i < graph.state_count(); ++i) {
      const std::span<const Edge> row = graph.row(id_at<StateId>(i));
      if (!is_set(row)) return false;
      targets.clear();
      for (const Edge edge : row) targets.push_back(edge.target);
      make_set(targets);
      for (const StateId target : targets) {
        if (index(target) > found) return false;
        if (index(target) == found) ++found;
      }
    }
    return found == states.size();
  }

  void plan_chunks(std::size_t most_rows) {
    known_ = states.size();
    const std::size_t first = graph.state_count();
    assert(first < known_ && "a batch starts only while some state has no row");
    const std::size_t end = first + std::min(known_ - first, most_rows);
    const std::size_t count = std::min(tuning::kSearchTasksPerBatch, (end - first + chunk_size_ - 1) / chunk_size_);
    if (chunks_.size() < count) chunks_.resize(count);
    batch_ = std::span(chunks_).first(count);
    for (std::size_t i = 0; i < count; ++i) {
      batch_[i].first_state = first + i * chunk_size_;
      batch_[i].state_count = std::min(chunk_size_, end - batch_[i].first_state);
    }
  }

  void count_work() {
    for (const Chunk& chunk : batch_) {
      const Successors& made = chunk.successors;
      edge_count += chunk.distinct_edges;
      work += made.size() + made.words().size() / tuning::kStateWordsPerEdgeOfWork +
              made.keys().size() / tuning::kKeyWordsPerEdgeOfWork;
    }
  }

  void adapt_chunk_size() {
    std::size_t rows = 0;
    std::size_t words = 1;
    for (const Chunk& chunk : batch_) {
      rows += chunk.state_count;
      words += chunk.successors.words().size() + chunk.successors.keys().size() / 2;
    }
    chunk_size_ = std::clamp<std::size_t>(tuning::kWordsPerSearchTask * rows / words, 1, tuning::kStatesPerSearchTask);
  }

  void expand_all(Budget& budget) {
    const Access access = batch_.size() == 1 ? Access::kExclusive : Access::kShared;
    for_each_chunk([&](Chunk& chunk) { expand(chunk, access, budget); });
    if (std::ranges::any_of(batch_, [](const Chunk& chunk) { return !chunk.refused.empty(); })) {
      for (Chunk& chunk : batch_) expand_refused(chunk, budget);
      for_each_chunk([&](Chunk& chunk) {
        if (chunk.refused.empty()) return;
        splice(chunk);
        find_edges(chunk);
      });
    }
    for (Chunk& chunk : batch_) {
      if (chunk.has_new_keys) label_edges(chunk, [&](auto key) { return keys.intern(key); });
    }
  }

  void expand_exclusively(std::size_t state, Successors& out) {
    failed = id_at<StateId>(state);
    if (!generator_.expand(states[state], Access::kExclusive, out))
      throw InternalError("a generator refused to expand");
    failed = kNo<StateId>;
  }

  /// A fault in the model is left for the exclusive pass, so that the same one is reported in every run.
  bool expand_shared(std::size_t state, Successors& out) {
    try {
      return generator_.expand(states[state], Access::kShared, out);
    } catch (const InputError&) {
      return false;
    }
  }

  void expand(Chunk& chunk, Access access, Budget& budget) {
    chunk.successors.clear();
    chunk.row_ends.clear();
    chunk.refused.clear();
    for (std::size_t state = chunk.first_state; state < chunk.first_state + chunk.state_count; ++state) {
      if (chunk.successors.words().size() > 4 * tuning::kWordsPerSearchTask) budget.poll();
      if (access == Access::kExclusive) {
        expand_exclusively(state, chunk.successors);
      } else if (const Successors::Mark gap = chunk.successors.mark(); !expand_shared(state, chunk.successors)) {
        chunk.successors.truncate(gap);
        chunk.refused.push_back({state - chunk.first_state, gap, {}});
      }
      chunk.row_ends.push_back(chunk.successors.size());
    }
    if (access == Access::kShared) budget.poll();
    if (chunk.refused.empty()) find_edges(chunk);
  }

  void expand_refused(Chunk& chunk, Budget& budget) {
    chunk.late.clear();
    for (Chunk::Refusal& refusal : chunk.refused) {
      budget.poll();
      expand_exclusively(chunk.first_state + refusal.row, chunk.late);
      refusal.end = chunk.late.mark();
    }
  }

  /// Inserts the rows that needed exclusive access at their places among the others.
  static void splice(Chunk& chunk) {
    chunk.spliced.clear();
    Chunk::Refusal last{};
    for (const Chunk::Refusal& refusal : chunk.refused) {
      chunk.spliced.append(chunk.successors, last.gap, refusal.gap);
      chunk.spliced.append(chunk.late, last.end, refusal.end);
      for (std::size_t row = last.row; row < refusal.row; ++row) chunk.row_ends[row] += last.end.edges;
      last = refusal;
    }
    chunk.spliced.append(chunk.successors, last.gap, chunk.successors.mark());
    for (std::size_t row = last.row; row < chunk.row_ends.size(); ++row) chunk.row_ends[row] += last.end.edges;
    std::swap(chunk.successors, chunk.spliced);
  }

  void find_edges(Chunk& chunk) const {
    chunk.edges.resize(chunk.successors.size());
    label_edges(chunk, [&](auto key) { return keys.find(key); });
    chunk.tags.resize(chunk.edges.size());
    look_up(
        table_, states, chunk.tags, [&](std::size_t i) { return chunk.successors.target(i); },
        [&](std::size_t i) -> StateId& { return chunk.edges[i].target; });
    chunk.unknown.resize(chunk.edges.size());
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < chunk.edges.size(); ++i) {
      chunk.unknown[count] = i;
      count += chunk.edges[i].target == kNo<StateId> ? 1 : 0;
    }
    chunk.unknown.resize(count);
  }

  template <class KeyNumber>
  static void label_edges(Chunk& chunk, const KeyNumber& number_of) {
    chunk.has_new_keys = false;
    std::span<const std::uint32_t> rest = chunk.successors.keys();
    for (std::size_t i = 0; i < chunk.edges.size(); ++i) {
      chunk.edges[i].label = chunk.successors.entries()[i].label;
      if (chunk.edges[i].label != kNo<LabelId>) continue;
      const KeyId key = number_of(Successors::next_key(rest));
      chunk.has_new_keys |= key == kNo<KeyId>;
      chunk.edges[i].label = id_at<LabelId>(index(key) + kFirstKeyLabel);
    }
  }

  void place_newcomers(Budget& budget) {
    std::size_t count = 0;
    for (Chunk& chunk : batch_) chunk.first_newcomer = std::exchange(count, count + chunk.unknown.size());
    table_.reserve(known_ + count, budget);
    newcomers_.resize(count, budget);
  }

  void claim(Chunk& chunk) {
    for (std::size_t k = 0; k < chunk.unknown.size(); ++k) {
      if (k + kPrefetchDistance < chunk.unknown.size())
        table_.prefetch(chunk.tags[chunk.unknown[k + kPrefetchDistance]]);
      const std::size_t position = chunk.first_newcomer + k;
      Newcomer& newcomer = newcomers_[position];
      newcomer.state = chunk.successors.target(chunk.unknown[k]);
      const auto matches = [&](std::uint32_t other) {
        return other >= known_ && same_state(newcomers_[other - known_].state, newcomer.state);
      };
      newcomer.slot = static_cast<std::uint32_t>(
          table_.claim(chunk.tags[chunk.unknown[k]], static_cast<std::uint32_t>(known_ + position), matches));
    }
  }

  void number_winners(Chunk& chunk) {
    chunk.winners = chunk.winner_words = 0;
    chunk.uniform = true;
    for (std::size_t k = 0; k < chunk.unknown.size(); ++k) {
      Newcomer& newcomer = newcomers_[chunk.first_newcomer + k];
      const std::uint32_t winner = table_.number_at(newcomer.slot);
      assert(known_ <= winner && winner <= known_ + chunk.first_newcomer + k && "the least position wins");
      chunk.edges[chunk.unknown[k]].target = id_at<StateId>(winner);
      newcomer.order = StateTable::kAbsent;
      if (winner != known_ + chunk.first_newcomer + k) continue;
      newcomer.chunk = static_cast<std::uint32_t>(&chunk - batch_.data());
      newcomer.order = static_cast<std::uint32_t>(chunk.winners++);
      chunk.winner_words += newcomer.state.size();
      chunk.uniform &= newcomer.state.size() == states.stride();
    }
  }

  /// The winners' positions are in the order of their future numbers, so the rows can be sorted already.
  void finish_rows(Chunk& chunk) const {
    chunk.distinct_edges = 0;
    Edge* out = chunk.edges.data();
    std::size_t begin = 0;
    std::size_t earlier_newcomers = 0;
    for (std::size_t& end : chunk.row_ends) {
      Edge* const row = out;
      out = sort_row(std::span(chunk.edges).subspan(begin, end - begin), out);
      chunk.distinct_edges += static_cast<std::size_t>(out - row);
      if (kept_ == Kept::kTree && out != row) {
        const std::size_t first_own = known_ + chunk.first_newcomer + earlier_newcomers;
        const auto is_spare = [&](Edge edge) { return index(edge.target) < first_own && edge.label != kTerminate; };
        out = std::max(std::remove_if(row, out, is_spare), row + 1);
        while (earlier_newcomers < chunk.unknown.size() && chunk.unknown[earlier_newcomers] < end) ++earlier_newcomers;
      }
      begin = std::exchange(end, static_cast<std::size_t>(out - chunk.edges.data()));
    }
    chunk.edges.resize(chunk.row_ends.back());
  }

  void make_room(Budget& budget) {
    std::size_t ids = known_;
    std::size_t words = states.word_count();
    std::size_t edges = graph.edge_count();
    bool uniform = true;
    for (Chunk& chunk : batch_) {
      chunk.first_id = std::exchange(ids, ids + chunk.winners);
      chunk.first_word = std::exchange(words, words + chunk.winner_words);
      chunk.first_edge = std::exchange(edges, edges + chunk.edges.size());
      uniform &= chunk.uniform;
    }
    budget.admit_states(ids);
    const std::size_t rows = graph.state_count();
    try {
      graph.edges.resize(edges, budget);
      graph.offsets.resize(batch_.back().first_state + batch_.back().state_count + 1, budget);
      states.extend(ids - known_, words - states.word_count(), uniform, budget);
    } catch (const LimitReached&) {
      graph.offsets.resize(rows + 1, budget);
      graph.edges.resize(graph.offsets[rows], budget);
      throw;
    }
  }

  void commit(Chunk& chunk) {
    std::size_t word = chunk.first_word;
    for (std::size_t k = 0; k < chunk.unknown.size(); ++k) {
      const Newcomer& newcomer = newcomers_[chunk.first_newcomer + k];
      if (newcomer.order == StateTable::kAbsent) continue;
      const std::size_t id = chunk.first_id + newcomer.order;
      states.write(id, std::exchange(word, word + newcomer.state.size()), newcomer.state);
      table_.renumber(newcomer.slot, chunk.tags[chunk.unknown[k]], static_cast<std::uint32_t>(id));
    }
    Edge* out = graph.edges.data() + chunk.first_edge;
    for (Edge edge : chunk.edges) {
      if (index(edge.target) >= known_) {
        const Newcomer& winner = newcomers_[index(edge.target) - known_];
        assert(winner.order != StateTable::kAbsent);
        edge.target = id_at<StateId>(batch_[winner.chunk].first_id + winner.order);
      }
      *out++ = edge;
    }
    for (std::size_t i = 0; i < chunk.state_count; ++i) {
      graph.offsets[chunk.first_state + i + 1] = chunk.first_edge + chunk.row_ends[i];
    }
  }

  Generator& generator_;
  std::string_view phase_;
  Kept kept_;
  StateTable table_;
  std::vector<Chunk> chunks_;
  std::span<Chunk> batch_;
  Buffer<Newcomer> newcomers_;
  std::size_t known_ = 0;  ///< the states of earlier batches
  std::size_t chunk_size_ = 1;
  bool has_claims_ = false;  ///< whether the table holds positions of a batch that did not finish
  bool is_recoded_ = false;  ///< whether it still holds the states in their old form
};

Search::Search(Generator& generator, StateView initial, std::string_view phase, Budget& budget, Kept kept)
    : engine_(std::make_unique<Engine>(generator, initial, phase, budget, kept)) {}
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

bool Search::grow(Extent extent, Budget& budget) {
  while (!has_reached(extent)) engine_->run_batch(SIZE_MAX, budget);
  return complete();
}

void Search::step(std::size_t most_rows, Budget& budget) { engine_->run_batch(most_rows, budget); }
void Search::recode(Recoder recoder, Budget& budget) { engine_->recode(recoder, budget); }

bool Search::complete() const { return graph().state_count() == state_count(); }
std::uint64_t Search::work() const { return engine_->work; }
std::uint64_t Search::edge_count() const { return engine_->edge_count; }
const Graph& Search::graph() const { return engine_->graph; }
Graph Search::take_graph() && { return std::move(std::exchange(engine_, nullptr)->graph); }
std::size_t Search::state_count() const { return engine_->states.size(); }
StateView Search::state(StateId id) const { return engine_->states[index(id)]; }
StateId Search::failed_state() const { return engine_->failed; }
std::size_t Search::key_label_count() const { return engine_->keys.size() + kFirstKeyLabel; }

std::span<const std::uint32_t> Search::key(LabelId label) const {
  return engine_->keys[id_at<KeyId>(index(label) - kFirstKeyLabel)];
}

}  // namespace causeq
