// A text of any size as a stream of whole lines, whatever it was saved as. It is never held whole.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "causeq/base/buffer.hpp"
#include "causeq/base/digest.hpp"

namespace causeq {

/// Bytes, read in order.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Fills `out` from its start, and returns how far; less than all only at the end. Throws InputError.
  virtual std::size_t read(std::span<char> out) = 0;
};

/// The file at `path`, or standard input for `-`. It polls `budget` while it waits for a pipe.
[[nodiscard]] std::unique_ptr<ByteSource> open_file(const std::string& path, Budget& budget);
[[nodiscard]] std::unique_ptr<ByteSource> open_memory(std::string_view bytes);

/// Passes `source` on, and adds what passes to `digest`.
[[nodiscard]] std::unique_ptr<ByteSource> digesting(std::unique_ptr<ByteSource> source, Digest& digest);

/// Unpacks gzip, turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark. Other bytes pass unchanged.
class LineSource {
 public:
  /// So many bytes before and after the lines may be read, so that a parser can load whole words.
  static constexpr std::size_t kPadding = 16;
  static constexpr std::size_t kMaxLineBytes = std::size_t{16} << 20;

  LineSource(std::unique_ptr<ByteSource> bytes, std::string name, Budget& budget);

  /// The next lines, each ending in `\n`, which lie in `storage`. Empty at the end. Throws InputError.
  [[nodiscard]] std::string_view next(Buffer<char>& storage);

  /// Makes `lines`, the end of what `next` just gave, come again.
  void put_back(std::string_view lines) { rest_.insert(0, lines); }

 private:
  std::unique_ptr<ByteSource> bytes_;
  std::string name_;
  Budget& budget_;
  std::string rest_;
  bool ended_ = false;
  std::optional<bool> ends_lines_with_cr_;
};

}  // namespace causeq
