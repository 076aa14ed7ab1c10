#include "threading.hpp"

namespace causeq::aptc {
namespace {

/// An event belongs to each thread that it comes after, but for those that have ended and those that it interrupts.
/// `first` is the first slot of `term`.
void add_owners(const Terms& terms, TermRef term, std::uint32_t first, bool is_interrupted, const net::Causes& doers,
                net::Causes& owners) {
  const auto is_doer = [&](std::uint32_t slot) { return std::ranges::binary_search(doers, slot); };
  switch (terms.kind(term)) {
    case Kind::kMerge:
    case Kind::kParallel:
      for (const TermRef operand : terms.operands(term)) {
        add_owners(terms, operand, first, is_interrupted, doers, owners);
        first += terms.slots(operand);
      }
      return;
    case Kind::kSequence:
    case Kind::kRelabel: return add_owners(terms, terms.operand(term), first, is_interrupted, doers, owners);
    case Kind::kNew: return add_owners(terms, terms.operand(term), first, false, doers, owners);
    case Kind::kInterrupt: {
      const std::uint32_t handler = first + terms.slots(term) - 1;
      add_owners(terms, terms.operand(term), first, is_interrupted || is_doer(handler), doers, owners);
      if (!is_interrupted && is_doer(handler)) owners.push_back(handler);
      return;
    }
    default:
      if (!is_interrupted && !terms.is_finished(term) && is_doer(first)) owners.push_back(first);
  }
}

}  // namespace

std::shared_ptr<const net::Threading> threading_of(const Terms& terms, TermRef term, const net::Causes& doers,
                                                   std::span<const Lineage> threads) {
  net::Threading threading{.heirs = std::vector(terms.slots(term), net::Threading::kNoHeir)};
  add_owners(terms, term, 0, false, doers, threading.owners);
  // What follows an `interrupt` is done by the threads that have ended in it, if no other is left to wait for.
  if (threading.owners.empty()) threading.owners = doers;
  for (std::uint32_t slot = 0; slot < threads.size(); ++slot) {
    const Lineage& lineage = threads[slot];
    const bool is_untouched = lineage.size() == 1 && lineage.front() < terms.slots(term) &&
                              !std::ranges::binary_search(doers, lineage.front());
    if (is_untouched) threading.heirs[lineage.front()] = slot;
  }
  return std::make_shared<const net::Threading>(std::move(threading));
}

}  // namespace causeq::aptc
