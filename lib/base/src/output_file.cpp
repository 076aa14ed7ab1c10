#include "causeq/base/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "causeq/base/errors.hpp"
#include "causeq/base/function_ref.hpp"

namespace causeq {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kGatheredBytes = std::size_t{1} << 16;
constexpr int kMaxLinks = 40;
constexpr mode_t kNewFileMode = 0666;

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

/// Where the symbolic links from `path` end, whether or not a file is there. Empty if they pass through an open
/// descriptor, as `/dev/stdout` does: whoever opened that would not see a file that replaced it.
std::string follow_links(fs::path path) {
  std::error_code ignored;
  for (int links = 0; links < kMaxLinks; ++links) {
    if (!fs::is_symlink(path, ignored)) return path;
    if (fs::canonical(folder_of(path), ignored).native().starts_with("/proc/")) break;
    path = folder_of(path) / fs::read_symlink(path, ignored);
  }
  return {};
}

/// Calls `make` on fresh names beside `target` until it makes one, which is returned. Empty on another failure.
std::string make_beside(const std::string& target, FunctionRef<bool(const char*)> make) {
  for (unsigned attempt = 0;; ++attempt) {
    std::string name = folder_of(target) / fmt::format(".causeq-{}-{}.tmp", getpid(), attempt);
    if (make(name.c_str())) return name;
    if (errno != EEXIST) return {};
  }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw InputError("the name of an output file is empty");
  struct stat existing {};
  const bool exists = path_ == "-" || stat(path_.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) fail();
  if (!exists || S_ISREG(existing.st_mode)) target_ = follow_links(path_);

  if (path_ == "-") {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (target_.empty()) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else if (!exists || access(target_.c_str(), W_OK) == 0) {
    open_temporary();
  }
  if (descriptor_ < 0) fail();
  if (exists && !target_.empty()) fchmod(descriptor_, existing.st_mode & ACCESSPERMS);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

// Where the system can, the temporary file has no name until it is complete, so that not even a kill leaves it behind.
void OutputFile::open_temporary() {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, kNewFileMode);
    if (descriptor_ >= 0) return;
  }
#endif
  temporary_ = make_beside(target_, [&](const char* name) {
    descriptor_ = open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, kNewFileMode);
    return descriptor_ >= 0;
  });
}

void OutputFile::name_temporary() {
  const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
  temporary_ = make_beside(target_, [&](const char* name) {
    return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  });
  if (temporary_.empty()) fail();
}

void OutputFile::write(std::string_view bytes) {
  if (pending_.size() + bytes.size() > kGatheredBytes) {
    write_through(pending_);
    pending_.clear();
  }
  if (bytes.size() > kGatheredBytes) {
    write_through(bytes);
  } else {
    pending_ += bytes;
  }
}

void OutputFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd ready{.fd = descriptor_, .events = POLLOUT};
      poll(&ready, 1, -1);
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void OutputFile::commit() {
  write_through(std::exchange(pending_, {}));
  if (!target_.empty() && temporary_.empty()) name_temporary();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (!target_.empty() && rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  if (path_ == "-") throw InputError("cannot write to standard output: " + cause);
  throw InputError(Diagnostic{.file = path_, .message = "cannot write the file: " + cause});
}

}  // namespace causeq
