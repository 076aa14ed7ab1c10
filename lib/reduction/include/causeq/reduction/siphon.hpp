// Proves that certain things cannot happen before a given event does.
//
// A happening is *dead* if it lacks something that only dead happenings could supply. That is the closure under
// necessary enabling sets of Valmari's stubborn sets; in a plain net, the places involved form an empty siphon. The
// greatest such set is found on the fly: each happening is assumed dead and watches one thing that it lacks, and looks
// for another when that assumption is refuted. A proof visits only the part of the net that it needs, and each part
// once.
#pragma once

#include "causeq/net/marking.hpp"
#include "causeq/reduction/dependencies.hpp"

namespace causeq::reduction {

class SiphonSearch {
 public:
  SiphonSearch(const net::Net& net, const Dependencies& tables);

  /// Starts a proof about the runs from `marking` in which `event` does not happen.
  void begin(const net::Marking& marking, const net::Firing& event);

  /// Until `end_run`, the marking of each proof must be reachable from that of the one before. A watch that one proof
  /// has shown to be quiet without any assumption then stays so, and later proofs stop there.
  void begin_run() { run_ = ++runs_; }
  void end_run() { run_ = kNoRun; }
  [[nodiscard]] bool is_in_a_run() const { return run_ != kNoRun; }

  /// Takes `happening` as dead without a proof. The caller guarantees that it cannot happen before some other
  /// assumption or goal has failed. Call this before any `require_`.
  void assume_dead(HappeningId happening);

  void require_dead(HappeningId happening);
  void require_quiet(WatchId watch);

  /// Whether all that was required holds.
  [[nodiscard]] bool prove();

  /// If it does: the watches that this proof has shown to be quiet.
  void write(certify::Siphon& siphon) const;

  /// If the proof has failed: a move or an offer that lacks nothing, and could set off what was required not to happen.
  [[nodiscard]] HappeningId culprit() const { return culprit_; }
  /// How many claims all proofs have looked at.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  static constexpr std::uint32_t kEnd = UINT32_MAX;
  static constexpr std::uint64_t kNoRun = 0;

  /// What is known of a watch or a happening in this proof.
  struct Claim {
    std::uint32_t proof = 0;  ///< the other fields are stale unless this is the present one
    std::uint32_t dependants = kEnd;
    std::uint32_t tried = 0;                 ///< of a happening's options
    HappeningId culprit = kNo<HappeningId>;  ///< of the first refuted claim that this one depended on
    bool refuted = false;
    bool required = false;
    bool assumed = false;
  };
  struct Link {
    std::uint32_t dependant;
    std::uint32_t next;
  };
  /// A reason for a happening to be dead.
  struct Option {
    bool holds = false;
    WatchId watch = kNo<WatchId>;  ///< what must stay quiet; none if it holds for ever
  };

  [[nodiscard]] std::uint32_t option_count(Dependencies::Happening happening) const;
  [[nodiscard]] Option option(Dependencies::Happening happening, std::uint32_t i) const;
  [[nodiscard]] Option lacks(net::PlaceId place, std::uint32_t tokens) const;

  [[nodiscard]] bool guard_may_hold(const net::Move& move) const;

  Claim& visit(WatchId watch);
  Claim& visit(HappeningId happening);
  void choose_option(HappeningId happening);
  void examine(WatchId watch);
  void refute(WatchId watch, HappeningId culprit);
  void fail_if_required(const Claim& claim);
  [[nodiscard]] bool failed() const { return culprit_ != kNo<HappeningId>; }
  void depend(Claim& on, std::uint32_t dependant);
  void mark_downstream(const net::Firing& event);

  const net::Net& net_;
  const Dependencies& tables_;
  const net::Marking* marking_ = nullptr;
  std::uint32_t proof_ = 0;
  HappeningId culprit_ = kNo<HappeningId>;
  std::uint64_t work_ = 0;
  IdVector<WatchId, Claim> watches_;
  IdVector<HappeningId, Claim> happenings_;
  std::vector<Link> links_;
  std::vector<WatchId> unexamined_;
  std::vector<HappeningId> unsettled_;           ///< those whose option has been refuted
  IdVector<WatchId, std::uint32_t> downstream_;  ///< the last proof whose event leads to this place
  std::vector<net::PlaceId> frontier_;
  std::optional<net::Firing> unmarked_event_;  ///< the event of this proof, until a hint is needed

  std::uint64_t runs_ = 0;
  std::uint64_t run_ = kNoRun;
  IdVector<WatchId, std::uint64_t> quiet_in_run_;  ///< the last run in which it was found to be quiet for ever
  std::vector<WatchId> examined_;
  bool needs_assumption_ = false;  ///< whether a watch of this proof may rest on one
};

}  // namespace causeq::reduction
