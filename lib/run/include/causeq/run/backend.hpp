// The extension point for a program that keeps large graphs outside its process.
#pragma once

#include "causeq/formats/aut_pieces.hpp"
#include "causeq/formats/graph_lines.hpp"
#include "causeq/formats/pnml.hpp"
#include "causeq/space/side.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// All that `Inputs::rebuild` needs to make a fresh copy of a system, given the same files and options.
struct SystemSpec {
  std::string path;
  std::optional<PnmlOptions> net;  ///< what it was parsed with, if it is a net
  // What a model was parsed with, and which of its terms is meant.
  std::vector<std::string> terms;
  std::string property;
  syntax::TermId term{};
  bool open = false;
};

/// Makes the side of a system. An empty one stands for a plain `Side`.
using SideMaker = std::function<std::unique_ptr<Side>(System&)>;

/// The graph that a command writes: the state graph, unless a member says otherwise.
struct WantedGraph {
  bool of_steps = false;                  ///< as `step_graph`, for a causal system
  std::optional<Relation> minimal_under;  ///< as `minimal_graph`
  bool reduction = false;                 ///< likewise
};

class Backend {
 public:
  virtual ~Backend() = default;

  /// Is told of each input file. Throws InputError if the backend cannot use it.
  virtual void on_open(const std::string& path, Budget& budget) = 0;
  /// Is shown the bytes of each model and net, which `SystemSpec`s refer to later.
  virtual void on_read(const std::string& path, std::string_view bytes, Budget& budget) = 0;

  [[nodiscard]] virtual SideMaker side_maker(SystemSpec spec) = 0;

  /// As `AutBodyReader`. If it sets `make_side`, the file that it returns has one state in place of its graph, and that
  /// side is not `is_loaded`.
  [[nodiscard]] virtual std::optional<AutFile> read_aut(const AutText& text, const std::string& path,
                                                        const AutOptions& options, SideMaker& make_side,
                                                        Budget& budget) = 0;

  /// If the backend holds the `wanted` graph, writes it in `syntax`, where one is given, and returns its size.
  /// Otherwise the caller gets the graph from the side. This explores the side, and may make it `forget`.
  [[nodiscard]] virtual std::optional<Size> write(Side& side, const WantedGraph& wanted,
                                                  std::optional<GraphSyntax> syntax, TextSink sink, Budget& budget) = 0;
};

}  // namespace causeq
