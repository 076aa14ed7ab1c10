#pragma once

#include <optional>
#include <vector>

#include "causeq/logic/world.hpp"

namespace causeq::logic {

/// Rows of truth values, each for some situations. A formula may have millions of parts that are asked in one situation
/// each, or one that is asked in millions, so a row costs 12 bytes at first and about a byte a situation when dense.
class Memo {
 public:
  Memo() = default;
  Memo(std::size_t rows, Budget& budget) : rows_(rows, {}, budget) {}

  [[nodiscard]] std::optional<bool> find(std::size_t row, Situation situation) const {
    const Row& own = rows_[row];
    const std::uint32_t number = page_of(situation);
    const Page& page = own.table == kNone ? own.only : tables_[own.table].pages[tables_[own.table].place(number)];
    const std::uint32_t bits = page.number == number ? page.bits >> shift_of(situation) : 0;
    return (bits & kKnown) == 0 ? std::nullopt : std::optional((bits & kTrue) != 0);
  }

  /// A value never changes.
  void set(std::size_t row, Situation situation, bool value, Budget& budget);

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  static constexpr std::uint32_t kKnown = 1;
  static constexpr std::uint32_t kTrue = 2;

  /// Two bits for each of 16 situations in a row.
  struct Page {
    std::uint32_t number = kNone;
    std::uint32_t bits = 0;
  };

  struct Row {
    Page only;  ///< until it needs a table
    std::uint32_t table = kNone;
  };

  /// Open addressing, and never more than half full.
  struct Table {
    std::vector<Page> pages;
    std::size_t used = 0;

    [[nodiscard]] std::size_t place(std::uint32_t number) const {
      std::size_t at = std::uint64_t{number * 0x9e3779b9U} * pages.size() >> 32;
      while (pages[at].number != number && pages[at].number != kNone) at = (at + 1) & (pages.size() - 1);
      return at;
    }
    Page& insert(std::uint32_t number, Budget& budget);
  };

  [[nodiscard]] static std::uint32_t page_of(Situation situation) { return index(situation) / 16; }
  [[nodiscard]] static std::uint32_t shift_of(Situation situation) { return index(situation) % 16 * 2; }

  Buffer<Row> rows_;
  std::vector<Table> tables_;
};

}  // namespace causeq::logic
