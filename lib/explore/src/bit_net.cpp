#include "bit_net.hpp"

#include <bit>

#include "causeq/base/tuning.hpp"

namespace causeq {

using net::Move;
using net::PlaceId;

class BitNet::Compiler {
 public:
  Compiler(const net::Net& net, FunctionRef<bool(PlaceId)> needs_no_reduction,
           FunctionRef<LabelId(const net::Firing&)> label_of)
      : net_(net), needs_no_reduction_(needs_no_reduction), label_of_(label_of) {}

  std::optional<BitNet> run() && {
    result_.words_ = net_.layout().head_words();
    if (net_.has_queues() || result_.words_ > kMostWords || !add_places()) return std::nullopt;
    for (const net::Join& join : net_.joins) {
      Change change;
      for (const PlaceId input : join.inputs) {
        set(change.take, input);
        change.ordinary &= needs_no_reduction_(input);
      }
      add_output(change, join.output);
      result_.changes_.push_back(change);
    }
    bool unweighted = true;
    net_.for_each_move([&](const Move& move) { unweighted &= add_move(move); });
    if (!unweighted || moves_.size() > 4 * tuning::kMostBitNetEvents) return std::nullopt;
    add_events();
    if (result_.events_.size() > tuning::kMostBitNetEvents) return std::nullopt;
    add_tables();
    return std::move(result_);
  }

 private:
  void set(Bits& bits, PlaceId place) const {
    const std::size_t bit = net_.layout().lowest_bit(place).value();
    bits[bit / 64] |= Word{1} << bit % 64;
  }

  static bool overlap(const Bits& a, const Bits& b) {
    return !std::ranges::equal(a, b, [](Word x, Word y) { return (x & y) == 0; });
  }

  bool add_places() {
    Bits lowest{};
    for (std::size_t i = 0; i < net_.place_count(); ++i) {
      const auto id = id_at<PlaceId>(i);
      const net::Place& place = net_[id];
      if (place.role == net::Role::kFork) continue;
      if (!net_.layout().lowest_bit(id) || !place.outgoing.selectors.empty()) return false;
      set(lowest, id);
      if (place.lists_moves() && place.outgoing.endings.empty()) set(result_.cannot_end_, id);
    }
    for (std::size_t i = 0; i < result_.words_; ++i) result_.crowds_[i] = net_.layout().place_bits(i) & ~lowest[i];
    return true;
  }

  void add_output(Change& change, PlaceId id) const {
    const net::Place& place = net_[id];
    Bits needs_empty{};
    if (!place.fork) {
      set(needs_empty, id);
    } else if (place.fork->region != kNo<net::RegionId>) {
      for (const PlaceId member : net_.regions[place.fork->region]) set(needs_empty, member);
    }
    change.ordinary &= !overlap(needs_empty, change.put);
    for (std::size_t i = 0; i < kMostWords; ++i) change.must_be_empty[i] |= needs_empty[i];
    if (place.fork) {
      for (const net::Fork::Branch& branch : place.fork->branches) add_output(change, branch.place);
      return;
    }
    set(change.put, id);
    change.ordinary &= needs_no_reduction_(id);
    // The place that says that a join is pending is marked first, and so never completes it.
    if (place.join != kNo<net::JoinId> && place.slots != 0) change.joins.push_back(index(place.join));
  }

  bool add_move(const Move& move) {
    Change change{.ordinary = move.data == nullptr};
    for (const net::Arc arc : move.inputs) {
      set(change.take, arc.place);
      change.ordinary &= needs_no_reduction_(arc.place);
    }
    if (move.context) {
      for (const PlaceId place : move.context->resets) set(change.take, place);
    }
    for (const net::Arc arc : move.outputs) add_output(change, arc.place);
    moves_.push_back(&move);
    result_.changes_.push_back(change);
    const auto is_single = [](net::Arc arc) { return arc.weight == 1; };
    return std::ranges::all_of(move.inputs, is_single) && std::ranges::all_of(move.outputs, is_single);
  }

  void add_events() {
    const auto change_of = [&](std::size_t move) { return static_cast<std::uint32_t>(net_.joins.size() + move); };
    for (std::size_t i = 0; i < moves_.size() && result_.events_.size() <= tuning::kMostBitNetEvents; ++i) {
      const Move& move = *moves_[i];
      if (!move.is_offer()) result_.events_.push_back({label_of_({{&move, nullptr}}), change_of(i), kAlone});
      for (std::size_t j = 0; move.is_offer() && move.side == 0 && j < moves_.size(); ++j) {
        const Move& partner = *moves_[j];
        if (partner.channel == move.channel && partner.side == 1 && partner.place() != move.place() &&
            meet(move, partner)) {
          result_.events_.push_back({label_of_({{&move, &partner}}), change_of(i), change_of(j)});
        }
      }
    }
    std::ranges::stable_sort(result_.events_, {}, &Event::label);
  }

