#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "causeq/base/budget.hpp"

namespace causeq {

/// A file that is written whole or not at all: the text goes to a temporary file, which `commit` renames into place.
/// If that would lose the old file's owner, attributes or other names, or the folder forbids it, `commit` copies the
/// text into the old file.
///
/// `-` is standard output. It, devices and pipes are written directly. A symbolic link is followed and stays a link.
/// A failure throws InputError with the path and the cause; for a closed pipe to be one, ignore SIGPIPE.
/// The budget is polled only while a reader is missing or takes nothing, so a report can be written when time is up.
/// For one thread at a time.
class OutputFile {
 public:
  enum class Mode : std::uint8_t {
    kReplace,
    kAppend,  ///< written directly, after what is there
  };

  /// Fails at once if the file cannot be made, so open it before long work.
  OutputFile(std::string path, Budget& budget, Mode mode = Mode::kReplace);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without a `commit`, leaves the path as it was.
  ~OutputFile();

  /// Small pieces are gathered; large ones go to the system without a copy.
  void write(std::string_view bytes);

  /// Puts the file in place. Nothing may be written afterwards.
  void commit();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  void open_directly(bool exists, bool is_pipe);
  void open_temporary(const std::string& folder);
  void open_temporary_anywhere();
  [[nodiscard]] bool rename_into_place();
  void copy_into_place();
  void write_through(int descriptor, std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string path_;
  Budget& budget_;
  std::string target_;     ///< what `commit` replaces; empty if the path is written directly
  std::string temporary_;  ///< empty while the temporary file has no name
  std::string pending_;
  int descriptor_ = -1;
  int old_file_ = -1;     ///< the descriptor of the target, if there is one already
  bool renames_ = false;  ///< whether the temporary file can take the place of the target
};

/// Writes to a descriptor that others may share, such as standard error, and waits for its reader as OutputFile does.
/// Returns false, with `errno` set, if that fails.
[[nodiscard]] bool write_all(int descriptor, std::string_view bytes, Budget& budget);

}  // namespace causeq
