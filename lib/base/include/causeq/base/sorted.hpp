// Sets kept as sorted vectors.
#pragma once

#include <algorithm>
#include <vector>

namespace causeq {

template <class T>
void sort_unique(std::vector<T>& elements) {
  std::sort(elements.begin(), elements.end());
  elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
}

template <class Sorted, class T>
[[nodiscard]] bool contains(const Sorted& sorted, const T& element) {
  return std::binary_search(sorted.begin(), sorted.end(), element);
}

}  // namespace causeq
