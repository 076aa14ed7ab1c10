// Which processes belong together.
#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "causeq/base/tuning.hpp"
#include "links.hpp"

namespace causeq::reduction {
namespace {

class Neighbourhood {
 public:
  Neighbourhood(std::span<const Process> processes, Links& links)
      : links_(links), neighbours_(processes.size()), components_(processes.size()), groups_(processes.size()) {
    std::map<Links::LinkId, std::vector<std::size_t>> users;
    std::vector<bool> is_visible;
    for (std::size_t i = 0; i < processes.size(); ++i) {
      const auto note = [&](Links::LinkId link, const net::Move*) { users[links.family_of(link)].push_back(i); };
      const auto shows = [](const net::Move* move) { return move->label != kTau; };
      is_visible.push_back(std::ranges::any_of(links.for_each_use(processes[i].places, note), shows));
    }
    for (auto& [link, all] : users) {
      make_set(all);
      for (const std::size_t user : std::span(all).subspan(1)) connect(all.front(), user, all.size() > 2);
    }
    std::ranges::for_each(neighbours_, make_set<std::vector<std::size_t>>);
    for (std::size_t process = 0; process < processes.size(); ++process) {
      const std::vector<std::size_t>& others = neighbours_[process];
      if (others.size() == 1 && !is_visible[process]) groups_.union_set(process, others.front());
      for (const std::size_t other : others) {
        if (process < other && groups_.find_set(process) != groups_.find_set(other) &&
            is_on_short_cycle(process, other))
          groups_.union_set(process, other);
      }
    }
  }

  Grouping result() { return {first_members(components_), first_members(groups_)}; }

 private:
  /// More than two users of a link are a cycle.
  void connect(std::size_t one, std::size_t two, bool is_cycle) {
    components_.union_set(one, two);
    if (is_cycle) groups_.union_set(one, two);
    neighbours_[one].push_back(two);
    neighbours_[two].push_back(one);
  }

  /// It looks only at the first few processes around `from`.
  bool is_on_short_cycle(std::size_t from, std::size_t to) {
    std::vector<std::pair<std::size_t, std::size_t>> reached{{from, 1}};
    for (std::size_t i = 0; i < reached.size() && reached[i].second < tuning::kLongestCycleOfSubsystem; ++i) {
      const auto [process, length] = reached[i];
      const std::vector<std::size_t>& others = neighbours_[process];
      if (process != from && std::ranges::binary_search(others, to)) return true;
      for (const std::size_t other : others) {
        links_.pacer.step();
        if (reached.size() == tuning::kProcessesNearSubsystem) break;
        if (other != to && std::ranges::count(reached, other, &decltype(reached)::value_type::first) == 0)
          reached.emplace_back(other, length + 1);
      }
    }
    return false;
  }

  std::vector<std::size_t> first_members(boost::disjoint_sets_with_storage<>& sets) const {
    std::vector<std::size_t> of_root(neighbours_.size(), SIZE_MAX);
    std::vector<std::size_t> firsts;
    for (std::size_t i = 0; i < neighbours_.size(); ++i) {
      std::size_t& first = of_root[sets.find_set(i)];
      firsts.push_back(first = std::min(first, i));
    }
    return firsts;
  }

  Links& links_;
  std::vector<std::vector<std::size_t>> neighbours_;
  boost::disjoint_sets_with_storage<> components_;
  boost::disjoint_sets_with_storage<> groups_;
};

}  // namespace

Grouping group(std::span<const Process> processes, Links& links) { return Neighbourhood(processes, links).result(); }

}  // namespace causeq::reduction
