#include "byte_source.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <utility>

#include "causeq/base/input_file.hpp"
#include "causeq/base/text.hpp"

namespace causeq {
namespace {

constexpr std::size_t kPiece = ByteSource::kPiece;
constexpr std::string_view kGzipMagic = "\x1F\x8B";

[[noreturn]] void refuse(const std::string& file, std::string message) {
  throw InputError(Diagnostic{.file = file, .message = std::move(message)});
}

std::size_t take_front(std::string_view& bytes, std::span<char> out) {
  const std::size_t count = bytes.copy(out.data(), out.size());
  bytes.remove_prefix(count);
  return count;
}

std::string read_up_to(ByteSource& source, std::size_t size) {
  std::string bytes(size, '\0');
  bytes.resize(source.read(bytes));
  return bytes;
}

class File final : public ByteSource {
 public:
  File(const std::string& path, Budget& budget) : file_(path, budget), budget_(budget) {}

  std::size_t read(std::span<char> out) override {
    std::size_t size = 0;
    while (size < out.size()) {
      budget_.poll();
      const std::size_t count = file_.read_some(out.subspan(size));
      if (count == 0) break;
      size += count;
    }
    return size;
  }

 private:
  InputFile file_;
  Budget& budget_;
};

class Memory final : public ByteSource {
 public:
  explicit Memory(std::string_view bytes) : bytes_(bytes) {}

  std::size_t read(std::span<char> out) override { return take_front(bytes_, out); }

 private:
  std::string_view bytes_;
};

class Digesting final : public ByteSource {
 public:
  Digesting(std::unique_ptr<ByteSource> source, Digest& digest) : source_(std::move(source)), digest_(digest) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t count = source_->read(out);
    digest_.add({out.data(), count});
    return count;
  }

 private:
  std::unique_ptr<ByteSource> source_;
  Digest& digest_;
};

/// A source whose first bytes were taken to see what it is.
class Rejoined final : public ByteSource {
 public:
  Rejoined(std::string head, std::unique_ptr<ByteSource> tail) : head_(std::move(head)), tail_(std::move(tail)) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t count = take_front(unread_, out);
    return count + tail_->read(out.subspan(count));
  }

 private:
  std::string head_;
  std::string_view unread_ = head_;
  std::unique_ptr<ByteSource> tail_;
};

class Gunzip final : public ByteSource {
 public:
  Gunzip(std::unique_ptr<ByteSource> source, std::string name, std::vector<Diagnostic>& notes)
      : source_(std::move(source)), name_(std::move(name)), notes_(notes) {
    constexpr int kExpectGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kExpectGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() override { inflateEnd(&stream_); }

  std::size_t read(std::span<char> out) override {
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    while (stream_.avail_out != 0) {
      if (stream_.avail_in < kGzipMagic.size()) {
        packed_ = std::string(unread()) + read_up_to(*source_, kPiece / 4);
        stream_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        stream_.avail_in = static_cast<uInt>(packed_.size());
        if (packed_.empty() && member_ended_) break;
      }
      // Parallel compressors write several members, one after the other.
      if (member_ended_ && !kGzipMagic.starts_with(unread().substr(0, kGzipMagic.size()))) {
        skip_the_rest();
        break;
      }
      if (member_ended_) inflateReset(&stream_);
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) refuse(name_, "the gzip data is damaged or cut short");
      member_ended_ = status == Z_STREAM_END;
    }
    return out.size() - stream_.avail_out;
  }

 private:
  [[nodiscard]] std::string_view unread() const {
    return std::string_view(packed_).substr(packed_.size() - stream_.avail_in);
  }

  /// Ignores what follows the last member. Like gzip, it warns unless that is only zeros, which pad tapes and archives.
  void skip_the_rest() {
    bool is_padding = true;
    packed_.erase(0, packed_.size() - std::exchange(stream_.avail_in, 0));
    for (; !packed_.empty(); packed_ = read_up_to(*source_, kPiece)) {
      is_padding = is_padding && packed_.find_first_not_of('\0') == std::string::npos;
    }
    if (!is_padding) notes_.push_back({.file = name_, .message = "what follows the gzip data is ignored"});
  }

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::vector<Diagnostic>& notes_;
  std::string packed_;
  z_stream stream_{};
  bool member_ended_ = false;
};

/// UTF-16 or UTF-32 as UTF-8, with `\n` for each CRLF and CR.
class Narrowing final : public ByteSource {
 public:
  Narrowing(std::unique_ptr<ByteSource> source, Encoding encoding, std::string name)
      : source_(std::move(source)), name_(std::move(name)), encoding_(encoding) {}

  std::size_t read(std::span<char> out) override {
    std::size_t size = take_front(unread_, out);
    while (size < out.size() && decode_piece()) size += take_front(unread_, out.subspan(size));
    return size;
  }

 private:
  /// A character or a CRLF may span two pieces.
  bool decode_piece() {
    const std::string fresh = read_up_to(*source_, kPiece);
    Conversion piece = convert(held_ += fresh, encoding_.name);
    if (piece.bytes_left > (fresh.empty() ? 0 : kLongestPartOfCharacter))
      throw InputError(damaged_text(name_, encoding_));
    held_.erase(0, held_.size() - piece.bytes_left);
    if (std::exchange(after_cr_, piece.text.ends_with('\r')) && piece.text.starts_with('\n')) piece.text.erase(0, 1);
    unread_ = text_ = with_unix_line_ends(std::move(piece.text));
    return !fresh.empty();
  }

  static constexpr std::size_t kLongestPartOfCharacter = 3;

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  Encoding encoding_;
  bool after_cr_ = false;
  std::string held_;
  std::string text_;
  std::string_view unread_;
};

}  // namespace

std::unique_ptr<ByteSource> open_file(const std::string& path, Budget& budget) {
  return std::make_unique<File>(path, budget);
}

std::unique_ptr<ByteSource> open_memory(std::string_view bytes) { return std::make_unique<Memory>(bytes); }

std::unique_ptr<ByteSource> digesting(std::unique_ptr<ByteSource> source, Digest& digest) {
  return std::make_unique<Digesting>(std::move(source), digest);
}

std::string peek(std::unique_ptr<ByteSource>& source, std::size_t size) {
  std::string head = read_up_to(*source, size);
  source = std::make_unique<Rejoined>(head, std::move(source));
  return head;
}

std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> source, const std::string& name,
                                     std::vector<Diagnostic>& notes) {
  if (peek(source, kGzipMagic.size()) != kGzipMagic) return source;
  return std::make_unique<Gunzip>(std::move(source), name, notes);
}

std::unique_ptr<ByteSource> narrowed(std::unique_ptr<ByteSource> source, const std::string& name) {
  const Encoding encoding = detect_encoding(peek(source, Encoding::kHeadSize));
  read_up_to(*source, encoding.mark_size);
  if (!encoding.is_wide()) return source;
  return std::make_unique<Narrowing>(std::move(source), encoding, name);
}

std::string read_all(ByteSource& source, std::size_t max_bytes, const std::string& name, Budget& budget) {
  std::string bytes;
  for (std::string piece; !(piece = read_up_to(source, kPiece)).empty(); bytes += piece) {
    budget.poll();
    if (piece.size() > max_bytes - bytes.size()) {
      refuse(name, fmt::format("the file is larger than the limit of {} MiB", max_bytes >> 20));
    }
  }
  return bytes;
}

}  // namespace causeq
