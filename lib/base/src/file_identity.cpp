#include "causeq/base/file_identity.hpp"

#include <sys/stat.h>

#include <filesystem>

namespace causeq {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxLinks = 40;

std::optional<FileIdentity> identity_from(const struct stat& status) {
  if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode) && !S_ISFIFO(status.st_mode)) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino};
}

}  // namespace

std::optional<FileIdentity> identity_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return identity_from(status);
  const std::string target = follow_links(path);
  if (target.empty() || stat(folder_of(target).c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino, fs::path(target).filename()};
}

std::optional<FileIdentity> identity_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? identity_from(status) : std::nullopt;
}

std::string folder_of(const std::string& path) {
  const fs::path parent = fs::path(path).parent_path();
  return parent.empty() ? "." : parent;
}

std::string follow_links(std::string path) {
  std::error_code ignored;
  for (int links = 0; links < kMaxLinks; ++links) {
    if (!fs::is_symlink(path, ignored)) return path;
    if (fs::canonical(folder_of(path), ignored).native().starts_with("/proc/")) break;
    path = folder_of(path) / fs::read_symlink(path, ignored);
  }
  return {};
}

}  // namespace causeq
