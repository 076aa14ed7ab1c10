// Parallel breadth-first search over packed states. It builds every graph that is given by a successor function.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "causeq/base/function_ref.hpp"
#include "causeq/graph/graph.hpp"

namespace causeq {

using Word = std::uint64_t;
/// A state is a string of words, of any length. Two states are the same if their words are.
using StateView = std::span<const Word>;
using State = std::vector<Word>;

/// The edges that a generator has found, in the order in which it found them.
class Successors {
 public:
  struct Entry {
    std::size_t end;  ///< of the target in `words()`, which starts where the one before it ends
    LabelId label;    ///< `kNo` if the edge has a key
  };

  void add(LabelId label, StateView target) {
    const std::size_t begin = word_count_;
    word_count_ += target.size();
    if (size_ == entries_.size() || word_count_ > words_.size()) grow();
    for (std::size_t i = 0; i < target.size(); ++i) words_[begin + i] = target[i];
    entries_[size_++] = {begin + target.size(), label};
  }

  /// Adds an edge whose label has no number yet, and is given as a *key*, a string of numbers. The search numbers the
  /// distinct keys; see `Search::key`.
  void add(std::span<const std::uint32_t> key, StateView target) {
    keys_.push_back(static_cast<std::uint32_t>(key.size()));
    keys_.insert(keys_.end(), key.begin(), key.end());
    add(kNo<LabelId>, target);
  }

  /// A point between two edges.
  struct Mark {
    std::size_t edges = 0;
    std::size_t key_words = 0;
  };

  [[nodiscard]] Mark mark() const { return {size_, keys_.size()}; }

  /// Keeps the edges before `end`.
  void truncate(Mark end) {
    size_ = end.edges;
    word_count_ = size_ == 0 ? 0 : entries_[size_ - 1].end;
    keys_.resize(end.key_words);
  }

  void clear() { truncate({0, 0}); }

  /// Adds the edges that `other` has between two marks.
  void append(const Successors& other, Mark begin, Mark end);

  /// How much more memory it takes for a moment, if one more edge of this size makes it move.
  [[nodiscard]] std::size_t bytes_to_move(std::size_t words, std::size_t key_words) const {
    return (word_count_ + words > words_.size() ? word_count_ * sizeof(Word) * 3 / 2 : 0) +
           (keys_.size() + key_words >= keys_.capacity() ? keys_.size() * sizeof(std::uint32_t) : 0);
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] std::span<const Entry> entries() const { return {entries_.data(), size_}; }
  [[nodiscard]] std::span<const Word> words() const { return {words_.data(), word_count_}; }
  /// Each key, after its length.
  [[nodiscard]] std::span<const std::uint32_t> keys() const { return keys_; }

  /// Takes the first key off `keys`.
  static std::span<const std::uint32_t> next_key(std::span<const std::uint32_t>& keys) {
    const std::span<const std::uint32_t> key = keys.subspan(1, keys.front());
    keys = keys.subspan(1 + key.size());
    return key;
  }

  [[nodiscard]] StateView target(std::size_t i) const {
    const std::size_t begin = i == 0 ? 0 : entries_[i - 1].end;
    return {words_.data() + begin, entries_[i].end - begin};
  }

 private:
  void grow();

  // The two vectors are longer than what they hold, so that `add` has one test to make.
  std::size_t size_ = 0;
  std::size_t word_count_ = 0;
  std::vector<Entry> entries_;
  std::vector<Word> words_;
  std::vector<std::uint32_t> keys_;
};

/// Whether other threads are calling the same generator.
enum class Access : std::uint8_t { kShared, kExclusive };

class Generator {
 public:
  virtual ~Generator() = default;

  /// Adds the edges of `state` to `out`, and returns true. Under shared access it may instead return false, when it
  /// would have to change shared tables; it is then called again with exclusive access. Exclusive calls come in an
  /// order that does not depend on the number of threads, so what they number is the same in every run.
  [[nodiscard]] virtual bool expand(StateView state, Access access, Successors& out) = 0;
  /// What one edge costs, as `Search::work` counts them.
  [[nodiscard]] virtual Work work_per_edge() const { return 1; }
};

/// How far a search is to go: until `states` states have their rows, or `Search::work` has reached `work`.
struct Extent {
  std::uint64_t states = UINT64_MAX;
  std::uint64_t work = UINT64_MAX;
};

/// Which edges a search keeps.
enum class Kept : std::uint8_t {
  kAllEdges,
  /// Those that first lead to a state, and those of termination. A row is still empty only if its state has no edge.
  kTree,
};

/// States get the numbers that a sequential breadth-first search would give them, for any number of threads.
/// A generator gives either plain labels or keys. With keys it may still use `kTau` and `kTerminate`.
class Search {
 public:
  /// `phase` names the work in progress reports, and must outlive the search, as must `generator`.
  Search(Generator& generator, StateView initial, std::string_view phase, Budget& budget, Kept kept = Kept::kAllEdges);
  Search(Search&&) noexcept;
  Search& operator=(Search&&) noexcept;
  ~Search();

  /// Goes on until it has reached `extent`, or all states have their rows, and returns `complete()`.
  /// If it throws, the rows made so far stay valid.
  bool grow(Extent extent, Budget& budget);
  void finish(Budget& budget) { grow({}, budget); }
  /// Makes one batch of rows, and no more than `most_rows`. The search must not be complete.
  void step(std::size_t most_rows, Budget& budget);

  /// Writes a state in another form. It is called from several threads at once.
  using Recoder = FunctionRef<void(StateView, State&)>;
  /// Gives each state its other form, which the generator must use from now on. Changes nothing if it throws.
  void recode(Recoder recoder, Budget& budget);

  [[nodiscard]] bool complete() const;
  [[nodiscard]] bool has_reached(Extent extent) const {
    return complete() || graph().state_count() >= extent.states || work() >= extent.work;
  }
  /// The edges made so far, with more weight for long targets and keys. It measures the cost without a clock.
  [[nodiscard]] std::uint64_t work() const;

  /// The rows made so far. Until the search is complete, edges may lead to states that have no row yet.
  [[nodiscard]] const Graph& graph() const;
  /// Of those rows, with the edges that are not kept.
  [[nodiscard]] std::uint64_t edge_count() const;
  /// Gives the graph away and ends the search.
  [[nodiscard]] Graph take_graph() &&;

  /// How many states have been seen, with or without a row.
  [[nodiscard]] std::size_t state_count() const;
  [[nodiscard]] StateView state(StateId id) const;

  /// The key behind a label other than `kTau` and `kTerminate`. Such labels count up from 2.
  [[nodiscard]] std::span<const std::uint32_t> key(LabelId label) const;
  /// One more than the greatest label that stands for a key, and at least 2.
  [[nodiscard]] std::size_t key_label_count() const;

  /// The state whose expansion threw InputError, after `grow` has passed that error on.
  [[nodiscard]] StateId failed_state() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace causeq
