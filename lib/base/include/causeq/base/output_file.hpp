#pragma once

#include <string>
#include <string_view>

namespace causeq {

/// A file that is written whole or not at all: the text goes to a temporary file, which `commit` renames into place.
///
/// `-` is standard output. It, devices and pipes are written directly. A symbolic link is followed and stays a link.
/// A failure throws InputError with the path and the cause; for a closed pipe to be one, ignore SIGPIPE.
/// For one thread at a time.
class OutputFile {
 public:
  /// Fails at once if the file cannot be made, so open it before long work.
  explicit OutputFile(std::string path);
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
  void open_temporary();
  void name_temporary();
  void write_through(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;     ///< what `commit` replaces; empty if the path is written directly
  std::string temporary_;  ///< empty while the temporary file has no name
  std::string pending_;
  int descriptor_ = -1;
};

}  // namespace causeq
