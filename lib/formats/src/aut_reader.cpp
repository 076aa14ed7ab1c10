// Threads take turns to read a piece of the text, and parse it while others read. After a wave of pieces their labels
// are numbered in the order of the file, so the result and the first error do not depend on the threads.
#include "aut_reader.hpp"

#include <mutex>

#include "aut_ledger.hpp"
#include "aut_slice.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/operations.hpp"
#include "line_source.hpp"

namespace causeq {
namespace {

/// Numbers the states without gaps, so that `(0, a, 4000000000)` costs two of them. Returns their old numbers.
Buffer<StateId> close_gaps(EdgeList& list, StateId& initial, Budget& budget) {
  Buffer<StateId> used(2 * list.edges.size() + 1, initial, budget);
  std::ranges::transform(list.edges, std::ranges::copy(list.sources, used.begin()).out, &Edge::target);
  Pacer pacer(budget);
  std::ranges::sort(used, [&](StateId a, StateId b) {
    pacer.step();
    return a < b;
  });
  const std::span<const StateId> states(used.begin(), std::unique(used.begin(), used.end()));
  const auto renumber = [&](StateId& state) {
    state = id_at<StateId>(std::ranges::lower_bound(states, state) - states.begin());
  };
  renumber(initial);
  for_each_index(list.edges.size(), budget, [&](std::size_t i) {
    renumber(list.sources[i]);
    renumber(list.edges[i].target);
  });
  used.resize(states.size(), budget);
  return used;
}

/// Whether each state but the first has an edge from a lower one, as in the output of any search. All are then
/// reachable, which is far cheaper to see this way than by searching.
bool is_in_search_order(const Graph& graph, Budget& budget) {
  Buffer<std::uint8_t> entered(graph.state_count(), 0, budget);
  for_each_index(graph.state_count(), budget, [&](std::size_t state) {
    std::uint8_t ignored = 0;
    for (const Edge edge : graph.row(id_at<StateId>(state))) {
      std::uint8_t& flag = index(edge.target) > state ? entered[index(edge.target)] : ignored;
      std::atomic_ref(flag).store(1, std::memory_order_relaxed);
    }
  });
  return std::find(entered.begin() + 1, entered.end(), 0) == entered.end();
}

AutHeader read_header(LineSource& source, const std::string& name, const AutOptions& options, std::uint64_t supported) {
  Buffer<char> text;
  std::uint64_t number = 0;
  for (std::string_view lines; !(lines = source.next(text)).empty();) {
    while (!lines.empty()) {
      const std::string_view line = lines.substr(0, lines.find('\n'));
      lines.remove_prefix(line.size() + 1);
      ++number;
      std::optional<AutHeader> header;
      try {
        header = parse_aut_header(line, options.ignore_header, supported);
      } catch (const InputError& error) {
        refuse_line(error.diagnostics().front(), name, number);
      }
      if (!header) continue;
      header->line = number;
      source.put_back(lines);
      return *header;
    }
  }
  refuse_line({.message = "the file is empty; an `.aut` file starts with `des (START, TRANSITIONS, STATES)`"}, name, 0);
}

class AutReader {
 public:
  AutReader(LineSource& source, const AutHeader& header, const std::string& name, const AutOptions& options,
            Budget& budget)
      : budget_(budget),
        source_(source),
        texts_(worker_count()),
        header_(header),
        ledger_(header, name, options, budget) {}

  AutFile read() && {
    // A small file needs one slice and no threads.
    for (std::size_t wave = 1; !ended_; wave = std::min<std::size_t>(2 * wave, 16 * worker_count())) read_wave(wave);
    std::vector<LabelId> hiding;
    AutFile file = std::move(ledger_).finish(hiding);
    file.system.graph = make_graph();
    budget_.admit_states(file.system.graph.state_count());
    if (!hiding.empty()) relabel(file.system.graph, hiding, budget_);
    return file;
  }

 private:
  struct Piece {
    AutSlice<std::uint32_t> slice;
    std::exception_ptr read_error;
    std::uint64_t first_edge = 0;
    std::uint32_t greatest_state = 0;
  };

