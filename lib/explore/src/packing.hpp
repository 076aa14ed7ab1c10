// Learns from some states of a net how to pack the others.
#pragma once

#include "causeq/net/net.hpp"

namespace causeq {

/// The marked places of some states.
using Sample = std::vector<std::vector<net::Tokens>>;

/// A layout in which states like those of `sample` are short and have no tail. The places that one thread goes through
/// share an enum field, what is often marked gets a counter, and queued messages are implied. Takes time linear in the
/// net.
[[nodiscard]] net::Layout layout_for(const net::Net& net, const Sample& sample, Budget& budget);

/// What the states of `sample` cost in `layout`, in words.
[[nodiscard]] std::size_t packed_cost(const net::Layout& layout, const Sample& sample);

}  // namespace causeq
