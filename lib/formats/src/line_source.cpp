#include "line_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <system_error>

#include "causeq/base/errors.hpp"
#include "causeq/base/text.hpp"

namespace causeq {
namespace {

/// Small enough to stay in a core's own cache between being read and being parsed.
constexpr std::size_t kPiece = std::size_t{256} << 10;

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
  File(const std::string& path, Budget& budget)
      : path_(path),
        budget_(budget),
        descriptor_(path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) fail();
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override {
    if (path_ != "-") close(descriptor_);
  }

  std::size_t read(std::span<char> out) override {
    constexpr int kPatienceMs = 50;
    std::size_t size = 0;
    while (size < out.size() && !ended_) {
      budget_.poll();
      pollfd wanted{descriptor_, POLLIN, 0};
      if (poll(&wanted, 1, kPatienceMs) <= 0) continue;
      const ssize_t count = ::read(descriptor_, out.data() + size, out.size() - size);
      if (count < 0 && errno != EINTR && errno != EAGAIN) fail();
      if (count > 0) size += count;
      ended_ = count == 0;
    }
    return size;
  }

 private:
  [[noreturn]] void fail() const { refuse(path_, "cannot read the file: " + std::generic_category().message(errno)); }

  std::string path_;
  Budget& budget_;
  int descriptor_;
  bool ended_ = false;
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
  Gunzip(std::unique_ptr<ByteSource> source, std::string name) : source_(std::move(source)), name_(std::move(name)) {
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
      if (stream_.avail_in == 0) {
        packed_ = read_up_to(*source_, kPiece / 4);
        stream_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        stream_.avail_in = static_cast<uInt>(packed_.size());
        if (packed_.empty() && member_ended_) break;
      }
      // Parallel compressors write several members, one after the other.
      if (member_ended_) inflateReset(&stream_);
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) refuse(name_, "the gzip data is damaged or cut short");
      member_ended_ = status == Z_STREAM_END;
    }
    return out.size() - stream_.avail_out;
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::string packed_;
  z_stream stream_{};
  bool member_ended_ = false;
};

/// UTF-16 or UTF-32 as UTF-8. Each piece is decoded as if it were a file.
class Narrowing final : public ByteSource {
 public:
  Narrowing(std::unique_ptr<ByteSource> source, Encoding encoding, std::string name)
      : source_(std::move(source)),
        name_(std::move(name)),
        unit_(encoding == Encoding::kUtf16Little || encoding == Encoding::kUtf16Big ? 2 : 4),
        big_endian_(encoding == Encoding::kUtf16Big || encoding == Encoding::kUtf32Big) {}

  std::size_t read(std::span<char> out) override {
    std::size_t size = take_front(unread_, out);
    while (size < out.size() && decode_piece()) size += take_front(unread_, out.subspan(size));
    return size;
  }

 private:
  [[nodiscard]] std::string encoded(char32_t code) const {
    std::string bytes;
    for (std::size_t i = 0; i < unit_; ++i) bytes += static_cast<char>(code >> 8 * (big_endian_ ? unit_ - 1 - i : i));
    return bytes;
  }

  bool decode_piece() {
    const std::string fresh = read_up_to(*source_, kPiece);
    std::string piece = std::exchange(held_, {}) + fresh;
    if (piece.empty()) return false;
    // Neither a surrogate pair nor CRLF may be cut in two.
    const bool full = fresh.size() == kPiece;
    const bool half_pair = full && unit_ == 2 && (piece[piece.size() - (big_endian_ ? 2 : 1)] & 0xFC) == 0xD8;
    if (half_pair || (full && piece.ends_with(encoded('\r')))) held_ = piece.substr(piece.size() - unit_);
    piece.resize(piece.size() - held_.size());
    text_ = decode_text(encoded(U'\uFEFF') + piece, name_);
    unread_ = text_;
    return true;
  }

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::size_t unit_;
  bool big_endian_;
  std::string held_;
  std::string text_;
  std::string_view unread_;
};

std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source, const std::string& name) {
  constexpr std::size_t kHead = 4;
  std::string head = read_up_to(*source, kHead);
  if (head.starts_with("\x1F\x8B")) {
    source = std::make_unique<Gunzip>(std::make_unique<Rejoined>(head, std::move(source)), name);
    head = read_up_to(*source, kHead);
  }
  const DetectedEncoding detected = detect_encoding(head);
  source = std::make_unique<Rejoined>(head.substr(detected.mark_size), std::move(source));
  if (detected.encoding == Encoding::kBytes) return source;
  return std::make_unique<Narrowing>(std::move(source), detected.encoding, name);
}

}  // namespace

std::unique_ptr<ByteSource> open_file(const std::string& path, Budget& budget) {
  return std::make_unique<File>(path, budget);
}

std::unique_ptr<ByteSource> open_memory(std::string_view bytes) { return std::make_unique<Memory>(bytes); }

std::unique_ptr<ByteSource> digesting(std::unique_ptr<ByteSource> source, Digest& digest) {
  return std::make_unique<Digesting>(std::move(source), digest);
}

LineSource::LineSource(std::unique_ptr<ByteSource> bytes, std::string name, Budget& budget)
    : bytes_(decoded(std::move(bytes), name)), name_(std::move(name)), budget_(budget) {}

std::string_view LineSource::next(Buffer<char>& storage) {
  std::size_t size = rest_.size();
  const auto make_room = [&] {
    storage.resize(std::max(storage.size(), kPadding + size + kPiece + 1 + kPadding), budget_);
    return storage.data() + kPadding;
  };
  char* text = make_room();
  std::fill_n(storage.data(), kPadding, '\n');
  std::ranges::copy(std::exchange(rest_, {}), text);
  while (!ended_) {
    budget_.poll();
    text = make_room();
    const std::string_view fresh(text + size, bytes_->read({text + size, kPiece}));
    ended_ = fresh.size() < kPiece;
    const std::size_t last_end = fresh.rfind('\n');
    if (!ends_lines_with_cr_) ends_lines_with_cr_ = last_end == std::string_view::npos;
    if (*ends_lines_with_cr_) std::replace(text + size, text + size + fresh.size(), '\r', '\n');
    const std::size_t whole = (*ends_lines_with_cr_ ? fresh.rfind('\n') : last_end) + 1;
    if (whole != 0 && !ended_) {
      rest_ = fresh.substr(whole);
      size += whole;
      break;
    }
    size += fresh.size();
    if (size > kMaxLineBytes) {
      refuse(name_, fmt::format("a line is longer than the limit of {} MiB", kMaxLineBytes >> 20));
    }
  }
  if (size != 0 && text[size - 1] != '\n') text[size++] = '\n';
  std::fill_n(text + size, kPadding, '\n');
  return {text, size};
}

}  // namespace causeq
