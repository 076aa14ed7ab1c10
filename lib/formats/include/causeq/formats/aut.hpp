// The Aldebaran format. docs/formats.md says what is accepted.
#pragma once

#include <string>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/graph/graph.hpp"

namespace causeq {

struct AutOptions {
  std::vector<std::string> hide;  ///< see `hide_actions`
  bool ignore_header = false;     ///< accept counts that differ from the header's
  bool hash = false;              ///< fill in `AutFile::hash`
};

struct AutFile {
  /// The start is `kInitial`. States keep their numbers where they can, so the order need not be breadth first.
  LabelledGraph system;
  std::vector<std::string> unmatched;  ///< the names in `AutOptions::hide` that match no action
  std::vector<Diagnostic> notes;       ///< what the user should hear of, though it is no error
  std::uint64_t hash = 0;              ///< the `Digest` of the bytes, before any decompression
};

/// Reads the file at `path`, or standard input if that is `-`, whether gzipped or not. Throws InputError.
[[nodiscard]] AutFile read_aut(const std::string& path, const AutOptions& options, Budget& budget);

/// The same for bytes in memory. `name` is for messages.
[[nodiscard]] AutFile parse_aut(std::string_view bytes, const std::string& name, const AutOptions& options,
                                Budget& budget);

/// Takes a text piece by piece, in order. The calls never overlap, but may come from any thread.
using TextSink = FunctionRef<void(std::string_view)>;

void write_aut(const Graph& graph, const Labels& labels, TextSink sink, Budget& budget);

}  // namespace causeq
