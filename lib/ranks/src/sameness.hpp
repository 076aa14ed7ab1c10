#pragma once

#include "causeq/cluster/team.hpp"

namespace causeq::ranks {

/// As `ClusterLink::compare_file`.
void require_same_file(cluster::Team& team, const std::string& path);

}  // namespace causeq::ranks
