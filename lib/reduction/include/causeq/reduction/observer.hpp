#pragma once

#include <functional>

namespace causeq::net {
class Net;
struct Move;
}  // namespace causeq::net

namespace causeq::reduction {

/// Says which moves a question can see. Reduction takes all others for silent, though they keep their labels. It is
/// called from several threads at once.
using Observer = std::function<bool(const net::Net&, const net::Move&)>;

}  // namespace causeq::reduction
