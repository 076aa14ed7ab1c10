// Small operations on sequences.
#pragma once

#include <algorithm>
#include <iterator>

namespace causeq {

/// Sorts `items` and drops duplicates.
template <class Container>
void make_set(Container& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <class Container, class Other>
void append(Container& items, const Other& more) {
  items.insert(items.end(), more.begin(), more.end());
}

template <class Container>
void move_all(Container& items, Container more) {
  items.insert(items.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

}  // namespace causeq
