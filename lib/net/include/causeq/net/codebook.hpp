// All values of a small structured type, so that a state can hold the position of one in place of its number in the
// store.
#pragma once

#include <cassert>

#include "causeq/data/store.hpp"

namespace causeq::net {

class Codebook {
 public:
  Codebook(const data::Type& type, data::Store& store) {
    for (std::uint64_t code = 0; code < type.size(); ++code) {
      const auto number = static_cast<std::size_t>(values_.emplace_back(store.nth(type, code)));
      codes_.resize(std::max(codes_.size(), number + 1));
      codes_[number] = static_cast<std::uint16_t>(code);
    }
    assert(values_.size() <= UINT16_MAX);
  }

  [[nodiscard]] data::Value value(std::uint64_t code) const { return values_[code]; }
  [[nodiscard]] std::uint64_t code(data::Value value) const { return codes_[static_cast<std::size_t>(value)]; }

 private:
  std::vector<data::Value> values_;
  std::vector<std::uint16_t> codes_;
};

}  // namespace causeq::net
