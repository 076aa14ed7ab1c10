// The ranks go through each level in batches. A batch takes three rounds, however large it is:
//
//   expand   each rank generates the edges of some of its states; all count those that were refused
//   route    each target goes to its owner, which numbers it
//   answer   the numbers come back, and complete the rows
//
// Two kinds of states are expanded by all ranks alike: those that need the shared tables to grow, and those that lie
// ahead of a level so thin that it is not worth its rounds.
#include "causeq/cluster/search.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/cluster/arrange.hpp"
#include "own_states.hpp"

namespace causeq::cluster {
namespace {

constexpr std::size_t kChunksPerThread = 16;
constexpr std::size_t kWordsPerChunk = 4000;
constexpr std::size_t kMostStatesPerChunk = 512;

/// After so many levels of so few states, the ranks look ahead.
constexpr std::uint64_t kThinLevel = 256;
constexpr std::uint64_t kThinLevels = 64;
constexpr std::size_t kShortestLookahead = 16;
constexpr std::size_t kLongestLookahead = 1 << 14;
constexpr std::size_t kMostWordsAhead = 1 << 20;

/// States on their way to one rank. A run of states of one length starts with a word that has their count and length.
class StateRuns {
 public:
  void add(StateView state) {
    if (size_ + state.size() >= words_.size()) words_.resize(2 * (size_ + state.size() + 1));
    Word* const words = words_.data();
    std::size_t size = size_;
    if (count_++ == 0 || state.size() != length_) words[header_ = size++] = length_ = state.size();
    words[header_] += Word{1} << 32;
    for (const Word word : state) words[size++] = word;
    size_ = size;
  }

  void clear() { size_ = count_ = 0; }

  [[nodiscard]] std::span<const Word> words() const { return {words_.data(), size_}; }
  [[nodiscard]] std::size_t count() const { return count_; }

  static void read(std::span<const Word> words, std::vector<StateView>& states) {
    while (!words.empty()) {
      const Word header = take_one(words);
      const std::size_t length = header & UINT32_MAX;
      const std::size_t count = header >> 32;
      const std::size_t first = states.size();
      states.resize(first + count);
      for (std::size_t i = 0; i < count; ++i) states[first + i] = {words.data() + i * length, length};
      words = words.subspan(count * length);
    }
  }

 private:
  std::vector<Word> words_;
  std::size_t size_ = 0;
  std::size_t header_ = 0;
  std::size_t length_ = 0;
  std::size_t count_ = 0;
};

struct alignas(64) SpreadChunk {
  struct Row {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  std::size_t first_state = 0;
  Successors successors;
  std::vector<Row> rows;  ///< within `successors`, where late ones come last
  std::vector<std::size_t> refused;
  std::vector<StateId> suspects;

  std::vector<Edge> edges;  ///< for each successor, with its position in `runs` for a target
  std::vector<StateRuns> runs;
  std::vector<std::size_t> first_answers;  ///< from each rank, by distance
  std::size_t first_edge = 0;
};

/// Writes `edge_at(i)` for each i below `count`, and returns their end. A short row comes out sorted: its targets are
/// in random order, so counting those before each edge costs less than the branches of any sort.
Edge* put_row(std::size_t count, const auto& edge_at, Edge* out) {
  constexpr std::size_t kShortRow = 16;
  constexpr unsigned kPositionBits = 4;
  std::array<std::uint64_t, kShortRow> keys;
  std::array<Edge, kShortRow> edges;
  for (std::size_t i = 0; i < count && count > kShortRow; ++i) out[i] = edge_at(i);
  if (count > kShortRow) return out + count;
  for (std::size_t i = 0; i < count; ++i) {
    edges[i] = edge_at(i);
    keys[i] = (std::uint64_t{index(edges[i].label)} << 32 | index(edges[i].target)) << kPositionBits | i;
  }
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t before = 0;
    for (std::size_t j = 0; j < count; ++j) before += keys[j] < keys[i] ? 1 : 0;
    out[before] = edges[i];
  }
  return out + count;
}

/// Calls `visit` with each key of `successors`.
void for_each_key(const Successors& successors, const auto& visit) {
  for (std::span<const std::uint32_t> rest = successors.keys(); !rest.empty();) visit(Successors::next_key(rest));
}

}  // namespace

class SpreadSearch::Engine {
 public:
  Engine(Team& team, Expander& expander, StateView initial, std::string_view phase)
      : team_(team),
        addressing_(team),
        expander_(expander),
        phase_(phase),
        initial_{team.owner(SequenceHash{}(initial)), kInitial},
        out_(team.mail<Word>()),
        answers_(team.mail<StateId>()) {
    rows_.offsets.push_back(0, budget());
    keep_own({&initial, 1});
    level_end_ = states_.size();
  }

