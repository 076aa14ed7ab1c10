// Theorem (Groote and van de Pol, with causes). Let an enabled silent event be persistent on its own, and let its
// threads be unable to terminate. Then it is *inert*: the markings before and after it are divbranching bisimilar, and
// have the same faults ahead. If it has no choice of tokens, they are hhp bisimilar too.
//
// Proof. A run that avoids it leaves it enabled, commutes with it, and cannot terminate. So the second marking answers
// each event of the first by the same event, and the first answers the second by this one and then that.
#pragma once

#include "mail.hpp"
#include "persistence.hpp"

namespace causeq::certify {

class Inertness {
 public:
  Inertness(const net::Net& net, IsSilent is_silent, Keeps keeps, Siphons& siphons, Meter& meter)
      : net_(net), is_silent_(std::move(is_silent)), keeps_(keeps), siphons_(siphons), meter_(meter) {}

  // Each of these throws Rejected unless it holds.

  /// `tries_mail` says that the facts about mail are worth trying.
  void require_inert(const net::Marking& marking, const Firing& firing, bool tries_mail = false);
  /// That the messages of a place can be dropped.
  void require_stale(const net::Marking& marking, PlaceId message);
  /// For enabled events. It returns false, and does not throw, if there is no siphon at all.
  [[nodiscard]] bool is_shown_persistent(const net::Marking& marking, std::span<const Firing> events,
                                         bool keeps_causes);

  /// As `Siphons::begin_run`.
  void begin_run() {
    siphons_.begin_run();
    persistence_.begin_run();
    receives_.clear();
  }
  /// That the run has finished the transactions of the moves that mail has made inert.
  void end_run(const net::Marking& marking);

  [[nodiscard]] const Structure& structure();
  [[nodiscard]] bool has_used_mail() const { return has_used_mail_; }

 private:
  [[nodiscard]] bool has_no_rival(const net::Marking& marking, const Move& move) const;
  [[nodiscard]] bool owns_its_queue(const Move& move) const;
  Mail& mail();

  const net::Net& net_;
  IsSilent is_silent_;
  Keeps keeps_;
  Siphons& siphons_;
  Meter& meter_;
  std::optional<Structure> structure_;
  std::optional<Mail> mail_;
  Persistence persistence_{net_, meter_};
  Moves receives_;  ///< those moves
  bool has_used_mail_ = false;
};

}  // namespace causeq::certify
