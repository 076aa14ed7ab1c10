// The bytes of a file or a pipe as a stream, and the filters that they pass through.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/budget.hpp"
#include "causeq/base/digest.hpp"
#include "causeq/base/errors.hpp"

namespace causeq {

/// Bytes, read in order.
class ByteSource {
 public:
  /// Small enough to stay in a core's own cache between being read and being parsed.
  static constexpr std::size_t kPiece = std::size_t{256} << 10;

  virtual ~ByteSource() = default;

  /// Fills `out` from its start, and returns how far; less than all only at the end. Throws InputError.
  virtual std::size_t read(std::span<char> out) = 0;
};

/// The file at `path`, or standard input for `-`. It polls `budget` while it waits for a pipe.
[[nodiscard]] std::unique_ptr<ByteSource> open_file(const std::string& path, Budget& budget);
[[nodiscard]] std::unique_ptr<ByteSource> open_memory(std::string_view bytes);

/// Passes `source` on, and adds what passes to `digest`.
[[nodiscard]] std::unique_ptr<ByteSource> digesting(std::unique_ptr<ByteSource> source, Digest& digest);

/// The next bytes of `source`, which will give them again.
[[nodiscard]] std::string peek(std::unique_ptr<ByteSource>& source, std::size_t size);

/// Unpacks `source` if it is gzipped. `notes` must outlive the result, which may add to them.
[[nodiscard]] std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> source, const std::string& name,
                                                   std::vector<Diagnostic>& notes);

/// Turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark. Other bytes pass unchanged.
[[nodiscard]] std::unique_ptr<ByteSource> narrowed(std::unique_ptr<ByteSource> source, const std::string& name);

/// Throws InputError if there are more than `max_bytes`.
[[nodiscard]] std::string read_all(ByteSource& source, std::size_t max_bytes, const std::string& name, Budget& budget);

}  // namespace causeq
