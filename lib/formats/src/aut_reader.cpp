// Threads take turns to read a piece of the text, and parse it while others read. After a wave of pieces their labels
// are numbered in the order of the file, so the result and the first error do not depend on the threads.
#include "aut_reader.hpp"

#include <fmt/core.h>

#include <mutex>

#include "aut_slice.hpp"
#include "causeq/base/containers.hpp"
#include "causeq/base/text.hpp"
#include "causeq/graph/buckets.hpp"
#include "causeq/graph/build.hpp"
#include "causeq/graph/operations.hpp"
#include "line_source.hpp"

namespace causeq {
namespace {

/// Numbers the states without gaps, so that `(0, a, 4000000000)` costs two of them. Returns how many there are.
std::size_t close_gaps(EdgeList& list, StateId& initial, Budget& budget) {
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
  return states.size();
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

class AutReader {
 public:
  AutReader(std::unique_ptr<ByteSource> bytes, const std::string& name, const AutOptions& options, Budget& budget)
      : name_(name),
        options_(options),
        budget_(budget),
        source_(std::move(bytes), name, budget),
        texts_(worker_count()) {}

  AutFile read() && {
    read_header();
    // A small file needs one slice and no threads.
    for (std::size_t wave = 1; !ended_; wave = std::min<std::size_t>(2 * wave, 16 * worker_count())) read_wave(wave);
    check_count();
    file_.system.graph = make_graph();
    budget_.admit_states(file_.system.graph.state_count());
    file_.unmatched = hide_actions(file_.system, options_.hide, budget_);
    // Like `tau`, it names what is silent already.
    std::erase(file_.unmatched, "i");
    if (file_.system.labels.find("i") != kNo<LabelId>) {
      file_.notes.push_back({.file = name_,
                             .line = line_of_quoted_i_,
                             .message = "the quoted label \"i\" is visible; pass `--hide i` if it is meant as silent"});
    }
    if (line_of_guess_ != 0) file_.notes.push_back(encoding_guessed(name_, line_of_guess_));
    return std::move(file_);
  }

 private:
  struct Piece {
    AutSlice slice;
    std::optional<Diagnostic> syntax_error;
    std::exception_ptr read_error;
    std::uint64_t first_edge = 0;
    StateId greatest_state{};
  };

  [[noreturn]] void fail(Diagnostic diagnostic, std::uint64_t line) const {
    diagnostic.file = name_;
    diagnostic.line = line;
    throw InputError(diagnostic);
  }

  void read_header() {
    for (std::string_view lines; !(lines = source_.next(texts_.front())).empty();) {
      while (!lines.empty()) {
        const std::string_view line = lines.substr(0, lines.find('\n'));
        lines.remove_prefix(line.size() + 1);
        header_line_ = ++line_count_;
        std::optional<AutHeader> header;
        try {
          header = parse_aut_header(line, options_.ignore_header);
        } catch (const InputError& error) {
          fail(error.diagnostics().front(), header_line_);
        }
        if (!header) continue;
        header_ = *header;
        return source_.put_back(lines);
      }
    }
    fail({.message = "the file is empty; an `.aut` file starts with `des (START, TRANSITIONS, STATES)`"}, 0);
  }

  void read_wave(std::size_t size) {
    if (pieces_.size() < size) pieces_.resize(size);
    pieces_in_use_ = 0;
    parallel_for(size, 1, [this](std::size_t, std::size_t) { read_piece(); });
    std::uint64_t edges = list_.edges.size();
    for (Piece& piece : std::span(pieces_).first(pieces_in_use_)) {
      accept(piece);
      piece.first_edge = std::exchange(edges, edges + piece.slice.transitions().size());
    }
    list_.sources.resize(edges, budget_);
    list_.edges.resize(edges, budget_);
    parallel_for(pieces_in_use_, 1, [this](std::size_t piece, std::size_t) { store(pieces_[piece]); });
    budget_.report({"reading", state_count(), edges});
  }

  void read_piece() {
    std::unique_lock lock(reading_);
    if (ended_) return;
    Piece& piece = pieces_[pieces_in_use_++];
    piece.slice.clear();
    std::string_view lines;
    try {
      lines = source_.next(texts_[worker_index()]);
    } catch (...) {
      piece.read_error = std::current_exception();
    }
    ended_ = lines.empty();
    lock.unlock();
    try {
      piece.slice.parse(lines, header_.state_limit, budget_);
    } catch (const InputError& error) {
      piece.syntax_error = error.diagnostics().front();
    }
  }

  void accept(Piece& piece) {
    if (piece.read_error) std::rethrow_exception(piece.read_error);
    if (piece.syntax_error) fail(*piece.syntax_error, line_count_ + piece.slice.line_count() + 1);
    Labels& labels = file_.system.labels;
    for (const AutSlice::NewLabel& label : piece.slice.new_labels()) {
      budget_.poll();
      piece.slice.resolve(interpret_aut_label(label.written, labels));
      if (line_of_quoted_i_ == 0 && labels.find("i") != kNo<LabelId>) line_of_quoted_i_ = line_count_ + label.line + 1;
      if (line_of_guess_ == 0 && !label.is_utf8) line_of_guess_ = line_count_ + label.line + 1;
    }
    line_count_ += piece.slice.line_count();
  }

  void store(Piece& piece) {
    StateId* source = list_.sources.data() + piece.first_edge;
    Edge* edge = list_.edges.data() + piece.first_edge;
    StateId greatest = piece.greatest_state;
    for (const AutSlice::Transition& transition : piece.slice.transitions()) {
      *source++ = transition.source;
      *edge++ = {piece.slice.meaning(transition.label), transition.target};
      greatest = std::max(greatest, std::max(transition.source, transition.target));
    }
    piece.greatest_state = greatest;
  }

  /// Going by the numbers that occur. What the header claims is never allocated.
  [[nodiscard]] std::size_t state_count() const {
    StateId greatest = header_.initial;
    for (const Piece& piece : pieces_) greatest = std::max(greatest, piece.greatest_state);
    return std::size_t{index(greatest)} + 1;
  }

  void check_count() const {
    if (options_.ignore_header || list_.edges.size() == header_.transitions) return;
    fail({.message = fmt::format("the header declares {} transitions, but the file has {}", header_.transitions,
                                 list_.edges.size()),
          .notes = {fmt::format("{}to read it as it is, pass `--ignore-header`",
                                list_.edges.size() < header_.transitions ? "the file may be cut short; " : "")}},
         header_line_);
  }

  Graph make_graph() {
    std::size_t states = state_count();
    pieces_.clear();
    StateId initial = header_.initial;
    if (states > 2 * list_.edges.size() + 1) states = close_gaps(list_, initial, budget_);
    Graph graph = graph_from_edges(std::move(list_), states, budget_);
    if (initial == kInitial && is_in_search_order(graph, budget_)) return graph;
    return reachable_part(graph, initial, budget_);
  }

  const std::string& name_;
  const AutOptions& options_;
  Budget& budget_;

  std::mutex reading_;  ///< guards the next three during a wave
  LineSource source_;
  bool ended_ = false;
  std::size_t pieces_in_use_ = 0;

  std::vector<Buffer<char>> texts_;  ///< of each thread
  std::vector<Piece> pieces_;
  AutHeader header_{};
  std::uint64_t header_line_ = 0;
  std::uint64_t line_count_ = 0;
  std::uint64_t line_of_quoted_i_ = 0;
  std::uint64_t line_of_guess_ = 0;
  EdgeList list_;
  AutFile file_;
};

}  // namespace

AutFile read_aut(std::unique_ptr<ByteSource> bytes, const std::string& name, const AutOptions& options,
                 Budget& budget) {
  return AutReader(std::move(bytes), name, options, budget).read();
}

AutFile parse_aut(std::string_view bytes, const std::string& name, const AutOptions& options, Budget& budget) {
  std::vector<Diagnostic> notes;
  AutFile file = read_aut(unpacked(open_memory(bytes), name, notes), name, options, budget);
  append(file.notes, notes);
  return file;
}

}  // namespace causeq
