// The ranks go through each level in batches. A batch takes three rounds, however large it is:
//
//   expand   each rank generates the edges of some of its states, in chunks; all count those that were refused
//   route    each target goes to its owner, which numbers it
//   answer   the numbers come back, and complete the rows
//
// Two kinds of states are expanded by all ranks alike: those that need the shared tables to grow, and those that lie
// ahead of a level so thin that it is not worth its rounds.
#include "causeq/cluster/search.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/cluster/arrange.hpp"
#include "chunk.hpp"
#include "thin.hpp"

namespace causeq::cluster {

class SpreadSearch::Engine {
 public:
  Engine(Team& team, Expander& expander, StateView initial, std::string_view phase)
      : team_(team),
        expander_(expander),
        phase_(phase),
        initial_{team.owner(SequenceHash{}(initial)), kInitial},
        answers_(team.mail<StateId>()) {
    const std::size_t chunks = worker_count() == 1 ? 1 : tuning::kChunksPerThread * worker_count();
    while (chunks_.size() < chunks) chunks_.emplace_back(team, expander, states_, keys_);
    rows_.offsets.push_back(0, budget());
    keep_own({&initial, 1});
    level_end_ = states_.size();
  }

  void run_batch() {
    const std::size_t first = rows_.state_count();
    const std::size_t count = std::min(batch_size_, level_end_ - first);
    parallel_for(chunks_.size(), 1, [&](std::size_t i, std::size_t) {
      chunks_[i].expand(first + count * i / chunks_.size(), first + count * (i + 1) / chunks_.size());
    });
    if (!expand_refused()) return;
    if (expander_.has_keys()) agree_on_keys();
    number_targets(take_stock(count));
    const Tally tally =
        team_.exchange(answers_, numbers_, {states_.size(), own_edges_, own_work_, level_end_ - first - count});
    store_rows(count);
    state_count = tally.sum(0);
    edge_count = tally.sum(1);
    work = tally.sum(2);
    budget().admit_states(state_count);
    budget().report({phase_, state_count, edge_count});
    if (tally.sum(3) == 0) end_level();
  }

  [[nodiscard]] std::vector<State> sample(std::size_t count) const {
    std::vector<Word> words;
    for (std::size_t i = 0; i <= count / team_.size() && states_.size() != 0; ++i)
      put_counted(words, states_[states_.size() - 1 - mix(i, states_.size()) % (states_.size() / 2 + 1)]);
    std::vector<State> states;
    for (std::span<const Word> rest : team_.all_gather(std::move(words))) {
      while (!rest.empty()) append(states.emplace_back(), take_counted(rest));
    }
    return states;
  }

  Findings finish() {
    chunks_.clear();
    StateStore states = std::move(states_).take_store();
    while (rows_.state_count() < states.size()) rows_.offsets.push_back(rows_.edge_count(), budget());
    team_.count_transitions(rows_.edge_count());
    Findings found{Slice(team_, std::move(rows_), initial_), std::move(states), std::move(suspects_), std::move(keys_)};
    if (team_.size() > 1 && is_thin(depth_, found.slice.edge_count())) bring_neighbours_together(team_, found);
    return found;
  }

  Status status = Status::kOpen;
  bool is_complete = false;
  std::uint64_t state_count = 1;
  std::uint64_t edge_count = 0;
  std::uint64_t work = 0;
  Diagnostic fault;

 private:
  struct Offer {
    Chunk* chunk;
    StateId state;
  };

  [[nodiscard]] Budget& budget() const { return team_.budget(); }

  void for_each_chunk(const auto& body) {
    parallel_for(chunks_.size(), 1, [&](std::size_t i, std::size_t) { body(chunks_[i]); });
  }

  /// Leaves the edges in `together_`, and adds them to the digest by which the ranks see that they agree.
  Expansion expand_together(StateView state) {
    budget().poll();
    together_.clear();
    const Expansion expansion = expander_.expand(state, Access::kExclusive, together_);
    if (expansion == Expansion::kRefused) throw InternalError("an expander refused exclusive access");
    digest_ = mix(mix(digest_, SequenceHash{}(together_.words())), SequenceHash{}(together_.keys()));
    for (const Successors::Entry entry : together_.entries()) digest_ = mix(digest_, index(entry.label));
    return expansion;
  }