  void read_wave(std::size_t size) {
    if (pieces_.size() < size) pieces_.resize(size);
    pieces_in_use_ = 0;
    parallel_for(size, 1, [this](std::size_t, std::size_t) { read_piece(); });
    for (Piece& piece : std::span(pieces_).first(pieces_in_use_)) {
      if (piece.read_error) std::rethrow_exception(piece.read_error);
      piece.first_edge = ledger_.transitions();
      piece.slice.resolve(ledger_.accept(piece.slice.facts()));
    }
    const std::uint64_t edges = ledger_.transitions();
    list_.sources.resize(edges, budget_);
    list_.edges.resize(edges, budget_);
    parallel_for(pieces_in_use_, 1, [this](std::size_t piece, std::size_t) { store(pieces_[piece]); });
    budget_.report({"reading", state_count(), edges});
  }

  void read_piece() {
    std::unique_lock lock(reading_);
    if (ended_) return;
    Piece& piece = pieces_[pieces_in_use_++];
    std::string_view lines;
    try {
      lines = source_.next(texts_[worker_index()]);
    } catch (...) {
      piece.read_error = std::current_exception();
    }
    ended_ = lines.empty();
    lock.unlock();
    piece.slice.parse(lines, header_.state_limit, budget_);
  }

  void store(Piece& piece) {
    StateId* source = list_.sources.data() + piece.first_edge;
    Edge* edge = list_.edges.data() + piece.first_edge;
    std::uint32_t greatest = piece.greatest_state;
    for (const auto [from, label, to] : piece.slice.transitions()) {
      *source++ = id_at<StateId>(from);
      *edge++ = {piece.slice.meaning(label), id_at<StateId>(to)};
      greatest = std::max(greatest, std::max(from, to));
    }
    piece.greatest_state = greatest;
  }

  /// The number of states, by the numbers that occur. Nothing is allocated for what the header merely claims.
  [[nodiscard]] std::size_t state_count() const {
    std::uint64_t greatest = header_.initial;
    for (const Piece& piece : pieces_) greatest = std::max<std::uint64_t>(greatest, piece.greatest_state);
    return greatest + 1;
  }

  Graph make_graph() {
    const std::size_t states = state_count();
    pieces_.clear();
    auto initial = checked_id<StateId>(header_.initial);
    Buffer<StateId> numbers;
    if (states > 2 * list_.edges.size() + 1) numbers = close_gaps(list_, initial, budget_);
    Graph graph = graph_from_edges(std::move(list_), numbers.empty() ? states : numbers.size(), budget_);
    graph.numbers_in_file = std::move(numbers);
    if (initial == kInitial && is_in_search_order(graph, budget_)) return graph;
    return reachable_part(graph, initial, budget_);
  }

  Budget& budget_;

  std::mutex reading_;  ///< guards the next three during a wave
  LineSource& source_;
  bool ended_ = false;
  std::size_t pieces_in_use_ = 0;

  std::vector<Buffer<char>> texts_;  ///< of each thread
  std::vector<Piece> pieces_;
  AutHeader header_;
  AutLedger ledger_;
  EdgeList list_;
};

}  // namespace

AutFile read_aut(std::unique_ptr<ByteSource> bytes, const std::string& name, const AutOptions& options,
                 const AutBodyReader& read_body, Budget& budget) {
  LineSource source(std::move(bytes), name, budget);
  const AutHeader header = read_header(source, name, options, read_body ? UINT64_MAX : UINT32_MAX);
  Buffer<char> text;
  const auto next_piece = [&] { return source.next(text); };
  std::optional<AutFile> file = read_body ? read_body({header, next_piece}) : std::nullopt;
  return file ? std::move(*file) : AutReader(source, header, name, options, budget).read();
}

AutFile parse_aut(std::string_view bytes, const std::string& name, const AutOptions& options, Budget& budget) {
  std::vector<Diagnostic> notes;
  AutFile file = read_aut(unpacked(open_memory(bytes), name, notes), name, options, {}, budget);
  append(file.notes, notes);
  return file;
}

}  // namespace causeq
