#include "line_source.hpp"

#include <fmt/core.h>

#include <utility>

namespace causeq {

LineSource::LineSource(std::unique_ptr<ByteSource> bytes, std::string name, Budget& budget)
    : bytes_(narrowed(std::move(bytes), name)), name_(std::move(name)), budget_(budget) {}

std::string_view LineSource::next(Buffer<char>& storage) {
  constexpr std::size_t kPiece = ByteSource::kPiece;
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
      throw InputError(Diagnostic{
          .file = name_, .message = fmt::format("a line is longer than the limit of {} MiB", kMaxLineBytes >> 20)});
    }
  }
  if (size != 0 && text[size - 1] != '\n') text[size++] = '\n';
  std::fill_n(text + size, kPadding, '\n');
  return {text, size};
}

}  // namespace causeq
