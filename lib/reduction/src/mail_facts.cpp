// Each condition here has a model in test/reduction that gets a wrong verdict without it.
#include "causeq/reduction/mail_facts.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/graph/closure.hpp"
#include "transaction.hpp"

namespace causeq::reduction {

using net::Move;
using net::PlaceId;

/// For one agent.
class MailFacts::Prover {
 public:
  /// Thrown when the effort is spent.
  struct Exhausted : std::exception {};

  Prover(MailFacts& facts, const Agent& agent, const Dependencies& tables, const Observer* observer,
         std::uint64_t& effort, Pacer& pacer)
      : facts_(facts),
        agents_(facts.agents_),
        agent_(agent),
        tables_(tables),
        net_(tables.net()),
        observer_(observer),
        effort_(effort),
        pacer_(pacer) {}

  void run() {
    list_steps();
    find_stale_messages();
    note_sequels();
    find_commuting_receives();
    note_sequels();
  }

 private:
  using Bits = boost::dynamic_bitset<>;
  enum class StepId : std::uint32_t {};

  /// A live move of the agent.
  struct Step {
    const Move* move;
    PlaceId message;  ///< `kNo` if it takes none
    std::optional<Transaction> transaction;
    bool is_silent;
  };

  void spend(std::uint64_t steps) {
    if (steps > effort_) throw Exhausted();
    pacer_.step(steps);
    effort_ -= steps;
  }

  [[nodiscard]] bool is_silent(const Move& move) const {
    return observer_ == nullptr ? move.label == kTau : !(*observer_)(net_, move);
  }
  [[nodiscard]] bool is_in_a_bag(PlaceId message) const { return net_[message].queue == kNo<PlaceId>; }
  [[nodiscard]] StepId id_of(const Step& step) const {
    return id_at<StepId>(static_cast<std::size_t>(&step - steps_.data()));
  }
  /// In order of message. None if the place is not the agent's.
  [[nodiscard]] std::span<const Step> steps_at(PlaceId place) const {
    if (agents_.of(place) != agents_.of(agent_.places.front()) || !net_[place].lists_moves()) return {};
    return {steps_.data() + first_step_[agents_.position(place)],
            steps_.data() + first_step_[agents_.position(place) + 1]};
  }

  void list_steps() {
    for (const PlaceId place : agent_.places) {
      first_step_.push_back(steps_.size());
      for (const net::MoveId id : tables_.takers[place]) {
        const Move& move = tables_.move(id);
        // A move that takes two places of the agent never has both, and is listed at the first.
        if (move.place() != place || !agents_.is_live(move)) continue;
        spend(tuning::kProofStepsPerTransaction);
        steps_.push_back({&move, move.inputs.size() > 1 ? move.inputs[1].place : kNo<PlaceId>,
                          transaction_of(net_, move, [&](const Move& next) { return is_silent(next); }),
                          is_silent(move)});
      }
      std::ranges::stable_sort(std::span(steps_).subspan(first_step_.back()), {}, &Step::message);
    }
    first_step_.push_back(steps_.size());
  }

  void note_sequels() {
    for (const Step& step : steps_) {
      if (!facts_.is_confluent(*step.move)) continue;
      for (const net::MoveId sequel : step.transaction.value().sequels) facts_.is_sequel_[sequel] = true;
    }
  }

  [[nodiscard]] bool is_discard(const Step& step) const {
    return step.is_silent && step.transaction && step.message != kNo<PlaceId> && is_in_a_bag(step.message) &&
           step.transaction->tokens == Transaction::Places{step.move->place()};
  }

