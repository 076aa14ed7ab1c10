#include "depth_first.hpp"

#include <algorithm>

namespace causeq::syntax {

void depth_first(std::size_t count, FunctionRef<Nodes(std::uint32_t)> successors,
                 FunctionRef<void(std::uint32_t)> finish, FunctionRef<void(const Nodes&)> cycle) {
  enum class Mark : std::uint8_t { kNew, kOnPath, kDone };
  std::vector<Mark> marks(count, Mark::kNew);
  Nodes path;
  std::vector<Nodes> waiting;  // for each node of the path, its successors still to visit, last first
  int cycles_left = 100;
  const auto enter = [&](std::uint32_t node) {
    marks[node] = Mark::kOnPath;
    path.push_back(node);
    std::ranges::reverse(waiting.emplace_back(successors(node)));
  };
  for (std::uint32_t root = 0; root < count; ++root) {
    if (marks[root] == Mark::kNew) enter(root);
    while (!path.empty()) {
      if (waiting.back().empty()) {
        marks[path.back()] = Mark::kDone;
        finish(path.back());
        path.pop_back();
        waiting.pop_back();
        continue;
      }
      const std::uint32_t next = waiting.back().back();
      waiting.back().pop_back();
      if (marks[next] == Mark::kNew) {
        enter(next);
      } else if (marks[next] == Mark::kOnPath && cycles_left > 0) {
        --cycles_left;
        cycle(Nodes(std::ranges::find(path, next), path.end()));
      }
    }
  }
}

std::string show_cycle(const std::vector<std::string>& names, std::string_view link) {
  constexpr std::size_t kShown = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kShown); ++i) text.append(names[i]).append(link);
  if (names.size() > kShown) text.append("...").append(link);
  return text + names.front();
}

}  // namespace causeq::syntax
