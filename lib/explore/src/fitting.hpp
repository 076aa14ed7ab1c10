// Makes a growing search faster: compiles its net to a `BitNet`, or fits the layout to its states.
#pragma once

#include "bit_net.hpp"

namespace causeq {

/// A generator for the states of a net, whose form may change between two batches.
class PackedGenerator : public Generator {
 public:
  /// A faster way to the edges of most states, for a small net in its own layout. Making one takes a fraction of a
  /// millisecond.
  [[nodiscard]] virtual std::optional<BitNet> compile(Budget& budget) = 0;

  [[nodiscard]] const net::Layout& layout() const { return layout_; }
  void set_layout(net::Layout layout) {
    assert(!bit_net_);
    layout_ = std::move(layout);
  }
  [[nodiscard]] const std::optional<BitNet>& bit_net() const { return bit_net_; }
  void use(std::optional<BitNet> compiled) { bit_net_ = std::move(compiled); }

 protected:
  explicit PackedGenerator(net::Layout layout) : layout_(std::move(layout)) {}

 private:
  net::Layout layout_;
  std::optional<BitNet> bit_net_;
};

/// The `i`th of a sequence of numbers below `count`. Every prefix of it is spread over the whole range, with half of
/// its members in the last quarter. A search's latest states tell the most about its next ones.
[[nodiscard]] std::size_t late_sample(std::size_t i, std::size_t count);

class Fitting {
 public:
  /// All must outlive it. `is_eager` is for tests: the first new layout is taken even if it saves little.
  Fitting(net::Net& net, PackedGenerator& generator, Search& search, bool is_eager)
      : net_(net), generator_(generator), search_(search), is_eager_(is_eager) {}

  /// Does nothing unless the rows have doubled since the last time.
  void review(Budget& budget);
  [[nodiscard]] bool has_repacked() const { return has_repacked_; }

 private:
  [[nodiscard]] bool serves_most(const BitNet& compiled) const;
  void repack(Budget& budget);

  net::Net& net_;
  PackedGenerator& generator_;
  Search& search_;
  bool is_eager_;
  std::size_t reviewed_rows_ = 0;
  std::size_t compiled_moves_ = 0;  ///< that the net had when it was last compiled
  bool has_repacked_ = false;
};

}  // namespace causeq