  /// For each place, the messages of the steps that `counts` accepts, there or at any later place.
  std::vector<Bits> messages_ahead(FunctionRef<bool(const Step&)> counts) {
    const std::uint64_t words = 1 + agent_.messages.size() / 64;
    spend(words * agent_.places.size());
    std::vector<Bits> ahead(agent_.places.size());
    for (Bits& messages : ahead) {
      pacer_.step();
      messages.resize(agent_.messages.size());
    }
    for (const Step& step : steps_) {
      for (const net::Arc arc : step.move->inputs) {
        if (net_[arc.place].role == net::Role::kMessage && counts(step))
          ahead[agents_.position(step.move->place())].set(agents_.position(arc.place));
      }
    }
    // Passages are listed roughly from the start on, so few rounds are needed.
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      spend(words * agent_.passages.size());
      for (auto passage = agent_.passages.rbegin(); passage != agent_.passages.rend(); ++passage) {
        pacer_.step();
        if (passage->to == kNo<PlaceId>) continue;
        Bits& earlier = ahead[agents_.position(passage->from)];
        const Bits& later = ahead[agents_.position(passage->to)];
        has_grown |= !later.is_subset_of(earlier);
        earlier |= later;
      }
    }
    return ahead;
  }

  void find_stale_messages() {
    const std::vector<Bits> heeded = messages_ahead([&](const Step& step) { return !is_discard(step); });
    std::vector<Bits> wanted = messages_ahead([](const Step&) { return true; });
    for (const Step& step : steps_) {
      if (is_discard(step) && !heeded[agents_.position(step.move->place())][agents_.position(step.message)])
        facts_.is_confluent_[step.move->id] = true;
    }

    Bits in_bags(agent_.messages.size());
    for (const PlaceId message : agent_.messages) in_bags[agents_.position(message)] = is_in_a_bag(message);
    Bits given_up(agent_.messages.size());
    for (const auto [from, to] : agent_.passages) {
      pacer_.step();
      Bits lost = wanted[agents_.position(from)] & in_bags;
      if (to != kNo<PlaceId>) lost -= wanted[agents_.position(to)];
      if (lost.any()) facts_.bears_on_dead_letters_[from] = true;
      given_up |= lost;
    }
    if (given_up.none()) return;
    for (const PlaceId message : agent_.messages)
      facts_.bears_on_dead_letters_[message] = given_up[agents_.position(message)];
    for (const PlaceId place : agent_.places) facts_.wanted_[place] = std::move(wanted[agents_.position(place)]);
  }

  /// The steps that can follow `step` and take `message`.
  [[nodiscard]] std::span<const Step> sequels(const Transaction& step, PlaceId message) const {
    for (const PlaceId place : step.tokens) {
      if (const std::span<const Step> steps = steps_at(place); !steps.empty())
        return with_key(steps, message, &Step::message);
    }
    return {};
  }

  /// What `first` and then `second` leave, with the order of each queue.
  [[nodiscard]] std::optional<std::pair<Transaction::Places, Transaction::Places>> effect(const Transaction& first,
                                                                                          const Step& second) const {
    if (!second.transaction) return std::nullopt;
    Transaction::Places tokens = first.tokens;
    Transaction::Places enqueued = first.enqueued;
    tokens.erase(std::ranges::find(tokens, second.move->place()));
    append(tokens, second.transaction->tokens);
    std::ranges::sort(tokens);
    append(enqueued, second.transaction->enqueued);
    std::ranges::stable_sort(enqueued, {}, [&](PlaceId message) { return net_[message].queue; });
    return std::pair(std::move(tokens), std::move(enqueued));
  }

  /// The step that takes the message of `receive` after `rival`, if the two orders have the same events and effect.
  [[nodiscard]] const Step* close_diamond(const Step& receive, const Step& rival) const {
    if (!receive.transaction || !rival.transaction || rival.message == receive.message) return nullptr;
    const std::span<const Step> later = sequels(*rival.transaction, receive.message);
    if (later.empty()) return nullptr;
    const auto result = effect(*rival.transaction, later.front());
    const auto closes = [&](const Step& answer) {
      const bool looks_alike =
          answer.is_silent == rival.is_silent && (rival.is_silent || answer.move->label == rival.move->label);
      return looks_alike && effect(*receive.transaction, answer) == result;
    };
    return result && std::ranges::any_of(sequels(*receive.transaction, rival.message), closes) ? later.data() : nullptr;
  }

