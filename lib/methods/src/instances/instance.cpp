#include "instance.hpp"

#include "causeq/methods/on_demand.hpp"
#include "causeq/methods/witnesses.hpp"
#include "causeq/net/subnet.hpp"

namespace causeq {
namespace {

using net::Move;
using net::PlaceId;

/// A token goes along a place for each position of the script. It carries causes, so scripted events are a chain, and
/// cost the exact engine no more than a chain does. Each free event uses up a token that carries none, and
/// that is there from the start. If it waits for the script, it also borrows a permit that the script leaves for its
/// action. That does carry causes, since an event that enables another must be its cause.
class Restriction final : public net::Subnet {
 public:
  Restriction(net::Net& whole, const reduction::Cone* cone, const Instance& instance, Tau tau, Budget& budget)
      : Subnet(whole, budget), instance_(instance), tau_(tau), cone_(cone) {
    for (std::size_t i = 0; i < instance.script.size(); ++i) positions_.emplace(instance.script[i], i);
  }

 private:
  [[nodiscard]] bool is_free(std::string_view action) const {
    return !instance_.free || std::ranges::count(*instance_.free, action) != 0;
  }

  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens = Subnet::initial_tokens(net);
    fuel_ = net.add_place(net::Role::kMessage, 0);
    while (stations_.size() <= instance_.script.size()) stations_.push_back(net.add_place(net::Role::kMessage, 1));
    tokens.insert(tokens.end(), {{fuel_, instance_.depth}, {stations_.front()}});
    if (instance_.script_comes_first) {
      for (const std::string& action : instance_.free.value())
        permits_.emplace(action, net.add_place(net::Role::kMessage, 1));
    }
    return tokens;
  }

  void add_moves(net::Net& net, const Move& original, std::vector<Move>& out) override {
    // The partner on side 0 pays for a communication.
    const auto add = [&](PlaceId input, PlaceId output) {
      out.push_back(copy_of(net, original));
      if (original.side != 0) return;
      if (input != kNo<PlaceId>) out.back().inputs.push_back({input});
      if (output != kNo<PlaceId>) out.back().outputs.push_back({output});
      if (output != stations_.back()) return;
      for (const auto& [action, permit] : permits_) out.back().outputs.push_back({permit});
    };
    const std::string_view action = whole().labels.text(original.label);
    if (tau_ == Tau::kSilent &&
        std::ranges::all_of(whole().labels.actions(original.label), [](LabelId each) { return each == kTau; })) {
      if (cone_ == nullptr || cone_->contains(original)) add(kNo<PlaceId>, kNo<PlaceId>);
    } else if (is_free(action)) {
      add(fuel_, kNo<PlaceId>);
      if (permits_.empty() || original.side != 0) return;
      out.back().inputs.push_back({permits_.at(action)});
      out.back().outputs.push_back({permits_.at(action)});
    } else {
      for (auto [at, end] = positions_.equal_range(action); at != end; ++at) {
        add(stations_[at->second], stations_[at->second + 1]);
        if (original.side != 0) break;
      }
    }
  }

