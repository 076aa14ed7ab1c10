// A small net, compiled to operations on whole words.
//
// It serves the states in which no place has two tokens, which in most models is all of them. The enabled events come
// from a table for each byte of the state, without a branch; an event is a few masks. A state with anything out of the
// ordinary, such as an event that uses a variable, is left to `net::TokenGame`, which orders its edges in another way.
#pragma once

#include "causeq/net/net.hpp"

namespace causeq {

class BitNet {
 public:
  /// Nothing unless `net`, which must be fully expanded, is small enough. An event is ordinary only if
  /// `needs_no_reduction` accepts every place that it changes.
  [[nodiscard]] static std::optional<BitNet> compile(const net::Net& net,
                                                     FunctionRef<bool(net::PlaceId)> needs_no_reduction,
                                                     FunctionRef<LabelId(const net::Firing&)> label_of);

  /// Adds the edges of `state`, or adds nothing and returns false.
  [[nodiscard]] bool expand(StateView state, Successors& out) const;

 private:
  static constexpr std::size_t kMostWords = 4;
  using Bits = std::array<Word, kMostWords>;

  /// What a move or a join does, with the forks that follow.
  struct Change {
    Bits take{};
    Bits put{};
    Bits must_be_empty{};  ///< after the taking
    bool ordinary = true;
    boost::container::small_vector<std::uint32_t, 2> joins;  ///< those that it may complete
  };
  struct Event {
    LabelId label;
    std::uint32_t first;   ///< changes
    std::uint32_t second;  ///< `kAlone` if there is none
  };
  static constexpr std::uint32_t kAlone = UINT32_MAX;

  class Compiler;

  template <std::size_t Words>
  bool expand_words(StateView state, Successors& out) const;
  template <std::size_t Words>
  bool apply(const Change& change, std::array<Word, Words>& state) const;

  std::size_t words_ = 0;
  Bits crowds_{};  ///< all bits of the counters but their lowest
  Bits cannot_end_{};
  std::vector<Change> changes_;  ///< the joins, by their number, and then the moves
  std::vector<Event> events_;    ///< in order of label
  std::size_t event_words_ = 0;
  /// For each word of events, each byte of the state and each value of that byte: the events that it allows.
  std::vector<std::array<Word, 256>> allowed_;
};

}  // namespace causeq
