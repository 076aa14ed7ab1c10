#include "causeq/aptc/compile.hpp"
#include "causeq/base/containers.hpp"

namespace causeq::aptc {

ActorWatch watch_for(const syntax::Model& model, std::span<const syntax::StatedProperty> properties) {
  ActorWatch watch;
  for (const syntax::StatedProperty& property : properties) {
    if (property.condition == kNo<syntax::ExprId>) continue;
    for (const syntax::ExprId part : model.parts_of(property.condition)) {
      const syntax::Expr& expr = model.exprs[part];
      watch.idle |= expr.op == syntax::Op::kIdle;
      const auto family = static_cast<syntax::FamilyId>(expr.value);
      if (expr.op == syntax::Op::kIndexed && model.families[family].first >= model.first_mirror)
        watch.mirrors.push_back(index(family));
    }
  }
  make_set(watch.mirrors);
  return watch;
}

}  // namespace causeq::aptc
