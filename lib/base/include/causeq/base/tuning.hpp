// Every number that decides how much effort goes where, each with its reason. None of them changes a verdict from yes
// to no; they change what it costs, and which method gives it. Limits of formats and sizes of buffers are not here.
#pragma once

#include <cstddef>
#include <cstdint>

namespace causeq::tuning {}  // namespace causeq::tuning