  void run_batch() {
    plan_chunks();
    for_each_chunk([&](SpreadChunk& chunk) { expand(chunk); });
    if (!expand_refused()) return;
    if (expander_.has_keys()) agree_on_keys();
    for_each_chunk([&](SpreadChunk& chunk) { route(chunk); });
    number_targets();
    const std::uint64_t left = level_end_ - rows_.state_count() - batch_states_;
    const Tally tally = team_.exchange(answers_, numbers_, {states_.size(), own_edges_, own_work_, left});
    store_rows(numbers_);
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
    normalise_rows(rows_, budget());
    team_.count_transitions(rows_.edge_count());
    Findings found{Slice(team_, std::move(rows_), initial_), std::move(states), std::move(suspects_), std::move(keys_)};
    if (team_.size() > 1 && is_thin(depth_, found.slice.edge_count())) bring_neighbours_together(found);
    return found;
  }

  Status status = Status::kOpen;
  bool is_complete = false;
  std::uint64_t state_count = 1;
  std::uint64_t edge_count = 0;
  std::uint64_t work = 0;
  Diagnostic fault;

 private:
  [[nodiscard]] Budget& budget() const { return team_.budget(); }

  void for_each_chunk(const auto& body) {
    parallel_for(batch_.size(), 1, [&](std::size_t i, std::size_t) { body(batch_[i]); });
  }

  void plan_chunks() {
    const std::size_t first = rows_.state_count();
    const std::size_t count =
        std::min(kChunksPerThread * worker_count(), (level_end_ - first + chunk_size_ - 1) / chunk_size_);
    if (chunks_.size() < count) chunks_.resize(count);
    batch_ = std::span(chunks_).first(count);
    batch_states_ = 0;
    for (SpreadChunk& chunk : batch_) {
      chunk.first_state = first + batch_states_;
      chunk.rows.resize(std::min(chunk_size_, level_end_ - chunk.first_state));
      batch_states_ += chunk.rows.size();
    }
  }

  void expand(SpreadChunk& chunk) {
    chunk.successors.clear();
    chunk.suspects.clear();
    chunk.refused.clear();
    for (std::size_t row = 0; row < chunk.rows.size(); ++row) {
      if (chunk.successors.words().size() > 4 * kWordsPerChunk) budget().poll();
      if (!expand_shared(chunk, row)) chunk.refused.push_back(row);
    }
    budget().poll();
  }

  /// A fault in the model is left for an exclusive call, so that all ranks meet it.
  bool expand_shared(SpreadChunk& chunk, std::size_t row) {
    const Successors::Mark before = chunk.successors.mark();
    Expansion expansion = Expansion::kRefused;
    try {
      expansion = expander_.expand(states_[chunk.first_state + row], Access::kShared, chunk.successors);
    } catch (const InputError&) {
      expansion = Expansion::kRefused;
    }
    if (expansion == Expansion::kRefused) {
      chunk.successors.truncate(before);
      return false;
    }
    note_row(chunk, row, before.edges, expansion);
    return true;
  }

  static void note_row(SpreadChunk& chunk, std::size_t row, std::size_t begin, Expansion expansion) {
    chunk.rows[row] = {begin, chunk.successors.size()};
    if (expansion == Expansion::kSuspect) chunk.suspects.push_back(id_at<StateId>(chunk.first_state + row));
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
      std::vector<std::pair<SpreadChunk*, std::size_t>> offered;
      std::vector<Word> words;
      for (SpreadChunk& chunk : batch_) {
        for (; !chunk.refused.empty() && offered.size() < quota; chunk.refused.pop_back()) {
          offered.emplace_back(&chunk, chunk.refused.back());
          put_counted(words, states_[chunk.first_state + chunk.refused.back()]);
        }
      }
      const Tally tally = team_.tally({offered.size(), digest_});
      if (tally.dissenter(1)) throw InternalError("the ranks have built different nets");
      if (tally.sum() == 0) return true;
      if (!expand_offers(team_.all_gather(std::move(words)), offered)) return false;
      for_each_chunk([&](SpreadChunk& chunk) {
        std::erase_if(chunk.refused, [&](std::size_t row) { return expand_shared(chunk, row); });
      });
    }
  }

