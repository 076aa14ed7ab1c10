// How a marking and the values of the variables are packed into words.
#pragma once

#include <cassert>
#include <map>
#include <optional>
#include <vector>

#include "causeq/base/errors.hpp"
#include "causeq/net/codebook.hpp"
#include "causeq/search/search.hpp"

namespace causeq::net {

using data::Value;

enum class PlaceId : std::uint32_t {};
class Queues;

struct Tokens {
  PlaceId place;
  std::uint32_t count;

  friend bool operator==(const Tokens&, const Tokens&) = default;
};

/// A state is a *head* of bit fields, and then a *tail* with a word (place, count) for each place that has tokens which
/// the head cannot hold, in order of place. Each variable has a field. A place may have
///
/// - a *counter*, which is a field of its own;
/// - a code in an *enum field*, which it shares with other places. The field says which is the least of them that is
///   marked, and stands for one token there. This suits the local states of a thread;
/// - nothing, because it is *implied*: its tokens are messages that the order of their queue lists anyway;
/// - or only the tail.
///
/// Every layout can hold every marking, in just one way. A good one has few words and no tails, and an event is then a
/// few bit operations. A net with a million places pays only for those that are marked.
class Layout {
 public:
  /// A counter if it has one place, and otherwise an enum field, whose places are in order.
  struct Field {
    std::vector<PlaceId> places;
    unsigned width = 0;
  };
  struct Implied {
    PlaceId message;
    PlaceId queue;
  };

  Layout() = default;
  /// `queues` must outlive the layout. They are needed only for what is `implied`. With a `store`, small structured
  /// types get codebooks.
  Layout(std::span<const Field> fields, std::span<const data::Variable> variables,
         std::span<const Implied> implied = {}, const Queues* queues = nullptr, data::Store* store = nullptr);

  [[nodiscard]] std::uint32_t count(StateView state, PlaceId place) const {
    const Cell& cell = cell_of(place);
    if (state.size() != head_words_ || cell.kind == Kind::kImplied) return count_anywhere(state, place);
    return cell.held(state);
  }

  void add(State& state, PlaceId place, std::uint32_t tokens) const {
    const Cell& cell = cell_of(place);
    if (tokens != 1 || (state[cell.word] & cell.mask) >= cell.full)
      return set_count(state, place, std::uint64_t{count(state, place)} + tokens);
    state[cell.word] += cell.one;
  }

  void remove(State& state, PlaceId place, std::uint32_t tokens) const {
    if (state.size() != head_words_) return remove_anywhere(state, place, tokens);
    const Cell& cell = cell_of(place);
    assert(cell.kind == Kind::kImplied || cell.held(state) >= tokens);
    state[cell.word] -= cell.one * tokens;
  }

  void set_count(State& state, PlaceId place, std::uint64_t count) const;

  [[nodiscard]] std::size_t head_words() const { return head_words_; }
  /// How many bits are left at the end of the head.
  [[nodiscard]] unsigned spare_bits() const { return spare_bits_; }
  /// Where the counter of `place` starts, if it has one.
  [[nodiscard]] std::optional<std::size_t> lowest_bit(PlaceId place) const;
  /// The bits of a word of the head that belong to places.
  [[nodiscard]] Word place_bits(std::size_t word) const { return place_bits_[word]; }

  /// Lists the marked places, in the order of their fields.
  void list(StateView state, std::vector<Tokens>& marked, std::vector<Value>& values) const;
  /// Lists them in order of place.
  void unpack(StateView state, std::vector<Tokens>& marked, std::vector<Value>& values) const;
  /// `marked` must be in order of place.
  void pack(std::span<const Tokens> marked, std::span<const Value> values, State& state) const;
  void set_value(State& state, data::VariableId variable, Value value) const {
    const VariableField& field = variables_[index(variable)];
    const Word code = field.codebook != nullptr ? field.codebook->code(value) : static_cast<Word>(value - field.lowest);
    assert(code <= field.mask && field.value_of(code) == value);
    state[field.word] = (state[field.word] & ~(Word{field.mask} << field.shift)) | code << field.shift;
  }
  void set_values(State& state, std::span<const Value> values) const;

 private:
  enum class Kind : std::uint8_t { kNone, kCounter, kEnum, kImplied };

  /// Where the head keeps the tokens of one place, or the value of a variable.
  struct Cell {
    Word mask = 0;  ///< of its field, within the word
    Word one = 0;   ///< what a token adds to the word
    Word full = 0;  ///< from this value on, the field has no room for another
    std::uint32_t word = 0;
    std::uint8_t shift = 0;
    Kind kind = Kind::kNone;

    [[nodiscard]] std::uint32_t held(StateView state) const {
      const Word bits = state[word] & mask;
      return static_cast<std::uint32_t>(kind == Kind::kEnum ? Word{bits == one} : bits >> shift);
    }
    [[nodiscard]] bool shares_enum(const Cell& other) const {
      return kind == Kind::kEnum && word == other.word && mask == other.mask;
    }
  };
  /// How to decode the field that a bit of the head belongs to.
  struct Reading {
    Word mask = 0;
    std::uint32_t first_place = 0;  ///< in `places_`
    std::uint8_t shift = 0;
    bool is_enum = false;
  };
  struct VariableField {
    const Codebook* codebook;
    Value lowest;
    std::uint32_t mask;  ///< before the shift
    std::uint32_t word : 24;
    std::uint32_t shift : 8;

    [[nodiscard]] Value value_of(Word code) const {
      return codebook != nullptr ? codebook->value(code) : lowest + static_cast<Value>(code);
    }
  };

  [[nodiscard]] const Codebook* codebook_for(const data::Type& type, data::Store& store);
  /// The last cell is of `Kind::kNone`, and stands for all places that were added later.
  [[nodiscard]] const Cell& cell_of(PlaceId place) const { return cells_[std::min(index(place), last_cell_)]; }
  [[nodiscard]] std::uint32_t count_in_tail(StateView state, PlaceId place) const;
  [[nodiscard]] std::uint32_t count_anywhere(StateView state, PlaceId place) const;
  void remove_anywhere(State& state, PlaceId place, std::uint32_t tokens) const;
  void set_in_tail(State& state, PlaceId place, std::uint64_t count) const;
  void set_in_enum(State& state, PlaceId place, std::uint32_t count) const;
  [[nodiscard]] PlaceId first_in_tail(StateView state, const Cell& field) const;
  void list_implied(StateView state, std::vector<Tokens>& marked) const;

  std::vector<Cell> cells_;
  std::uint32_t last_cell_ = 0;
  std::vector<Reading> readings_;  ///< for each bit of the head
  std::vector<PlaceId> places_;    ///< field by field
  std::vector<Word> place_bits_;
  std::vector<VariableField> variables_;
  std::map<const data::Structure*, std::shared_ptr<const Codebook>> codebooks_;
  std::size_t head_words_ = 0;
  unsigned spare_bits_ = 0;

  const Queues* queues_ = nullptr;
  std::vector<Implied> implied_;   ///< in order of message
  std::vector<PlaceId> implying_;  ///< their queues
};

[[noreturn]] void refuse_count();

/// The count of a place, refused if it does not fit.
[[nodiscard]] inline std::uint32_t checked_count(std::uint64_t count) {
  if (count > UINT32_MAX) refuse_count();
  return static_cast<std::uint32_t>(count);
}

}  // namespace causeq::net