  /// Two receives from one queue are never enabled together, unless they take the same message.
  [[nodiscard]] bool exclude_each_other(const Step& a, const Step& b) const {
    return a.move->dequeues != kNo<PlaceId> && b.move->dequeues != kNo<PlaceId> && a.message != b.message &&
           net_[a.move->dequeues].queue == net_[b.move->dequeues].queue;
  }

  /// Whether `receive` commutes, if the receives that it adds to `premises` are confluent.
  bool commutes(const Step& receive, std::vector<StepId>& premises) {
    const net::Outgoing& outgoing = net_[receive.move->place()].outgoing;
    if (!receive.is_silent || receive.message == kNo<PlaceId> || !receive.transaction || !outgoing.endings.empty())
      return false;
    for (const Step& rival : steps_at(receive.move->place())) {
      spend(tuning::kProofStepsPerDiamond);
      if (&rival == &receive || exclude_each_other(receive, rival)) continue;
      const Step* const later = close_diamond(receive, rival);
      if (later == nullptr) return false;
      if (later != &receive) premises.push_back(id_of(*later));
    }
    return true;
  }

  /// The greatest set of receives whose diamonds close with each other, or with discards of stale messages.
  void find_commuting_receives() {
    std::vector<StepId> refuted;
    Rows<StepId> dependants;
    std::vector<StepId> premises;
    for (const Step& step : steps_) {
      if (facts_.is_confluent(*step.move)) continue;
      premises.clear();
      if (!commutes(step, premises)) refuted.push_back(id_of(step));
      for (const StepId premise : premises) dependants.add(index(premise), id_of(step));
    }
    dependants.seal(steps_.size());
    IdVector<StepId, bool> is_refuted(steps_.size());
    const auto is_new = [&](StepId step) { return !is_refuted[step] && (is_refuted[step] = true); };
    close_under(refuted, is_new, [&](StepId step, const auto& add) {
      std::ranges::for_each(dependants[step], add);
      return true;
    });
    for (const Step& step : steps_) facts_.is_confluent_[step.move->id] = !is_refuted[id_of(step)];
  }

  MailFacts& facts_;
  const Agents& agents_;
  const Agent& agent_;
  const Dependencies& tables_;
  const net::Net& net_;
  const Observer* observer_;
  std::uint64_t& effort_;
  Pacer& pacer_;
  std::vector<Step> steps_;
  std::vector<std::size_t> first_step_;  ///< by the position of a place
};

MailFacts::MailFacts(const Dependencies& tables, const Observer* observer, std::uint64_t effort, Budget& budget)
    : agents_(tables, budget),
      is_confluent_(tables.net().move_count()),
      is_sequel_(tables.net().move_count()),
      wanted_(tables.place_count()),
      bears_on_dead_letters_(tables.place_count()) {
  // The small ones first, so that a large one cannot starve them.
  std::vector<const Agent*> order;
  for (const Agent& agent : agents_.all()) {
    if (!agent.messages.empty()) order.push_back(&agent);
  }
  std::ranges::stable_sort(order, {}, [](const Agent* agent) { return agent->passages.size(); });
  Pacer pacer(budget);
  try {
    for (const Agent* agent : order) Prover(*this, *agent, tables, observer, effort, pacer).run();
  } catch (const Prover::Exhausted&) {
    is_complete_ = false;
  }

  tables.net().for_each_move([&](const Move& move) {
    if (!is_confluent(move)) return;
    for (const net::Arc arc : move.inputs) takers_.add(index(arc.place), move.id);
  });
  takers_.seal(tables.place_count());
  is_empty_ = std::ranges::count(is_confluent_, true) + std::ranges::count(bears_on_dead_letters_, true) == 0;
}

}  // namespace causeq::reduction
