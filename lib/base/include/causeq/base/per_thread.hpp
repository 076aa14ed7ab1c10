// One object for each thread that asks for one.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

namespace causeq {

class AnyPerThread {
 public:
  AnyPerThread();
  AnyPerThread(const AnyPerThread&) = delete;
  AnyPerThread& operator=(const AnyPerThread&) = delete;
  ~AnyPerThread();

  /// Empty at first.
  [[nodiscard]] std::shared_ptr<void>& local() const {
    thread_local std::array<Recent, 8> recents;
    Recent& recent = recents[serial_ % recents.size()];
    if (recent.serial != serial_) recent = {serial_, &look_up()};
    return *recent.own;
  }

 private:
  struct Table;
  /// To look a thread up takes longer than much of what its object is wanted for.
  struct Recent {
    std::uint64_t serial = 0;
    std::shared_ptr<void>* own = nullptr;
  };

  [[nodiscard]] std::shared_ptr<void>& look_up() const;

  std::uint64_t serial_;  ///< no other ever has the same, nor 0
  std::unique_ptr<Table> table_;
};

template <class T>
class PerThread {
 public:
  /// The first call on each thread makes it from `arguments`.
  template <class... Arguments>
  [[nodiscard]] T& local(const Arguments&... arguments) const {
    std::shared_ptr<void>& own = all_.local();
    if (!own) own = std::make_shared<T>(arguments...);
    return *static_cast<T*>(own.get());
  }

 private:
  AnyPerThread all_;
};

}  // namespace causeq
