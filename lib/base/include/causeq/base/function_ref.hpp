#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

namespace causeq {

template <class Signature>
class FunctionRef;

/// A reference to something callable, for parameters: C++26's `std::function_ref`.
template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <std::invocable<Args...> F>
  FunctionRef(const F& function)
      // NOLINTNEXTLINE(performance-unnecessary-value-param): the signature says how arguments are passed
      : object_(std::addressof(function)), call_([](const void* object, Args... args) -> Result {
          return (*static_cast<const F*>(object))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return call_(object_, std::forward<Args>(args)...); }

 private:
  const void* object_;
  Result (*call_)(const void*, Args...);
};

}  // namespace causeq
