#include "file_uses.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "causeq/run/inputs.hpp"

namespace causeq::app {
namespace {

/// Whether writing `path` would put a new file in place of the one to which standard output or error goes.
bool replaces_a_stream(const std::string& path, const FileIdentity& file) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_regular_file(follow_links(path), ignored) &&
         (file == identity_of(STDOUT_FILENO) || file == identity_of(STDERR_FILENO));
}

}  // namespace

void FileUses::add_output(const std::string& path) {
  const std::optional<FileIdentity> file = path == "-" ? identity_of(STDOUT_FILENO) : identity_of(path);
  if (!file) return;
  const auto refuse = [&](const std::string& message) {
    has_clash_ = true;
    throw InputError(Diagnostic{.file = path, .message = message});
  };
  if (inputs_.contains(*file)) refuse("this file is an input");
  if (replaces_a_stream(path, *file)) refuse("standard output or standard error goes to this file too");
  const auto [known, is_new] = outputs_.emplace(*file, path);
  if (is_new) return;
  refuse("two results go to this file" +
         (known->second == path ? "" : fmt::format(", which is also `{}`", known->second)));
}

void FileUses::add_input(const std::string& path) {
  const std::optional<FileIdentity> file = path == "-" ? identity_of(STDIN_FILENO) : identity_of(path);
  if (!file) return;
  inputs_.insert(*file);
  const auto output = outputs_.find(*file);
  if (output == outputs_.end()) return;
  has_clash_ = true;
  throw ForbiddenInput(
      Diagnostic{.file = output->second, .message = fmt::format("the output would replace the input `{}`", path)});
}

}  // namespace causeq::app
