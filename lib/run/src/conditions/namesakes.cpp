#include "namesakes.hpp"

#include <fmt/core.h>

namespace causeq::conditions {
namespace {

void compare_events(const syntax::Source& left, const syntax::Source& right, Budget& budget) {
  if (!left.translation || !right.translation) return;
  for (const auto& [label, mine] : left.translation->events) {
    budget.poll();
    const auto found = right.translation->events.find(label);
    if (found == right.translation->events.end()) continue;
    const syntax::EventIdentity& theirs = found->second;
    if ((mine.is_link_local || theirs.is_link_local) && mine.link_type != theirs.link_type) {
      throw InputError(Diagnostic{
          .file = (mine.is_link_local ? left : right).name,
          .message = fmt::format(
              "the partner link of `{}` is declared in a scope, and is not known to be the one of that name in {}",
              label, (mine.is_link_local ? right : left).name),
          .notes = {"give both the same `partnerLinkType`, or rename one"}});
    }
    if (mine.fault_namespace == theirs.fault_namespace) continue;
    throw InputError(
        Diagnostic{.file = left.name,
                   .message = fmt::format("the fault of `{}` is from the namespace `{}` here, and from `{}` in {}",
                                          label, mine.fault_namespace, theirs.fault_namespace, right.name),
                   .notes = {"they are different faults whose events would have the same name"}});
  }
}

}  // namespace

void refuse_namesakes(Both<const syntax::Model*> models, Budget& budget) {
  if (models.left == nullptr || models.right == nullptr || models.left == models.right) return;
  for (const syntax::Source& left : models.left->sources) {
    for (const syntax::Source& right : models.right->sources) compare_events(left, right, budget);
  }
}

}  // namespace causeq::conditions
