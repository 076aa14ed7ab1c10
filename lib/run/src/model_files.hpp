// Which models the paths on a command line stand for.
#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/base/file_identity.hpp"

namespace causeq {

struct ModelFiles {
  std::vector<std::string> files;
  std::vector<Diagnostic> errors;  ///< of paths that give no model, and of folders that cannot be listed
  std::vector<Diagnostic> warnings;
};

/// Each path itself, or for a folder the `.aptc` files below it, sorted. Linked folders are followed, each once.
[[nodiscard]] ModelFiles find_models(std::span<const std::string> paths, Budget& budget);

/// The models that have been read. One that imports is another model in each folder from which it is linked, since
/// imports are looked for beside the link.
class SeenModels {
 public:
  [[nodiscard]] bool has(const std::string& path) const;
  void add(const std::string& path, bool may_import);

 private:
  std::set<std::pair<FileIdentity, std::optional<FileIdentity>>> seen_;  ///< files, with their folders if those matter
};

}  // namespace causeq
