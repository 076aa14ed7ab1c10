#include "causeq/base/input_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "waiting.hpp"

namespace causeq {

InputFile::InputFile(std::string path, Budget& budget)
    : path_(std::move(path)),
      budget_(budget),
      descriptor_(path_ == "-" ? STDIN_FILENO : open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) fail();
}

InputFile::~InputFile() {
  if (path_ != "-") close(descriptor_);
}

std::size_t InputFile::read_some(std::span<char> out) {
  while (!ended_) {
    while (!is_ready_soon(descriptor_, POLLIN)) budget_.poll();
    const ssize_t count = read(descriptor_, out.data(), out.size());
    if (count > 0) return static_cast<std::size_t>(count);
    if (count < 0 && errno != EINTR && errno != EAGAIN) fail();
    ended_ = count == 0;
  }
  return 0;
}

void InputFile::fail() const {
  throw InputError(
      Diagnostic{.file = path_, .message = "cannot read the file: " + std::generic_category().message(errno)});
}

}  // namespace causeq
