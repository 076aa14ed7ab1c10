// Which file a path means, however it is spelt.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

namespace causeq {

/// Equal for all names of one file, folder or pipe. A file that does not exist yet is known by its folder and its name.
struct FileIdentity {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;
  std::string name;  ///< empty if it exists

  friend auto operator<=>(const FileIdentity&, const FileIdentity&) = default;
};

/// None for a socket or a device, such as a terminal or `/dev/null`, and for a path at which no file can be.
[[nodiscard]] std::optional<FileIdentity> identity_of(const std::string& path);
[[nodiscard]] std::optional<FileIdentity> identity_of(int descriptor);

/// The folder that holds `path`; `.` for a bare name.
[[nodiscard]] std::string folder_of(const std::string& path);

/// Where the symbolic links from `path` end, whether or not a file is there. Empty if they pass through an open
/// descriptor, as `/dev/stdout` does: whoever opened that would not see a file that replaced it.
[[nodiscard]] std::string follow_links(std::string path);

}  // namespace causeq
