// The Aldebaran format. docs/formats.md says what is accepted.
#pragma once

#include <string>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/graph/graph.hpp"

namespace causeq {

struct AutOptions {
  std::vector<std::string> hide;  ///< see `hide_labels`
  bool ignore_header = false;     ///< accept counts that differ from the header's
};

struct AutFile {
  /// The start is `kInitial`. States keep their numbers where they can, so the order need not be breadth first.
  LabelledGraph system;
  std::vector<std::string> unmatched;  ///< the names in `AutOptions::hide` that match no action
  std::vector<Diagnostic> notes;       ///< what the user should hear of, though it is no error
  std::vector<std::string> hidden;     ///< the actions that `AutOptions::hide` has made silent
};

/// `bytes` may be gzipped. `name` is for messages. Throws InputError. For a file, see stored.hpp.
[[nodiscard]] AutFile parse_aut(std::string_view bytes, const std::string& name, const AutOptions& options,
                                Budget& budget);

/// Takes a text piece by piece, in order. The calls never overlap, but may come from any thread.
using TextSink = FunctionRef<void(std::string_view)>;

/// `text`, in single quotes if it would otherwise be read as a step.
[[nodiscard]] std::string as_one_action(std::string_view text);

/// The label for a transition of a net that is called `name`, such that any reader of `.aut` files takes it as one
/// visible action. Unchanged, `Terminate` would mean termination, `|` would make a step, and `"` would end the label in
/// mCRL2.
[[nodiscard]] std::string transition_label(std::string_view name);

}  // namespace causeq
