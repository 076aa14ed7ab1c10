// Looks for a run of one side that the other cannot do.
//
// The other side follows along in one way, taking silent events until it can do the next action. That is cheap, and if
// it keeps up there is nothing to find. If it loses track after it had a choice, the formula of the run is evaluated on
// it, which tries all its ways.
#include "causeq/base/tuning.hpp"
#include "causeq/logic/evaluation.hpp"
#include "causeq/logic/text.hpp"
#include "causeq/methods/on_demand.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/witness/strategy.hpp"
#include "monitor.hpp"
#include "schedules.hpp"

namespace causeq {
namespace {

class TraceMonitor final : public Monitor {
 public:
  TraceMonitor(const Query& query, Hand attacker)
      : query_(query), attacker_(attacker), defender_(query.system(other(attacker)), query.budget) {}

  void restart() override {
    defender_.restart([this](const net::Move& move, Runner::Key now) {
      return is_skipped(move.label) ? after_random_delay(now, random_) : Runner::Key{UINT64_MAX};
    });
    word_.clear();
    has_chosen_ = false;
    lost_at_ = 0;
  }

  Status look(Runner& runner, const std::optional<net::Firing>& next, Run& run) override {
    const bool terminates = !next && runner.terminates();
    const LabelId label = next ? shown(next->label()) : terminates ? kTerminate : kNo<LabelId>;
    const bool adds = label != kNo<LabelId> && !is_skipped(label);
    if (adds) word_.push_back(label);
    if (lost_at_ == 0 && (!adds || follow(label))) return Status::kOpen;

    // Once it has lost track, the word is evaluated whenever its length has doubled.
    if (word_.size() < (next ? 2 * lost_at_ : lost_at_ + 1)) return Status::kOpen;
    lost_at_ = word_.size();
    const logic::Truth truth = has_chosen_ ? can_follow() : logic::Truth::kFalse;
    if (truth != logic::Truth::kFalse) return truth == logic::Truth::kTrue ? Status::kOpen : Status::kHopeless;
    if (next) run.push_back(*next);
    return Status::kFound;
  }

  std::optional<Outcome> confirm(const Run& run, Method method) override {
    const auto the_run = [&](const logic::Formulas&, logic::FormulaId) {
      return logic::World::of_run(query_.system(attacker_), run, query_.budget);
    };
    const Hint hint{attacker_, the_run};
    logic::Formulas formulas;
    return refute_by(query_, logic::print_formula(formulas, formula(formulas), &query_.budget), method, &hint);
  }

 private:
  [[nodiscard]] bool is_skipped(LabelId label) const { return label == kTau && query_.tau() == Tau::kSilent; }

  /// A label of the attacker as the relation sees it, in `actions_`.
  LabelId shown(LabelId label) {
    while (shown_.size() <= index(label)) {
      const LabelId exact = actions_.import(query_.system(attacker_).labels(), id_at<LabelId>(shown_.size()));
      shown_.push_back(query_.tau() == Tau::kSilent ? actions_.without_tau(exact) : exact);
    }
    return shown_[label];
  }

  bool follow(LabelId action) {
    const net::Net& net = defender_.system().net();
    // A step that holds `tau` goes by another name here.
    has_chosen_ = has_chosen_ || defender_.system().moves_in_steps();
    for (std::size_t waited = 0; waited < tuning::kSilentEventsBeforeAnswer + net.move_count(); ++waited) {
      std::optional<net::Firing> silent =
          query_.tau() == Tau::kSilent && !defender_.labelled(kTau).empty() ? defender_.next() : std::nullopt;
      if (silent && !is_skipped(silent->label())) silent.reset();
      has_chosen_ = has_chosen_ || silent;
      if (action == kTerminate ? defender_.terminates() : answer(net.labels.find(actions_.text(action)))) return true;
      if (!silent) break;
      defender_.fire(*silent);
    }
    return false;
  }

  bool answer(LabelId label) {
    std::optional<net::Firing> chosen;
    std::uint64_t count = 0;
    for (const net::Move* move : defender_.labelled(label)) {
      const std::optional<net::Firing> event = defender_.event_of(*move);
      if (event && random_() % ++count == 0) chosen = event;
    }
    has_chosen_ = has_chosen_ || count > 1;
    if (chosen) defender_.fire(*chosen);
    return chosen.has_value();
  }

  logic::FormulaId formula(logic::Formulas& formulas) const {
    std::vector<logic::Modality> modalities;
    modalities.reserve(word_.size());
    for (const LabelId action : word_)
      modalities.push_back(modality_of(actions_, action, reach_of_runs(query_.relation.abstraction)));
    return formulas.chain(modalities);
  }

  logic::Truth can_follow() try {
    logic::Formulas formulas;
    const logic::FormulaId root = formula(formulas);
    const auto world = world_on_demand(*query_.sides[other(attacker_)], formulas, root,
                                       {query_.options.reduction, tuning::kStatesOfDefenderOfRun}, query_.budget);
    return logic::Evaluation(formulas, root, *world, query_.budget).value(root);
  } catch (const LimitReached& limit) {
    if (!limit.is_local()) throw;
    return logic::Truth::kUnknown;
  }

  Query query_;
  Hand attacker_;
  Runner defender_;
  Random random_;
  Labels actions_;
  IdVector<LabelId, LabelId> shown_;

  std::vector<LabelId> word_;
  bool has_chosen_ = false;  ///< whether the defender could have gone another way
  std::size_t lost_at_ = 0;  ///< the length of the word when it was last evaluated; 0 while the defender keeps up
};

}  // namespace

std::unique_ptr<Monitor> trace_monitor(const Query& query, Hand attacker) {
  return std::make_unique<TraceMonitor>(query, attacker);
}

}  // namespace causeq