  /// Many states are refused for the same reason, so the ranks start with a few, and try the others again.
  /// Returns false after a fault.
  bool expand_refused() {
    for (std::size_t quota = 4;; quota *= 4) {
      std::vector<Offer> offered;
      std::vector<Word> words;
      for (Chunk& chunk : chunks_) {
        for (; !chunk.refused.empty() && offered.size() < quota; chunk.refused.pop_back()) {
          offered.push_back({&chunk, chunk.refused.back()});
          put_counted(words, states_[index(chunk.refused.back())]);
        }
      }
      const Tally tally = team_.tally({offered.size(), digest_});
      if (tally.dissenter(1)) throw InternalError("the ranks have built different nets");
      if (tally.sum() == 0) return true;
      if (!expand_offers(team_.all_gather(std::move(words)), offered)) return false;
      for_each_chunk([](Chunk& chunk) { chunk.retry(); });
    }
  }

  bool expand_offers(const Mail<Word>& all, std::span<const Offer> mine) {
    for (Rank from = 0; from < team_.size(); ++from) {
      std::span<const Word> rest = all[from];
      for (std::size_t i = 0; !rest.empty(); ++i) {
        Expansion expansion = Expansion::kDone;
        try {
          expansion = expand_together(take_counted(rest));
        } catch (const InputError& error) {
          status = Status::kFault;
          fault = error.diagnostics().front();
          suspects_.clear();
          if (from == team_.rank()) suspects_.push_back(mine[i].state);
          return false;
        }
        if (from == team_.rank()) mine[i].chunk->accept(mine[i].state, together_, expansion);
      }
    }
    return true;
  }

  void agree_on_keys() {
    Interner<LabelId, std::uint32_t> fresh;
    std::vector<std::uint32_t> listed;
    for (const Chunk& chunk : chunks_) {
      for (std::span<const std::uint32_t> rest = chunk.unknown_keys(); !rest.empty();) {
        const KeyTable::Key key = take_counted(rest);
        if (fresh.insert(key).second) put_counted(listed, key);
      }
    }
    keys_.agree(team_, std::move(listed));
    for (Chunk& chunk : chunks_) chunk.label_late_edges();
  }

  /// Of a batch of so many states. Returns the number of its edges.
  std::uint64_t take_stock(std::size_t count) {
    constexpr std::size_t kWordsPerEdge = 16;
    std::uint64_t edges = 0;
    std::size_t words = 1;
    for (const Chunk& chunk : chunks_) {
      edges += chunk.edge_count();
      words += chunk.word_count();
      append(suspects_, chunk.suspects);
    }
    own_edges_ += edges;
    own_work_ += edges + words / kWordsPerEdge;
    if (count != 0)
      batch_size_ = worker_count() *
                    std::clamp<std::size_t>(tuning::kWordsPerThread * count / words, 1, tuning::kMostStatesPerThread);
    return edges;
  }

  /// Sends the targets of so many edges, and leaves the numbers of those that have come in `answers_`.
  void number_targets(std::uint64_t edges) {
    Chunk& all = chunks_.front();
    for (Chunk& chunk : std::span(chunks_).subspan(1)) chunk.join(all);
    const Tally tally = team_.round([&](Rank to) { return all.runs[to].words(); }, in_, {states_.size() + edges});
    // If the tables of all ranks grow in the same batch, none waits for another's.
    states_.reserve(tally.max(), budget());
    views_.resize(OwnStates::window());
    for (Rank from = 0; from < team_.size(); ++from) {
      StateRuns::read(from == team_.rank() ? all.runs[from].words() : in_[from], views_,
                      [&](std::span<const StateView> some) { states_.intern(some, answers_[from], budget()); });
    }
  }