  const Instance& instance_;
  Tau tau_;
  std::multimap<std::string_view, std::size_t> positions_;  ///< of each action in the script
  const reduction::Cone* cone_;                             ///< null if all silent events stay
  PlaceId fuel_ = kNo<PlaceId>;
  std::vector<PlaceId> stations_;
  std::map<std::string_view, PlaceId> permits_;
};

reduction::Cone cone_of(const reduction::Dependencies& tables, const Instance& instance, Budget& budget) {
  const Labels& labels = tables.net().labels;
  std::vector<LabelId> actions;
  actions.reserve(instance.script.size());
  for (const std::string& action : instance.script) actions.push_back(labels.find(action));
  for (const std::string& action : instance.free.value_or(std::vector<std::string>{}))
    actions.push_back(labels.find(action));
  for (std::size_t i = index(kTerminate) + 1; !instance.free && i < labels.size(); ++i)
    actions.push_back(id_at<LabelId>(i));
  std::erase_if(actions, [](LabelId action) { return action == kNo<LabelId> || action <= kTerminate; });
  make_set(actions);
  return {tables, actions, instance.silent, budget};
}

/// What the instances are asked, in turn. The query implies each, and restricting and leaving out silent events do not
/// disturb them.
std::vector<Criterion> criteria_for(const Query& query, const Instance& instance) {
  const auto [abstraction, base] = query.relation;
  if (const Preorder* const preorder = query.preorder()) {
    return {Preorder{preorder->observes_refusals() ? Observation::kTrace : preorder->observation,
                     instance.free ? Tau::kSilent : preorder->tau}};
  }
  const bool keeps_abstraction = abstraction == Abstraction::kWeak || !instance.free;
  const Relation relation{keeps_abstraction ? abstraction : Abstraction::kBranching, std::min(base, Base::kHp)};
  // A run that one side lacks is the easiest witness to confirm on the wholes.
  if (base < Base::kHp || instance.silent != reduction::Cone::Kind::kSupply) return {relation};
  return {Preorder{Observation::kPomsetTrace}, relation};
}

}  // namespace

Task<Outcome> compare_instances(Query query, const Instance& instance, Method method, Work max_work) {
  assert(instance.depth > 0);
  const std::vector<Criterion> criteria = criteria_for(query, instance);
  const auto* const bisimilarity = std::get_if<Relation>(&criteria.back());
  const Tau tau =
      bisimilarity != nullptr ? tau_under(bisimilarity->abstraction) : std::get<Preorder>(criteria.back()).tau;
  // Silent events that enable nothing still count where they diverge, or come first.
  const bool slices =
      tau == Tau::kSilent && (bisimilarity == nullptr || !observes_divergence(bisimilarity->abstraction));
  const DecideOptions exactly{.is_guess = true, .method = Method::kExact};
  Budget budget(query.budget, UINT64_MAX, tuning::kWordsOfChoicesInGuess);
  try {
    const auto tables = for_both([&](Hand hand) { return slices ? query.tables(hand) : nullptr; });
    const auto cones = for_both([&](Hand hand) {
      return tables[hand] ? std::make_unique<reduction::Cone>(cone_of(*tables[hand], instance, budget)) : nullptr;
    });
    auto systems = for_both([&](Hand hand) {
      return System(std::make_unique<Restriction>(query.system(hand).net(), cones[hand].get(), instance, tau, budget),
                    budget);
    });
    Both<Side> sides{Side(systems.left), Side(systems.right)};
    const Both<Side*> both{&sides.left, &sides.right};
    for (const Criterion& criterion : criteria) {
      Task<Decision> comparing = query.ask(query.question, both, criterion, exactly, budget);
      for (Work work = 0, before = budget.spent(); !comparing.resume(); before = budget.spent()) {
        work += budget.spent() - before;
        if (work + comparing.pause().foreseen > max_work)
          co_return Outcome::gave_up(LimitReached(Limit::kCapacity, "the instances are not small"));
        co_yield comparing.pause();
      }
      const Decision decision = comparing.result();
      if (decision.limit || decision.witness_limit)
        co_return Outcome::gave_up(decision.limit ? *decision.limit : *decision.witness_limit);
      if (!decision.witness) continue;
      const Hand hand = decision.witness->holds_on;
      const auto in_the_cone = [&](const logic::Formulas& formulas, logic::FormulaId root) {
        const auto stays = [&](const Move& move) { return !cones[hand] || cones[hand]->contains(move); };
        return world_on_demand(*query.sides[hand], formulas, root,
                               {.reduction = query.options.reduction, .silent_moves = stays}, budget);
      };
      const Hint hint{hand, in_the_cone};
      if (std::optional<Outcome> outcome = refute_by(query, decision.witness->formula, method, &hint))
        co_return std::move(*outcome);
    }
  } catch (const InputError& fault) {
    co_return Outcome::gave_up(fault);
  }
  co_return Outcome::gave_up("no difference between the instances is one between the sides");
}

}  // namespace causeq
