#include "causeq/base/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/mman.h>
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <utility>

#include "causeq/base/errors.hpp"
#include "causeq/base/file_identity.hpp"
#include "causeq/base/function_ref.hpp"
#include "waiting.hpp"

namespace causeq {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kGatheredBytes = std::size_t{1} << 16;
constexpr mode_t kNewFileMode = 0666;
/// How many turns a reader may stall before the budget is polled. So one that is merely slow gets the whole report.
constexpr unsigned kTurnsOfGrace = 500 / kTurnMilliseconds;

/// Calls `make` on fresh names in `folder` until it makes one, which is returned. Empty on another failure.
std::string make_in(const fs::path& folder, FunctionRef<bool(const char*)> make) {
  for (unsigned attempt = 0;; ++attempt) {
    std::string name = folder / fmt::format(".causeq-{}-{}.tmp", getpid(), attempt);
    if (make(name.c_str())) return name;
    if (errno != EEXIST) return {};
  }
}

/// Access control lists are among these.
bool copy_extended_attributes([[maybe_unused]] int from, [[maybe_unused]] int to) {
#ifdef __linux__
  constexpr std::size_t kLargest = std::size_t{1} << 16;  // of the list, and of a value
  if (flistxattr(from, nullptr, 0) <= 0) return true;
  std::string names(kLargest, '\0');
  std::string value(kLargest, '\0');
  const ssize_t end = flistxattr(from, names.data(), names.size());
  for (const char* name = names.data(); name < names.data() + end; name += std::strlen(name) + 1) {
    const ssize_t size = fgetxattr(from, name, value.data(), value.size());
    if (size < 0 || fsetxattr(to, name, value.data(), size, 0) != 0) return false;
  }
#endif
  return true;
}

/// Makes `fresh` like `old` in all but its content, if that can be done.
bool make_alike(int old, int fresh) {
  struct stat status {};
  return fstat(old, &status) == 0 && fchmod(fresh, status.st_mode & ACCESSPERMS) == 0 && status.st_nlink == 1 &&
         copy_extended_attributes(old, fresh) && fchown(fresh, status.st_uid, status.st_gid) == 0;
}

}  // namespace

bool write_all(int descriptor, std::string_view bytes, Budget& budget) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return false;
  // Being ready promises room for PIPE_BUF bytes, and a larger write to a blocking descriptor would wait for more.
  const bool has_reader = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode) || isatty(descriptor) != 0;
  const bool blocks = has_reader && (fcntl(descriptor, F_GETFL) & O_NONBLOCK) == 0;
  while (!bytes.empty()) {
    for (unsigned turns = 1; !is_ready_soon(descriptor, POLLOUT); ++turns) {
      if (turns >= kTurnsOfGrace) budget.poll();
    }
    const ssize_t written =
        write(descriptor, bytes.data(), blocks ? std::min<std::size_t>(bytes.size(), PIPE_BUF) : bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EAGAIN && errno != EINTR) {
      return false;
    }
  }
  return true;
}

