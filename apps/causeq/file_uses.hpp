#pragma once

#include <map>
#include <set>
#include <string>

#include "causeq/base/file_identity.hpp"

namespace causeq::app {

[[nodiscard]] inline bool is_standard_output(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

/// The files that a command reads and writes, so that it overwrites no input, and no result overwrites another.
class FileUses {
 public:
  /// Throws InputError if something else goes to that file, or it is an input. `-` is standard output.
  void add_output(const std::string& path);
  /// Throws ForbiddenInput if it is an output. `-` is standard input.
  void add_input(const std::string& path);

  /// Whether either has thrown. No file is safe to write then, since the other inputs are not known.
  [[nodiscard]] bool has_clash() const { return has_clash_; }

 private:
  std::map<FileIdentity, std::string> outputs_;
  std::set<FileIdentity> inputs_;
  bool has_clash_ = false;
};

}  // namespace causeq::app
