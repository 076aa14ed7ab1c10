#include "causeq/logic/memo.hpp"

namespace causeq::logic {

void Memo::set(std::size_t row, Situation situation, bool value, Budget& budget) {
  assert(find(row, situation).value_or(value) == value);
  Row& own = rows_[row];
  const std::uint32_t number = page_of(situation);
  if (own.only.number == kNone) own.only.number = number;
  if (own.table == kNone && own.only.number != number) {
    own.table = static_cast<std::uint32_t>(tables_.size());
    tables_.push_back({std::vector<Page>(4)});
    tables_.back().insert(own.only.number, budget) = own.only;
  }
  Page& page = own.table == kNone ? own.only : tables_[own.table].insert(number, budget);
  page.bits |= (value ? kKnown | kTrue : kKnown) << shift_of(situation);
}

Memo::Page& Memo::Table::insert(std::uint32_t number, Budget& budget) {
  if (Page& page = pages[place(number)]; page.number == number) return page;
  if (2 * ++used > pages.size()) {
    budget.claim(2 * pages.size() * sizeof(Page));
    const std::vector<Page> old = std::exchange(pages, std::vector<Page>(2 * pages.size()));
    for (const Page page : old) {
      if (page.number != kNone) pages[place(page.number)] = page;
    }
  }
  return pages[place(number)] = {number};
}

}  // namespace causeq::logic