OutputFile::OutputFile(std::string path, Budget& budget, Mode mode) : path_(std::move(path)), budget_(budget) {
  if (path_.empty()) throw InputError("the name of an output file is empty");
  struct stat existing {};
  const bool exists = path_ == "-" || stat(path_.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) fail();
  if (mode == Mode::kReplace && (!exists || S_ISREG(existing.st_mode))) target_ = follow_links(path_);

  if (path_ == "-") {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (target_.empty()) {
    open_directly(exists, S_ISFIFO(existing.st_mode));
  } else if (!exists || (old_file_ = open(target_.c_str(), O_WRONLY | O_CLOEXEC)) >= 0) {
    open_temporary(folder_of(target_));
    renames_ = descriptor_ >= 0 && (!exists || make_alike(old_file_, descriptor_));
    if (descriptor_ < 0 && exists) open_temporary_anywhere();
  }
  if (descriptor_ >= 0) return;
  if (old_file_ >= 0) close(old_file_);
  fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (old_file_ >= 0) close(old_file_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

// Opening a named pipe without blocking fails while it has no reader. Nothing signals when one comes, so this retries.
void OutputFile::open_directly(bool exists, bool is_pipe) {
  const int flags = O_WRONLY | O_APPEND | O_CLOEXEC | (is_pipe ? O_NONBLOCK : 0) | (exists ? 0 : O_CREAT);
  while ((descriptor_ = open(path_.c_str(), flags, kNewFileMode)) < 0 && is_pipe && errno == ENXIO) {
    poll(nullptr, 0, kTurnMilliseconds);
    budget_.poll();
  }
}

// Where the system can, the temporary file has no name until it is complete, so that not even a kill leaves it behind.
void OutputFile::open_temporary(const std::string& folder) {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, kNewFileMode);
    if (descriptor_ >= 0) return;
  }
#endif
  temporary_ = make_in(folder, [&](const char* name) {
    descriptor_ = open(name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, kNewFileMode);
    return descriptor_ >= 0;
  });
}

// A container may have no writable folder at all.
void OutputFile::open_temporary_anywhere() {
  std::error_code ignored;
  std::string name = fs::temp_directory_path(ignored) / "causeq-XXXXXX";
  descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ >= 0) unlink(name.c_str());
#ifdef __linux__
  if (descriptor_ < 0) descriptor_ = memfd_create("causeq", MFD_CLOEXEC);
#endif
}

void OutputFile::write(std::string_view bytes) {
  if (pending_.size() + bytes.size() > kGatheredBytes) {
    write_through(descriptor_, pending_);
    pending_.clear();
  }
  if (bytes.size() > kGatheredBytes) {
    write_through(descriptor_, bytes);
  } else {
    pending_ += bytes;
  }
}

void OutputFile::write_through(int descriptor, std::string_view bytes) {
  if (!bytes.empty() && !write_all(descriptor, bytes, budget_)) fail();
}

void OutputFile::commit() {
  write_through(descriptor_, std::exchange(pending_, {}));
  // A network file system tells of a failed write when any descriptor of the file is closed.
  if (close(dup(descriptor_)) != 0) fail();
  // Renaming fails for a file that is mounted on its own, as into a container.
  if (target_.empty() || (renames_ && rename_into_place())) return;
  if (old_file_ < 0) fail();
  copy_into_place();
}

bool OutputFile::rename_into_place() {
  if (temporary_.empty()) {
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    temporary_ = make_in(folder_of(target_), [&](const char* name) {
      return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    });
  }
  if (temporary_.empty() || rename(temporary_.c_str(), target_.c_str()) != 0) return false;
  temporary_.clear();
  return true;
}

// What lies beyond the old end is written first, so a full disk shows while the old text can still be kept.
void OutputFile::copy_into_place() {
  const off_t size = lseek(descriptor_, 0, SEEK_END);
  const off_t old_size = lseek(old_file_, 0, SEEK_END);
  if (size < 0 || old_size < 0) fail();
  std::string piece(kGatheredBytes, '\0');
  const auto copy = [&](off_t at, off_t end) {
    lseek(old_file_, at, SEEK_SET);
    while (at < end) {
      const ssize_t count = pread(descriptor_, piece.data(), std::min<off_t>(std::ssize(piece), end - at), at);
      if (count <= 0) fail();
      write_through(old_file_, std::string_view(piece).substr(0, count));
      at += count;
    }
  };
  try {
    copy(old_size, size);
  } catch (const InputError&) {
    if (ftruncate(old_file_, old_size) != 0) fail();
    throw;
  }
  copy(0, std::min(size, old_size));
  if (ftruncate(old_file_, size) != 0 || close(std::exchange(old_file_, -1)) != 0) fail();
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  if (path_ == "-") throw InputError("cannot write to standard output: " + cause);
  throw InputError(Diagnostic{.file = path_, .message = "cannot write the file: " + cause});
}

}  // namespace causeq
