#include "model_files.hpp"

#include <algorithm>
#include <filesystem>

#include "causeq/base/containers.hpp"
#include "causeq/run/operand.hpp"

namespace causeq {
namespace {

namespace fs = std::filesystem;

/// Emacs locks `a.aptc` with `.#a.aptc`, and macOS keeps its attributes in `._a.aptc`.
bool is_companion_file(const fs::path& path) {
  const std::string name = path.filename();
  return name.starts_with(".#") || name.starts_with("._");
}

ModelFiles models_below(const std::string& root, Budget& budget) {
  ModelFiles found;
  std::set<std::optional<FileIdentity>> listed;
  // In the order of how many links lead there, so that a folder is known by its real path if that is below the root.
  std::set<std::pair<unsigned, fs::path>> waiting{{0, root}};
  while (!waiting.empty()) {
    const auto [links, folder] = waiting.extract(waiting.begin()).value();
    if (!listed.insert(identity_of(folder)).second) continue;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
      budget.poll();
      const fs::path& path = entry->path();
      if (is_companion_file(path)) continue;
      std::error_code unknown;
      if (entry->is_directory(unknown)) {
        waiting.emplace(links + (entry->is_symlink(unknown) ? 1 : 0), path);
      } else if (kind_by_name(path.native()) == FileKind::kModel) {
        found.files.push_back(path);
      } else if (unknown) {
        found.warnings.push_back(
            {.file = path, .message = "this may be a folder of models, but cannot be reached: " + unknown.message()});
      }
    }
    if (error) found.errors.push_back({.file = folder, .message = "cannot read the folder: " + error.message()});
  }
  std::ranges::sort(found.files);
  std::ranges::sort(found.warnings, {}, &Diagnostic::file);
  if (found.files.empty() && found.errors.empty())
    found.errors.push_back({.file = root, .message = "this folder holds no `.aptc` file"});
  return found;
}

ModelFiles models_at(const std::string& path, Budget& budget) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return models_below(path, budget);
  if (kind_by_name(path).value_or(FileKind::kModel) == FileKind::kModel) return {.files = {path}};
  Diagnostic refusal{.file = path,
                     .message = "only a model holds `check` statements",
                     .notes = {"to compare two systems, use `causeq compare LEFT RIGHT`"}};
  if (kind_by_name(path) == FileKind::kBpel) refusal.notes.push_back("a model can `import` this file and check it");
  return {.errors = {refusal}};
}

}  // namespace

ModelFiles find_models(std::span<const std::string> paths, Budget& budget) {
  ModelFiles all;
  for (const std::string& path : paths) {
    const ModelFiles found = models_at(path, budget);
    append(all.files, found.files);
    append(all.errors, found.errors);
    append(all.warnings, found.warnings);
  }
  return all;
}

bool SeenModels::has(const std::string& path) const {
  const std::optional<FileIdentity> file = identity_of(path);
  return file && (seen_.contains({*file, std::nullopt}) || seen_.contains({*file, identity_of(folder_of(path))}));
}

void SeenModels::add(const std::string& path, bool may_import) {
  if (const std::optional<FileIdentity> file = identity_of(path))
    seen_.emplace(*file, may_import ? identity_of(folder_of(path)) : std::nullopt);
}

}  // namespace causeq
