// Work that can be put aside and taken up again, as a C++20 coroutine.
//
// A task runs until `co_yield Pause{}`, and other tasks may run before it goes on. So it must not keep, across a pause,
// a reference into anything that others can make grow. `co_await` runs a subtask, whose pauses are the caller's too.
//
// GCC 12 destroys a braced temporary twice if it stands in a `co_await` or `co_yield` and has a destructor. Name it.
#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

#include "causeq/base/budget.hpp"

namespace causeq {

/// What a task tells the one who decides whose turn is next.
struct Pause {
  Work foreseen = 0;  ///< what it expects to need before it can have a result
  Work earned = 0;    ///< so much of its work is linear in the input, and is not to count; the greatest figure stands
};

namespace detail {

struct TaskFrame {
  std::suspend_always initial_suspend() noexcept { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  void unhandled_exception() noexcept { error = std::current_exception(); }
  std::suspend_always yield_value(Pause given) noexcept {
    pause = given;
    return {};
  }

  bool resume() {
    if (subtask != nullptr && !subtask->resume()) return false;
    subtask = nullptr;
    handle.resume();
    return handle.done();
  }

  std::coroutine_handle<> handle;
  TaskFrame* subtask = nullptr;  ///< that it waits for
  Pause pause;
  std::exception_ptr error;
};

template <class T>
struct TaskResult : TaskFrame {
  void return_value(T given) { value.emplace(std::move(given)); }
  T take() { return std::move(*value); }

  std::optional<T> value;
};

template <>
struct TaskResult<void> : TaskFrame {
  void return_void() {}
  void take() {}
};

}  // namespace detail

/// It does nothing until it is resumed or awaited. It may be destroyed at any pause.
template <class T>
class [[nodiscard]] Task {
 public:
  struct promise_type : detail::TaskResult<T> {
    Task get_return_object() {
      this->handle = std::coroutine_handle<promise_type>::from_promise(*this);
      return Task(*this);
    }
  };

  Task(Task&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (frame_ != nullptr) frame_->handle.destroy();
  }

  /// Runs it to its next pause. Returns true if it has ended instead.
  [[nodiscard]] bool resume() { return frame_->resume(); }
  /// What it said at its last pause.
  [[nodiscard]] Pause pause() const {
    const detail::TaskFrame* innermost = frame_;
    while (innermost->subtask != nullptr) innermost = innermost->subtask;
    return innermost->pause;
  }
  /// Once it has ended. Throws what it has thrown.
  T result() {
    if (frame_->error) std::rethrow_exception(frame_->error);
    return frame_->take();
  }
  /// Runs it to its end, for a caller that has nothing else to do.
  T finish() {
    while (!resume()) continue;
    return result();
  }

  // For `co_await`.
  bool await_ready() { return resume(); }
  template <class Promise>
  void await_suspend(std::coroutine_handle<Promise> caller) {
    caller.promise().subtask = frame_;
  }
  T await_resume() { return result(); }

 private:
  explicit Task(promise_type& frame) : frame_(&frame) {}

  promise_type* frame_;
};

}  // namespace causeq