  bool expand_offers(const Mail<Word>& all, std::span<const std::pair<SpreadChunk*, std::size_t>> mine) {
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
          if (from == team_.rank()) suspects_.push_back(id_at<StateId>(mine[i].first->first_state + mine[i].second));
          return false;
        }
        if (from != team_.rank()) continue;
        const auto [chunk, row] = mine[i];
        const std::size_t begin = chunk->successors.size();
        chunk->successors.append(together_, {}, together_.mark());
        note_row(*chunk, row, begin, expansion);
      }
    }
    return true;
  }

  void agree_on_keys() {
    Interner<LabelId, std::uint32_t> fresh;
    std::vector<std::uint32_t> listed;
    for (const SpreadChunk& chunk : batch_) {
      for_each_key(chunk.successors, [&](KeyTable::Key key) {
        if (keys_.find(key) == kNo<LabelId> && fresh.insert(key).second) put_counted(listed, key);
      });
    }
    keys_.agree(team_, std::move(listed));
  }

  void route(SpreadChunk& chunk) const {
    chunk.runs.resize(team_.size());
    for (StateRuns& runs : chunk.runs) runs.clear();
    const Successors& made = chunk.successors;
    chunk.edges.resize(made.size());
    std::span<const std::uint32_t> keys = made.keys();
    for (std::size_t i = 0; i < made.size(); ++i) {
      const StateView target = made.target(i);
      const LabelId plain = made.entries()[i].label;
      const Rank owner = team_.owner(SequenceHash{}(target));
      chunk.edges[i] = addressing_.edge(plain != kNo<LabelId> ? plain : keys_.find(Successors::next_key(keys)),
                                        {owner, id_at<StateId>(chunk.runs[owner].count())});
      chunk.runs[owner].add(target);
    }
  }

  /// Sends the targets, and leaves the numbers of those that have come in `answers_`.
  void number_targets() {
    constexpr std::size_t kWordsPerEdge = 16;
    std::vector<std::size_t> sent(team_.size());
    std::size_t words = 1;
    for (SpreadChunk& chunk : batch_) {
      chunk.first_answers.resize(team_.size());
      for (Rank to = 0; to < team_.size(); ++to) {
        chunk.first_answers[addressing_.distance_to(to)] = std::exchange(sent[to], sent[to] + chunk.runs[to].count());
        append(out_[to], chunk.runs[to].words());
      }
      chunk.first_edge = std::exchange(own_edges_, own_edges_ + chunk.edges.size());
      own_work_ += chunk.edges.size() + chunk.successors.words().size() / kWordsPerEdge;
      words += chunk.successors.words().size() + chunk.successors.keys().size() / 2;
      append(suspects_, chunk.suspects);
    }
    if (!batch_.empty())
      chunk_size_ = std::clamp<std::size_t>(kWordsPerChunk * batch_states_ / words, 1, kMostStatesPerChunk);

    team_.exchange(out_, in_);
    for (Rank from = 0; from < team_.size(); ++from) {
      views_.clear();
      StateRuns::read(in_[from], views_);
      answers_[from].resize(views_.size());
      states_.intern(views_, answers_[from], budget());
    }
  }

  void store_rows(const Mail<StateId>& numbers) {
    rows_.offsets.resize(rows_.offsets.size() + batch_states_, budget());
    rows_.edges.resize(own_edges_, budget());
    for_each_chunk([&](const SpreadChunk& chunk) {
      std::vector<const StateId*> answers;
      for (Rank distance = 0; distance < team_.size(); ++distance)
        answers.push_back(numbers[addressing_.rank_at(distance)].data() + chunk.first_answers[distance]);
      Edge* out = rows_.edges.data() + chunk.first_edge;
      for (std::size_t row = 0; row < chunk.rows.size(); ++row) {
        const auto edge_at = [&](std::size_t i) {
          const Edge edge = chunk.edges[chunk.rows[row].begin + i];
          return Edge{edge.label, answers[addressing_.distance(edge)][index(edge.target)]};
        };
        out = put_row(chunk.rows[row].end - chunk.rows[row].begin, edge_at, out);
        rows_.offsets[chunk.first_state + row + 1] = out - rows_.edges.data();
      }
    });
  }

  void end_level() {
    ++depth_;
    const Tally tally = team_.tally({states_.size() - rows_.state_count(), suspects_.size()});
    is_complete = tally.sum() == 0;
    if (tally.sum(1) != 0) {
      status = Status::kSuspect;
    } else if (is_complete) {
      status = Status::kComplete;
    } else if (thin_levels_ = tally.sum() <= kThinLevel ? thin_levels_ + 1 : 0; thin_levels_ >= kThinLevels) {
      look_ahead();
    }
    level_end_ = states_.size();
  }

  /// All ranks search on from the next level without a word, and each keeps the states that belong to it. They cannot
  /// know which of the others' are old, so they go as far as has paid lately.
  void look_ahead() {
    std::vector<Word> level;
    for (std::size_t state = rows_.state_count(); state < states_.size(); ++state) put_counted(level, states_[state]);
    Interner<StateId, Word> ahead;
    for (std::span<const Word> rest : team_.all_gather(std::move(level))) {
      while (!rest.empty()) ahead.intern(take_counted(rest));
    }
    const std::size_t roots = ahead.size();
    std::size_t words = 0;
    std::size_t levels = 0;
    try {
      for (std::size_t next = 0, end = 0; next < std::min(ahead.size(), roots + lookahead_) && words < kMostWordsAhead;
           ++next) {
        if (next == end) {
          end = ahead.size();
          ++levels;
        }
        expand_together(ahead[id_at<StateId>(next)]);
        words += together_.words().size();
        for (std::size_t i = 0; i < together_.size(); ++i) ahead.intern(together_.target(i));
      }
    } catch (const InputError&) {
      levels = 0;  // the state's turn will come
    }
    std::vector<StateView> found;
    for (std::size_t i = roots; i < ahead.size(); ++i) found.push_back(ahead[id_at<StateId>(i)]);
    keep_own(found);
    const std::uint64_t gained = team_.tally({states_.size()}).sum() - state_count;
    lookahead_ =
        std::clamp(4 * gained >= found.size() ? 2 * lookahead_ : lookahead_ / 2, kShortestLookahead, kLongestLookahead);
    depth_ += std::min<std::uint64_t>(levels, gained);
  }

  void keep_own(std::span<const StateView> states) {
    views_.clear();
    std::ranges::copy_if(states, back_inserter(views_),
                         [&](StateView state) { return team_.owner(SequenceHash{}(state)) == team_.rank(); });
    std::vector<StateId> numbers(views_.size());
    states_.intern(views_, numbers, budget());
  }

  void bring_neighbours_together(Findings& found) {
    const std::vector<Rank> destinations = neighbourhoods(team_, found.slice);
    found.slice = moved(team_, found.slice, destinations);
    make_set(found.suspects);
    for (std::size_t i = 0; i < destinations.size(); ++i) {
      out_[destinations[i]].push_back(std::ranges::binary_search(found.suspects, id_at<StateId>(i)) ? 1 : 0);
      put_counted(out_[destinations[i]], found.states[i]);
    }
    found.states = {};
    found.suspects.clear();
    team_.exchange(out_, in_);
    for (std::span<const Word> rest : in_) {
      while (!rest.empty()) {
        if (take_one(rest) != 0) found.suspects.push_back(id_at<StateId>(found.states.size()));
        add_state(found.states, take_counted(rest), budget());
      }
    }
  }

  Team& team_;
  Addressing addressing_;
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
  std::uint64_t thin_levels_ = 0;
  std::size_t lookahead_ = kShortestLookahead;
  Successors together_;
  std::uint64_t digest_ = 0;

  std::vector<SpreadChunk> chunks_;
  std::span<SpreadChunk> batch_;
  std::size_t batch_states_ = 0;
  std::size_t chunk_size_ = 1;
  Mail<Word> out_;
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
