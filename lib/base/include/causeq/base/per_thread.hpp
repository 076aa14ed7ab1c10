// One object for each thread that asks for one.
#pragma once

#include <memory>

namespace causeq {

class AnyPerThread {
 public:
  AnyPerThread();
  AnyPerThread(const AnyPerThread&) = delete;
  AnyPerThread& operator=(const AnyPerThread&) = delete;
  ~AnyPerThread();

  /// Empty at first.
  [[nodiscard]] std::shared_ptr<void>& local() const;

 private:
  struct Table;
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
