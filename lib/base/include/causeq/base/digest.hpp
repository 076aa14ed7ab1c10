#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

struct XXH3_state_s;

namespace causeq {

/// The hash by which a report names an input: 64-bit XXH3 of its bytes, as `xxhsum -H3` prints it.
class Digest {
 public:
  Digest();

  /// Takes the next piece. How the bytes are cut into pieces does not matter.
  Digest& add(std::string_view bytes);

  [[nodiscard]] std::uint64_t value() const;

 private:
  std::unique_ptr<XXH3_state_s, void (*)(XXH3_state_s*)> state_;
};

}  // namespace causeq
