#include "causeq/walk/walk.hpp"
#include "walker.hpp"

namespace causeq::walk {

std::vector<std::string> run_of_bystanders(Subject subject, std::span<const std::string> avoided, Budget& budget) {
  std::vector<std::string> run;
  try {
    SharedMaps maps;
    JointHistory history(maps, budget);
    Walker walker(Hand::kLeft, *subject.net, *subject.tables, Tau::kSilent, maps, history, budget);
    for (Transitions open = walker.settle(walker.all_enabled(), 0); !open.empty();) {
      const TransitionId id = open.back();
      open.pop_back();
      const std::string_view action = subject.net->labels.text(walker[id].firing.label());
      if (walker[id].taken_at != 0 || !walker.is_enabled(id) || std::ranges::count(avoided, action) != 0) continue;
      budget.poll();
      walker[id].taken_at = 1;
      if (!walker.is_silent(id)) run.emplace_back(action);
      walker.fire(id, {});
      append(open, walker.settle({}, 0));
    }
  } catch (const Stuck&) {
    return run;
  } catch (const InputError&) {
    return run;
  }
  return run;
}

}  // namespace causeq::walk
