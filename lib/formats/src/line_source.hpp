// A text of any size as a stream of whole lines, whatever it was saved as. It is never held whole.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "byte_source.hpp"
#include "causeq/base/buffer.hpp"

namespace causeq {

/// The bytes are `narrowed` first.
class LineSource {
 public:
  /// This many bytes before and after the lines may be read, so that a parser can load whole words.
  static constexpr std::size_t kPadding = 16;
  static constexpr std::size_t kMaxLineBytes = std::size_t{16} << 20;

  LineSource(std::unique_ptr<ByteSource> bytes, std::string name, Budget& budget);

  /// The next lines, each ending in `\n`, which lie in `storage`. Empty at the end. Throws InputError.
  [[nodiscard]] std::string_view next(Buffer<char>& storage);

  /// Makes the next call of `next` start with `lines`, which are the end of what the last one gave.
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
