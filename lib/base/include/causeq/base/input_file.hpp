#pragma once

#include <span>
#include <string>

#include "causeq/base/budget.hpp"

namespace causeq {

/// A file, a pipe, or standard input for `-`. It polls its budget while it waits for a writer or for bytes.
/// A failure throws InputError with the path and the cause.
class InputFile {
 public:
  InputFile(std::string path, Budget& budget);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// Puts the next bytes at the start of `out`, and returns how many; none only at the end.
  [[nodiscard]] std::size_t read_some(std::span<char> out);

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  Budget& budget_;
  int descriptor_;
  bool ended_ = false;
};

}  // namespace causeq
