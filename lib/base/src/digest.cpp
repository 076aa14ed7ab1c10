#include "causeq/base/digest.hpp"

#include <xxhash.h>

#include <new>

namespace causeq {

Digest::Digest() : state_(XXH3_createState(), [](XXH3_state_t* state) { XXH3_freeState(state); }) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

Digest& Digest::add(std::string_view bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
  return *this;
}

std::uint64_t Digest::value() const { return XXH3_64bits_digest(state_.get()); }

}  // namespace causeq
