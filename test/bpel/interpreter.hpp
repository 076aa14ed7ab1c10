// The naive twin of the translation: the activities of WS-BPEL, run directly by the rules in docs/bpel.md.
#pragma once

#include "random_process.hpp"

namespace causeq::test {

/// A set of the visible events so far, each by its position in the run.
using Causes = std::uint32_t;

/// For each operation from `a` on, a bit for each value that its messages may bring.
using Partners = std::array<unsigned, 7>;

/// One instance of a process, at some moment.
class Instance {
 public:
  struct Step;

  /// `partners` matter only to a process with data.
  explicit Instance(const RandomProcess& process, const Partners* partners = nullptr);

  /// The events that can happen now. `event` is the bit that a visible one would have.
  [[nodiscard]] std::vector<Step> steps(Causes event) const;
  [[nodiscard]] bool has_ended() const { return root_.phase == Phase::kDone; }
  /// Equal only for equal states.
  [[nodiscard]] std::vector<std::uint32_t> key() const;

 private:
  enum class Phase : std::uint8_t { kAwaitingLinks, kActive, kCompleted, kDone, kFaulting, kFaulted };

  struct Status {
    bool value = false;
    Causes causes = 0;
  };
  /// An activity that will not be performed, inside the part `skipped`, with the causes of that decision.
  struct Dead {
    int node = 0;
    int skipped = 0;
    Causes causes = 0;
  };
  /// Each round of a loop has new links.
  struct Links {
    std::map<int, Status> statuses;
    std::vector<Dead> dead;
  };
  struct Run {
    int node = 0;
    Causes past = 0;
    Phase phase = Phase::kAwaitingLinks;
    std::size_t count = 0;  ///< of its events, or of the children or rounds that it has started
    int rounds = -1;        ///< of a `forEach`, once it has started
    std::vector<Run> children;
    Links links;  ///< of the process or a round
  };
  struct Chooser;

  [[nodiscard]] const Node& at(int node) const { return process_->nodes[node]; }
  [[nodiscard]] Links& links_of(Run& run, Links& around) const;
  [[nodiscard]] bool suppresses(int node) const;
  [[nodiscard]] static bool evaluate(const Join& join, const Links& links);
  /// None if it may come out either way.
  [[nodiscard]] Test outcome(Test test, Datum datum) const;
  static void add_key(const Run& run, std::vector<std::uint32_t>& key);

  void settle();
  bool settle(Run& run, Links& around) const;
  bool try_to_start(Run& run, Links& links) const;
  bool proceed(Run& run) const;
  void skip_contents(int skipped, Causes causes, Links& links) const;
  bool eliminate(const Dead& dead, Links& links) const;

  void step(Run& run, Links& around, Chooser& chooser);
  bool receive(Run& run, const Node& node, const std::string& label, Chooser& chooser);
  void complete(Run& run, Links& links, Chooser& chooser) const;
  void choose_branch(Run& run, Links& links, Chooser& chooser);

  const RandomProcess* process_;
  const Partners* partners_;
  Store store_{};
  Run root_;
};

struct Instance::Step {
  std::string label;  ///< empty if it is silent
  Causes causes = 0;
  Instance target;
  std::optional<int> value;  ///< that a message brings
};

}  // namespace causeq::test
