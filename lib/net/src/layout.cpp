#include "causeq/net/layout.hpp"

#include <bit>

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/net/queues.hpp"

namespace causeq::net {
namespace {

constexpr unsigned kWordBits = 64;

Word tail_entry(PlaceId place, std::uint64_t count) { return Word{index(place)} << 32 | count; }
PlaceId place_of(Word entry) { return id_at<PlaceId>(entry >> 32); }

}  // namespace

void refuse_count() { throw LimitReached(Limit::kCapacity, "a place would hold more than 4,294,967,295 tokens"); }

Layout::Layout(std::span<const Field> fields, std::span<const data::Variable> variables,
               std::span<const Implied> implied, const Queues* queues, data::Store* store)
    : queues_(queues), implied_(implied.begin(), implied.end()) {
  std::size_t bit = 0;
  const auto align = [&] { bit = (bit + kWordBits - 1) / kWordBits * kWordBits; };
  const auto allot = [&](unsigned width) {
    if (width == 0) return Cell{};
    if (bit % kWordBits + width > kWordBits) align();
    const auto shift = static_cast<std::uint8_t>(bit % kWordBits);
    const Word mask = UINT64_MAX >> (kWordBits - width) << shift;
    const auto word = static_cast<std::uint32_t>(std::exchange(bit, bit + width) / kWordBits);
    return Cell{mask, Word{1} << shift, mask, word, shift, Kind::kCounter};
  };
  const auto give = [&](PlaceId place, const Cell& cell) {
    cells_.resize(std::max<std::size_t>(cells_.size(), index(place) + 1));
    assert(cells_[index(place)].kind == Kind::kNone && "a place has one cell");
    cells_[index(place)] = cell;
  };

  for (const data::Variable& variable : variables) {
    const Codebook* const codebook = store != nullptr ? codebook_for(variable.type, *store) : nullptr;
    const Word greatest =
        codebook != nullptr ? variable.type.size() - 1 : static_cast<Word>(variable.type.high - variable.type.low);
    assert(greatest <= UINT32_MAX);
    const Cell cell = allot(static_cast<unsigned>(std::bit_width(greatest)));
    variables_.push_back(
        {codebook, variable.type.low, static_cast<std::uint32_t>(cell.mask >> cell.shift), cell.word, cell.shift});
  }
  for (const auto& [places, width] : fields) {
    assert(width != 0 && width < 32 && !places.empty() && places.size() >> width == 0 && is_set(places));
    const Cell field = allot(width);
    const bool is_enum = places.size() > 1;
    readings_.resize(bit, {field.mask, static_cast<std::uint32_t>(places_.size()), field.shift, is_enum});
    place_bits_.resize(field.word + 1);
    place_bits_[field.word] |= field.mask;
    append(places_, places);
    for (std::size_t i = 0; i < places.size(); ++i)
      give(places[i], is_enum ? Cell{field.mask, field.one * (i + 1), 1, field.word, field.shift, Kind::kEnum} : field);
  }
  for (const auto [message, queue] : implied) {
    give(message, {.full = 1, .kind = Kind::kImplied});
    implying_.push_back(queue);
  }
  std::ranges::sort(implied_, {}, &Implied::message);
  make_set(implying_);

  last_cell_ = static_cast<std::uint32_t>(cells_.size());
  cells_.emplace_back();
  head_words_ = std::max<std::size_t>((bit + kWordBits - 1) / kWordBits, 1);
  spare_bits_ = static_cast<unsigned>(head_words_ * kWordBits - bit);
  place_bits_.resize(head_words_);
}

/// A variable that nothing writes has a range of one value, and needs none.
const Codebook* Layout::codebook_for(const data::Type& type, data::Store& store) {
  if (!type.is_structured() || type.low == type.high || type.size() > tuning::kMostValuesOfCodebook) return nullptr;
  std::shared_ptr<const Codebook>& codebook = codebooks_[type.structure.get()];
  if (!codebook) codebook = std::make_shared<const Codebook>(type, store);
  return codebook.get();
}

std::optional<std::size_t> Layout::lowest_bit(PlaceId place) const {
  const Cell& cell = cell_of(place);
  return cell.kind == Kind::kCounter ? std::optional(std::size_t{kWordBits} * cell.word + cell.shift) : std::nullopt;
}

std::uint32_t Layout::count_in_tail(StateView state, PlaceId place) const {
  const StateView tail = state.subspan(head_words_);
  const auto entry = std::ranges::lower_bound(tail, tail_entry(place, 0));
  return entry != tail.end() && place_of(*entry) == place ? static_cast<std::uint32_t>(*entry) : 0;
}

std::uint32_t Layout::count_anywhere(StateView state, PlaceId place) const {
  const Cell& cell = cell_of(place);
  if (cell.kind == Kind::kImplied) {
    const PlaceId queue = std::ranges::lower_bound(implied_, place, {}, &Implied::message)->queue;
    return static_cast<std::uint32_t>(std::ranges::count((*queues_)[count(state, queue)], place));
  }
  return cell.held(state) + ((state[cell.word] & cell.mask) < cell.full ? 0 : count_in_tail(state, place));
}

void Layout::remove_anywhere(State& state, PlaceId place, std::uint32_t tokens) const {
  const Cell& cell = cell_of(place);
  const bool is_all_in_head = cell.kind == Kind::kEnum ? first_in_tail(state, cell) == kNo<PlaceId>
                                                       : (state[cell.word] & cell.mask) < cell.full;
  assert(cell.kind == Kind::kImplied || count(state, place) >= tokens);
  if (!is_all_in_head) return set_count(state, place, count(state, place) - tokens);
  state[cell.word] -= cell.one * tokens;
}

void Layout::set_in_tail(State& state, PlaceId place, std::uint64_t count) const {
  const auto entry =
      std::lower_bound(state.begin() + static_cast<std::ptrdiff_t>(head_words_), state.end(), tail_entry(place, 0));
  const bool listed = entry != state.end() && place_of(*entry) == place;
  if (count == 0) {
    if (listed) state.erase(entry);
  } else if (listed) {
    *entry = tail_entry(place, count);
  } else {
    state.insert(entry, tail_entry(place, count));
  }
}

PlaceId Layout::first_in_tail(StateView state, const Cell& field) const {
  for (const Word entry : state.subspan(head_words_)) {
    if (cell_of(place_of(entry)).shares_enum(field)) return place_of(entry);
  }
  return kNo<PlaceId>;
}

/// Moves the token of the enum field to the tail, makes the change there, and moves the least token back.
void Layout::set_in_enum(State& state, PlaceId place, std::uint32_t count) const {
  const Cell& field = cell_of(place);
  if (const Word code = (state[field.word] & field.mask) >> field.shift; code != 0) {
    const PlaceId occupant = places_[readings_[field.word * kWordBits + field.shift].first_place + code - 1];
    set_in_tail(state, occupant, count_in_tail(state, occupant) + 1);
    state[field.word] &= ~field.mask;
  }
  set_in_tail(state, place, count);
  if (const PlaceId least = first_in_tail(state, field); least != kNo<PlaceId>) {
    set_in_tail(state, least, count_in_tail(state, least) - 1);
    state[field.word] |= cell_of(least).one;
  }
}

void Layout::set_count(State& state, PlaceId place, std::uint64_t count) const {
  const Cell& cell = cell_of(place);
  if (cell.kind == Kind::kImplied) return;
  if (cell.kind == Kind::kEnum) return set_in_enum(state, place, checked_count(count));
  const Word held = std::min<Word>(checked_count(count), cell.mask >> cell.shift);
  state[cell.word] = (state[cell.word] & ~cell.mask) | held << cell.shift;
  if (count != held || state.size() != head_words_) set_in_tail(state, place, count - held);
}

void Layout::list_implied(StateView state, std::vector<Tokens>& marked) const {
  for (const PlaceId queue : implying_) {
    const std::uint32_t order = count(state, queue);
    if (order == 0) continue;
    const std::size_t first = marked.size();
    for (const PlaceId message : (*queues_)[order]) {
      if (const Tokens tokens{message, 1}; cell_of(message).kind == Kind::kImplied) marked.push_back(tokens);
    }
    if (marked.size() < first + 2) continue;
    std::ranges::sort(std::span(marked).subspan(first), {}, &Tokens::place);
    std::size_t last = first;
    for (std::size_t i = first + 1; i < marked.size(); ++i) {
      if (marked[i].place == marked[last].place) {
        ++marked[last].count;
      } else {
        marked[++last] = marked[i];
      }
    }
    marked.resize(last + 1);
  }
}

void Layout::list(StateView state, std::vector<Tokens>& marked, std::vector<Value>& values) const {
  marked.clear();
  for (std::size_t word = 0; word < head_words_; ++word) {
    for (Word rest = state[word] & place_bits_[word]; rest != 0;) {
      const Reading& field = readings_[word * kWordBits + static_cast<unsigned>(std::countr_zero(rest))];
      const auto value = static_cast<std::uint32_t>((rest & field.mask) >> field.shift);
      const std::uint32_t offset = field.is_enum ? value - 1 : 0;
      const Tokens tokens{places_[field.first_place + offset], value - offset};
      marked.push_back(tokens);
      rest &= ~field.mask;
    }
  }
  if (state.size() != head_words_) {
    for (Tokens& tokens : marked) tokens.count = count_anywhere(state, tokens.place);
    for (const Word entry : state.subspan(head_words_)) {
      if (cell_of(place_of(entry)).held(state) == 0)
        marked.push_back({place_of(entry), static_cast<std::uint32_t>(entry)});
    }
  }
  if (!implying_.empty()) list_implied(state, marked);
  values.resize(variables_.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const VariableField& field = variables_[i];
    values[i] = field.value_of(state[field.word] >> field.shift & field.mask);
  }
}

void Layout::unpack(StateView state, std::vector<Tokens>& marked, std::vector<Value>& values) const {
  list(state, marked, values);
  if (!std::ranges::is_sorted(marked, {}, &Tokens::place)) std::ranges::sort(marked, {}, &Tokens::place);
}

void Layout::pack(std::span<const Tokens> marked, std::span<const Value> values, State& state) const {
  assert(std::ranges::is_sorted(marked, {}, &Tokens::place));
  state.assign(head_words_, 0);
  for (const Tokens tokens : marked) {
    const Cell& cell = cell_of(tokens.place);
    if (cell.kind == Kind::kImplied) continue;
    const Word room = cell.kind == Kind::kEnum ? Word{(state[cell.word] & cell.mask) == 0} : cell.mask >> cell.shift;
    const Word held = std::min<Word>(tokens.count, room);
    state[cell.word] += held * cell.one;
    if (tokens.count > held) state.push_back(tail_entry(tokens.place, tokens.count - held));
  }
  set_values(state, values);
}

void Layout::set_values(State& state, std::span<const Value> values) const {
  for (std::size_t i = 0; i < values.size(); ++i) set_value(state, id_at<data::VariableId>(i), values[i]);
}

}  // namespace causeq::net
