#include "vacuity.hpp"

namespace causeq {

void refuse_vacuous(const syntax::Model&, syntax::TermId, const syntax::StatedProperty& property, const SystemOptions&,
                    Budget&) {
  if (property.kind == Property::Kind::kNever && property.events.empty()) {
    throw InputError("`never({})` cannot fail, since its set is empty");
  }
}

}  // namespace causeq