  /// A chunk that had an edge twice leaves a gap, which is closed afterwards.
  void store_rows(std::size_t count) {
    std::vector<std::uint64_t> starts{rows_.edge_count()};
    for (const Chunk& chunk : chunks_) starts.push_back(starts.back() + chunk.edge_count());
    rows_.offsets.resize(rows_.offsets.size() + count, budget());
    rows_.edges.resize(starts.back(), budget());
    std::vector<std::uint64_t> ends(chunks_.size());
    parallel_for(chunks_.size(), 1,
                 [&](std::size_t i, std::size_t) { ends[i] = chunks_[i].store_rows(numbers_, rows_, starts[i]); });
    std::uint64_t size = starts.front();
    for (std::size_t i = 0; i < chunks_.size(); ++i) {
      const std::uint64_t gap = starts[i] - size;
      if (gap != 0) {
        std::copy(rows_.edges.begin() + starts[i], rows_.edges.begin() + ends[i], rows_.edges.begin() + size);
        for (std::size_t row = 1; row <= chunks_[i].state_count(); ++row)
          rows_.offsets[chunks_[i].first_state() + row] -= gap;
      }
      size = ends[i] - gap;
    }
    rows_.edges.resize(size, budget());
  }

  void end_level() {
    ++depth_;
    const Tally tally = team_.tally({states_.size() - rows_.state_count(), suspects_.size()});
    is_complete = tally.sum() == 0;
    if (tally.sum(1) != 0) {
      status = Status::kSuspect;
    } else if (is_complete) {
      status = Status::kComplete;
    } else if (lookahead_.is_due(tally.sum())) {
      look_ahead();
    }
    level_end_ = states_.size();
  }

  void look_ahead() {
    std::vector<Word> level;
    for (std::size_t state = rows_.state_count(); state < states_.size(); ++state) put_counted(level, states_[state]);
    keep_own(lookahead_.search(team_, std::move(level), [&](StateView state) -> const Successors& {
      expand_together(state);
      return together_;
    }));
    depth_ += lookahead_.review(team_.tally({states_.size()}).sum() - state_count);
  }

  void keep_own(std::span<const StateView> states) {
    std::vector<StateView> own;
    std::ranges::copy_if(states, back_inserter(own),
                         [&](StateView state) { return team_.owner(SequenceHash{}(state)) == team_.rank(); });
    std::vector<StateId> numbers;
    states_.intern(own, numbers, budget());
  }

  Team& team_;
  Expander& expander_;
  std::string_view phase_;
  Address initial_;

  OwnStates states_;
  Graph rows_;
  KeyTable keys_;
  std::vector<StateId> suspects_;
  std::uint64_t own_edges_ = 0;
  std::uint64_t own_work_ = 0;

  std::size_t level_end_ = 0;  ///< among the own states
  std::uint64_t depth_ = 0;
  Lookahead lookahead_;
  Successors together_;
  std::uint64_t digest_ = 0;

  std::vector<Chunk> chunks_;
  std::size_t batch_size_ = 1;
  Mail<Word> in_;
  Mail<StateId> answers_;
  Mail<StateId> numbers_;
  std::vector<StateView> views_;
};

SpreadSearch::SpreadSearch(Team& team, Expander& expander, StateView initial, std::string_view phase)
    : engine_(std::make_unique<Engine>(team, expander, initial, phase)) {}
SpreadSearch::~SpreadSearch() = default;

SpreadSearch::Status SpreadSearch::grow(std::uint64_t work) {
  while (engine_->status == Status::kOpen && engine_->work < work) engine_->run_batch();
  return engine_->status;
}

bool SpreadSearch::complete() const { return engine_->is_complete; }
std::uint64_t SpreadSearch::state_count() const { return engine_->state_count; }
std::uint64_t SpreadSearch::edge_count() const { return engine_->edge_count; }
std::uint64_t SpreadSearch::work() const { return engine_->work; }
std::vector<State> SpreadSearch::sample(std::size_t count) const { return engine_->sample(count); }
const Diagnostic& SpreadSearch::fault() const { return engine_->fault; }
Findings SpreadSearch::finish() && { return std::exchange(engine_, nullptr)->finish(); }

}  // namespace causeq::cluster
