// Ranks that work together in rounds, as in Valiant's bulk-synchronous model.
//
// Every kind of communication is one *round*: each rank tells each other how many bytes follow, a few figures, and
// whether it has failed; then the bytes follow. So a rank that fails need not know which round the others are in. It
// takes part in their next one, whatever that is, and all leave the work with the same error.
#pragma once

#include <array>
#include <map>

#include "causeq/base/budget.hpp"
#include "causeq/base/function_ref.hpp"
#include "causeq/cluster/parcel.hpp"
#include "causeq/cluster/transport.hpp"

namespace causeq::cluster {

/// Items for each rank, or from each.
template <class T>
using Mail = std::vector<std::vector<T>>;

using Figures = std::array<std::uint64_t, 4>;

/// The few numbers that each rank has sent to all others along with one round.
class Tally {
 public:
  explicit Tally(std::vector<Figures> figures) : figures_(std::move(figures)) {}

  [[nodiscard]] std::uint64_t of(Rank rank, std::size_t figure = 0) const { return figures_[rank][figure]; }
  [[nodiscard]] std::uint64_t sum(std::size_t figure = 0) const;
  /// The first rank with the greatest.
  [[nodiscard]] Rank greatest(std::size_t figure = 0) const;
  [[nodiscard]] std::uint64_t max(std::size_t figure = 0) const { return of(greatest(figure), figure); }
  /// The first rank whose figure is not the root rank's, if any.
  [[nodiscard]] std::optional<Rank> dissenter(std::size_t figure = 0) const;

 private:
  std::vector<Figures> figures_;
};

/// What one rank has done in one kind of work.
struct Traffic {
  std::uint64_t rounds = 0;
  std::uint64_t bytes = 0;        ///< that it sent to others
  std::uint64_t transitions = 0;  ///< in its slices of the graphs that were worked on
};

/// All ranks call each of its functions that communicate, and all functions that take a team, in the same order.
class Team {
 public:
  explicit Team(Transport& transport) : transport_(transport), rank_(transport.rank()), size_(transport.size()) {}

  [[nodiscard]] Rank rank() const { return rank_; }
  [[nodiscard]] Rank size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == kRootRank; }
  /// The rank that the low half of a hash names.
  [[nodiscard]] Rank owner(std::uint64_t hash) const { return static_cast<Rank>((hash & UINT32_MAX) * size_ >> 32); }

  /// Runs `work`, in which each round polls `budget`. If it throws on some ranks, the error of the first of those is
  /// thrown on all. `work` may catch only errors that it has raised on all ranks alike.
  void together(std::string_view phase, Budget& budget, FunctionRef<void()> work);
  /// Within `together`.
  [[nodiscard]] Budget& budget() const { return *budget_; }

  Tally tally(const Figures& mine);

  template <class T>
  [[nodiscard]] Mail<T> mail() const {
    return Mail<T>(size_);
  }

  /// Sends the span `items_for(to)` to each other rank. It leaves its own place in `in` as it is.
  template <class T, class ItemsFor>
  Tally round(const ItemsFor& items_for, Mail<T>& in, const Figures& mine) {
    static_assert(std::is_trivially_copyable_v<T>);
    in.resize(size_);
    const auto room = [&](Rank from, std::size_t bytes) {
      in[from].resize(bytes / sizeof(T));
      return std::as_writable_bytes(std::span(in[from]));
    };
    if (budget_ != nullptr) budget_->poll();
    return deliver([&](Rank to) { return std::as_bytes(items_for(to)); }, room, mine);
  }

  /// Delivers `out`, and leaves it empty.
  template <class T>
  Tally exchange(Mail<T>& out, Mail<T>& in, const Figures& mine = {}) {
    Tally figures = round<T>([&](Rank to) { return std::span<const T>(out[to]); }, in, mine);
    in[rank_].swap(out[rank_]);
    for (std::vector<T>& items : out) items.clear();
    return figures;
  }

  /// The items of all ranks.
  template <class T>
  [[nodiscard]] Mail<T> all_gather(std::vector<T> mine) {
    Mail<T> all;
    round<T>([&](Rank) { return std::span<const T>(mine); }, all, {});
    all[rank_] = std::move(mine);
    return all;
  }

  /// The items of rank `from`.
  template <class T>
  [[nodiscard]] std::vector<T> broadcast(Rank from, std::vector<T> items) {
    if (from != rank_) items.clear();
    return std::move(all_gather(std::move(items))[from]);
  }

  /// Takes each question to its `rank_of`, and returns the answers in the same order. Each rank calls `answer_all` once
  /// with the questions that have come to it, which returns `answers` to them.
  template <class Questions, class RankOf, class AnswerAll>
  [[nodiscard]] auto ask(const Questions& questions, const RankOf& rank_of, const AnswerAll& answer_all) {
    using Question = std::remove_cvref_t<decltype(questions[0])>;
    Mail<Question> asked;
    {
      Mail<Question> out = mail<Question>();
      for (std::vector<Question>& some : out) some.reserve(questions.size() / size_ + questions.size() / 16 / size_);
      for (const Question& question : questions) out[rank_of(question)].push_back(question);
      exchange(out, asked);
    }
    auto given = answer_all(std::move(asked));
    decltype(given) got;
    exchange(given, got);
    typename decltype(given)::value_type result;
    result.reserve(questions.size());
    std::vector<std::size_t> taken(size_);
    for (const Question& question : questions) {
      const Rank from = rank_of(question);
      result.push_back(got[from][taken[from]++]);
    }
    return result;
  }

  /// By phase.
  [[nodiscard]] const std::map<std::string_view, Traffic>& traffic() const { return traffic_; }
  void count_transitions(std::uint64_t count) { traffic_[phase_].transitions += count; }

 private:
  using Parts = FunctionRef<std::span<const std::byte>(Rank)>;
  using Room = FunctionRef<std::span<std::byte>(Rank, std::size_t)>;
  struct Header;

  Tally deliver(Parts parts, Room room, const Figures& mine);
  std::vector<Header> announce(Parts parts, const Figures& mine, bool has_failed);
  void transfer(Parts parts, Room room, std::span<const Header> headers) noexcept;
  Parcel first_error(const Parcel& mine, std::span<Header> headers);

  Transport& transport_;
  Rank rank_;
  Rank size_;
  Budget* budget_ = nullptr;
  std::string_view phase_;
  std::map<std::string_view, Traffic> traffic_;
};

/// What `answer` makes of each of the `questions` from each rank, in order.
template <class Questions, class Answer>
[[nodiscard]] auto answers(const std::vector<Questions>& questions, const Answer& answer) {
  Mail<decltype(answer(questions[0][0]))> result(questions.size());
  for (std::size_t from = 0; from < questions.size(); ++from) {
    result[from].reserve(questions[from].size());
    for (const auto& question : questions[from]) result[from].push_back(answer(question));
  }
  return result;
}

}  // namespace causeq::cluster
