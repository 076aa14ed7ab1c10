#pragma once

#include "causeq/property/observation.hpp"
#include "causeq/space/size.hpp"

namespace causeq {

/// What a search knows of its property. With neither member set, it has to go on.
struct SearchResult {
  bool holds = false;
  /// It names states of the search, so check it before anything else explores the same side.
  std::optional<ViolatingPath> violation;

  [[nodiscard]] bool is_settled() const { return holds || violation; }
};

/// Looks for a violation of one property, a piece at a time. See `Side::search`.
class PropertySearch {
 public:
  /// Others may grow `space` too. `property` must outlive the search.
  PropertySearch(std::shared_ptr<StateSpace> space, const Property& property)
      : space_(std::move(space)), property_(property) {}
  PropertySearch(const PropertySearch&) = delete;
  PropertySearch& operator=(const PropertySearch&) = delete;
  virtual ~PropertySearch() = default;

  /// A look costs as much as there are states, however few are new.
  enum class Look : std::uint8_t { kNow, kIfFinished };

  /// Explores until it has reached `extent`, which counts from the start, and looks at all that there is. A fault of
  /// the model violates `error-free`; for any other property it is thrown as InputError.
  [[nodiscard]] SearchResult go_on(Extent extent, Budget& budget, Look when = Look::kNow);

  /// Looks at `space()` without exploring, as when `go_on` has reached a limit.
  [[nodiscard]] SearchResult scan(Budget& budget) const;

  [[nodiscard]] virtual Explored explored() const { return progress_of(*space_); }
  /// The part that is in this process.
  [[nodiscard]] const StateSpace& space() const { return *space_; }

 protected:
  [[nodiscard]] const Property& property() const { return property_; }
  virtual void grow(Extent extent, Budget& budget) { space_->grow(extent, budget); }
  /// What is known once `grow` has returned.
  [[nodiscard]] virtual SearchResult look(Budget& budget) { return scan(budget); }

 private:
  std::shared_ptr<StateSpace> space_;
  const Property& property_;
};

}  // namespace causeq
