// `.aut` and DOT both have a line for each edge, made of a source, a target and a text that depends on the label.
#include <fmt/core.h>

#include <array>
#include <charconv>

#include "aut_syntax.hpp"
#include "causeq/formats/aut.hpp"
#include "causeq/formats/dot.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq {
namespace {

constexpr std::size_t kMostDigits = 10;

char* put(char* out, std::string_view text) { return std::ranges::copy(text, out).out; }
char* put(char* out, StateId state) { return std::to_chars(out, out + kMostDigits, index(state)).ptr; }

/// Sends `write_line(out, source, label text, target)` of each edge to `sink`. While one thread passes on a wave of
/// pieces, the others format the next. A piece is so many edges, not states, so the text of a long row is not held
/// whole.
template <class WriteLine>
void write_edges(const Graph& graph, std::span<const std::string> texts, TextSink sink, Budget& budget,
                 const WriteLine& write_line) {
  constexpr std::size_t kPieceBytes = std::size_t{1} << 19;
  constexpr std::size_t kPunctuation = 16;
  const std::size_t longest =
      2 * kMostDigits + kPunctuation + std::ranges::max_element(texts, {}, &std::string::size)->size();
  const std::size_t grain = kPieceBytes / longest + 1;
  const auto format = [&](std::uint64_t first, Buffer<char>& piece) {
    const std::uint64_t end = std::min(first + grain, graph.edge_count());
    piece.resize((end - first) * longest, budget);
    char* out = piece.data();
    std::size_t state = std::ranges::upper_bound(graph.offsets, first) - graph.offsets.begin() - 1;
    for (std::uint64_t i = first; i < end; ++state) {
      std::array<char, kMostDigits> digits{};
      const std::string_view source(digits.data(), put(digits.data(), id_at<StateId>(state)));
      for (const std::uint64_t row_end = std::min(end, graph.offsets[state + 1]); i < row_end; ++i) {
        out = write_line(out, source, texts[index(graph.edges[i].label)], graph.edges[i].target);
      }
    }
    piece.resize(out - piece.data(), budget);
  };
  std::vector<Buffer<char>> ready;
  std::vector<Buffer<char>> next;
  for (std::uint64_t first = 0; first < graph.edge_count() || !ready.empty(); ready.swap(next)) {
    budget.report({"writing", graph.state_count(), first});
    next.resize(std::min<std::uint64_t>(16 * worker_count(), (graph.edge_count() - first + grain - 1) / grain));
    parallel_for(next.size() + 1, 1, [&](std::size_t task, std::size_t) {
      if (task != 0) return format(first + (task - 1) * grain, next[task - 1]);
      for (const Buffer<char>& piece : ready) sink({piece.data(), piece.size()});
    });
    first = std::min(first + next.size() * grain, graph.edge_count());
  }
}

std::vector<std::string> label_texts(const Labels& labels, FunctionRef<std::string(LabelId)> text_of, Budget& budget) {
  std::vector<std::string> texts;
  texts.reserve(labels.size());
  Pacer pacer(budget);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    pacer.step();
    texts.push_back(text_of(id_at<LabelId>(i)));
  }
  return texts;
}

/// The table may hold labels that no edge has.
void refuse_ambiguous_labels(const Graph& graph, const Labels& labels, SilentLabel silent, Budget& budget) {
  const auto is_used = [&](LabelId label) {
    budget.poll();
    return std::ranges::find(graph.edges, label, &Edge::label) != graph.edges.end();
  };
  if (const LabelId i = labels.find("i"); silent == SilentLabel::kI && i != kNo<LabelId> && is_used(i)) {
    throw InputError(
        Diagnostic{.message = "the silent label cannot be written as `i`, since a visible action has that name",
                   .notes = {"rename the action, or pass `--hide i` if it is meant as silent"}});
  }
  Pacer pacer(budget);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    pacer.step();
    const auto label = id_at<LabelId>(i);
    if (!labels.is_step(label) || split_step(labels.text(label)).size() == labels.actions(label).size()) continue;
    if (!is_used(label)) continue;
    throw InputError(fmt::format("the step `{}` cannot be written, since a parenthesis or quote in it stays open",
                                 labels.text(label)));
  }
}

}  // namespace

void write_aut(const Graph& graph, const Labels& labels, TextSink sink, Budget& budget, SilentLabel silent) {
  refuse_ambiguous_labels(graph, labels, silent, budget);
  sink(fmt::format("des (0,{},{})\n", graph.edge_count(), graph.state_count()));
  const auto between_states = [&](LabelId label) {
    return label == kTau && silent == SilentLabel::kI ? ",i," : fmt::format(",\"{}\",", labels.text(label));
  };
  write_edges(graph, label_texts(labels, between_states, budget), sink, budget,
              [](char* out, std::string_view source, std::string_view label, StateId target) {
                return put(put(put(put(put(out, "("), source), label), target), ")\n");
              });
}

std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char character : text) {
    switch (character) {
      case '"': quoted += "\\\""; break;
      case '\\': quoted += "\\\\"; break;
      case '\n': quoted += "\\n"; break;
      case '&': quoted += "&amp;"; break;  // Graphviz reads HTML entities in plain labels too.
      default: quoted += character;
    }
  }
  return quoted + '"';
}

void write_dot(const Graph& graph, const Labels& labels, TextSink sink, Budget& budget) {
  sink("digraph {\n  node [shape=circle];\n  start [shape=point];\n  start -> 0;\n");
  const auto attributes = [&](LabelId label) {
    return fmt::format(" [label={}{}];\n", dot_string(labels.text(label)), label == kTau ? ", style=dashed" : "");
  };
  write_edges(graph, label_texts(labels, attributes, budget), sink, budget,
              [](char* out, std::string_view source, std::string_view label, StateId target) {
                return put(put(put(put(put(out, "  "), source), " -> "), target), label);
              });
  sink("}\n");
}

}  // namespace causeq