  /// A move that needs two tokens on a place needs it both marked and unmarked, and so is never enabled here.
  void add_needs(const Move& move, Bits& marked, Bits& unmarked) const {
    for (const net::Arc arc : move.inputs) set(marked, arc.place);
    if (move.flag != kNo<PlaceId>) set(move.sets_flag ? unmarked : marked, move.flag);
    if (!move.context) return;
    for (const net::Context::Bound bound : move.context->bounds) {
      if (bound.least > 0) set(marked, bound.place);
      if (bound.least > 1 || bound.most == 0) set(unmarked, bound.place);
    }
  }

  void add_tables() {
    const std::size_t bytes = 8 * result_.words_;
    result_.event_words_ = (result_.events_.size() + 63) / 64;
    result_.allowed_.resize(result_.event_words_ * bytes);
    for (std::size_t e = 0; e < result_.events_.size(); ++e) {
      Bits marked{};
      Bits unmarked{};
      for (const std::uint32_t change : {result_.events_[e].first, result_.events_[e].second}) {
        if (change != kAlone) add_needs(*moves_[change - net_.joins.size()], marked, unmarked);
      }
      for (std::size_t byte = 0; byte < bytes; ++byte) {
        const Word ones = marked[byte / 8] >> byte % 8 * 8 & 0xff;
        const Word zeros = unmarked[byte / 8] >> byte % 8 * 8 & 0xff;
        std::array<Word, 256>& table = result_.allowed_[e / 64 * bytes + byte];
        for (Word value = 0; value < 256; ++value)
          table[value] |= Word{((~value & ones) | (value & zeros)) == 0} << e % 64;
      }
    }
  }

  const net::Net& net_;
  FunctionRef<bool(PlaceId)> needs_no_reduction_;
  FunctionRef<LabelId(const net::Firing&)> label_of_;
  std::vector<const Move*> moves_;
  BitNet result_;
};

std::optional<BitNet> BitNet::compile(const net::Net& net, FunctionRef<bool(PlaceId)> needs_no_reduction,
                                      FunctionRef<LabelId(const net::Firing&)> label_of) {
  return Compiler(net, needs_no_reduction, label_of).run();
}

template <std::size_t Words>
bool BitNet::apply(const Change& change, std::array<Word, Words>& state) const {
  Word clash = 0;
  for (std::size_t i = 0; i < Words; ++i) {
    state[i] &= ~change.take[i];
    clash |= state[i] & change.must_be_empty[i];
    state[i] |= change.put[i];
  }
  for (const std::uint32_t number : change.joins) {
    const Change& join = changes_[number];
    Word missing = 0;
    for (std::size_t i = 0; i < Words; ++i) missing |= join.take[i] & ~state[i];
    if (missing == 0 && !apply(join, state)) return false;
  }
  return clash == 0 && change.ordinary;
}

template <std::size_t Words>
bool BitNet::expand_words(StateView state, Successors& out) const {
  std::array<Word, Words> source{};
  Word crowded = 0;
  Word running = 0;
  for (std::size_t i = 0; i < Words; ++i) {
    source[i] = state[i];
    crowded |= source[i] & crowds_[i];
    running |= source[i] & cannot_end_[i];
  }
  if (crowded != 0 || running == 0) return false;

  const Successors::Mark before = out.mark();
  const std::array<Word, 256>* table = allowed_.data();
  for (std::size_t word = 0; word < event_words_; ++word) {
    Word enabled = ~Word{0};
#pragma GCC unroll 8
    for (std::size_t byte = 0; byte < 8 * Words; ++byte) enabled &= (*table++)[source[byte / 8] >> byte % 8 * 8 & 0xff];
    for (; enabled != 0; enabled &= enabled - 1) {
      const Event event = events_[64 * word + static_cast<unsigned>(std::countr_zero(enabled))];
      std::array<Word, Words> target = source;
      if (!apply(changes_[event.first], target) || (event.second != kAlone && !apply(changes_[event.second], target))) {
        out.truncate(before);
        return false;
      }
      out.add(event.label, target);
    }
  }
  return true;
}

bool BitNet::expand(StateView state, Successors& out) const {
  if (state.size() != words_) return false;
  switch (words_) {
    case 1: return expand_words<1>(state, out);
    case 2: return expand_words<2>(state, out);
    case 3: return expand_words<3>(state, out);
    default: return expand_words<kMostWords>(state, out);
  }
}

}  // namespace causeq
