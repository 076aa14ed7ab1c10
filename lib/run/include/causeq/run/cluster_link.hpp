// What reading and writing have to do with the other ranks of a cluster. lib/ranks implements it.
#pragma once

#include "causeq/formats/aut_pieces.hpp"
#include "causeq/formats/graph_lines.hpp"
#include "causeq/formats/pnml.hpp"
#include "causeq/space/remote.hpp"
#include "causeq/syntax/model.hpp"

namespace causeq {

/// How another rank makes a system again, from files that were shared and the same options.
struct Recipe {
  std::string path;
  std::optional<PnmlOptions> net;  ///< what it was parsed with, if it is a net
  // What a model was parsed with, and which of its terms is meant.
  std::vector<std::string> terms;
  std::string property;
  syntax::TermId term{};
  bool open = false;
};

class ClusterLink {
 public:
  virtual ~ClusterLink() = default;

  /// Throws InputError if `path` is a file here, and some rank has another or none under that name.
  virtual void compare_file(const std::string& path, Budget& budget) = 0;
  /// Gives all ranks what has been read of a model or a net.
  virtual void share_file(const std::string& path, std::string_view bytes, Budget& budget) = 0;

  [[nodiscard]] virtual std::shared_ptr<Remote> remote(Recipe recipe) = 0;

  /// As `AutSharing`. If the graph stays spread, `remote` is set, and the file has one state in its place.
  [[nodiscard]] virtual std::optional<AutFile> read_aut(const AutText& text, const std::string& path,
                                                        const AutOptions& options, std::shared_ptr<Remote>& remote,
                                                        Budget& budget) = 0;

  /// As `write_graph`.
  virtual void write(const RemoteGraph& graph, GraphSyntax syntax, TextSink sink, Budget& budget) = 0;
};

}  // namespace causeq
