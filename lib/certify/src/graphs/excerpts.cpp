// The edges that a "no" rests on. A formula names a few actions, and may be evaluated on only the edges that it needs.
//
// Theorem (the cone of influence). Let C have each move with one of some visible actions. With each of its moves, let
// it have every silent one that supplies its tokens, takes them, is its partner, or races with it. Then on the way to
// those actions, a formula needs no silent event outside C.
//
// Proof. Such an event neither enables, disables nor causes an event in C, and no event in C disables it. So it can be
// put off until all of those in a run have happened, and they are then the same, with the same causes.
#include <map>
#include <set>
#include <unordered_set>

#include "../nets/rows.hpp"
#include "../seal.hpp"
#include "causeq/base/tuning.hpp"
#include "causeq/certify/rules.hpp"
#include "properties.hpp"

namespace causeq::certify {
namespace {

class Cone {
 public:
  Cone(const net::Net& net, const Structure& structure, std::span<const LabelId> actions, Meter& meter)
      : net_(net), structure_(structure), meter_(meter) {
    require(!net.has_contexts(), "a special arc may bear on an action from outside its cone");
    net.for_each_move([&](const Move& move) {
      meter.step();
      if (std::ranges::binary_search(actions, move.label)) add(move);
    });
    while (!open_moves_.empty()) {
      const Move& move = *open_moves_.back();
      open_moves_.pop_back();
      close(move);
    }
  }

  [[nodiscard]] bool has(const Firing& firing) const { return moves_.contains(firing.both[0]); }

 private:
  void add(const Move& move) {
    if (moves_.insert(&move).second) open_moves_.push_back(&move);
  }
  void add_silent(std::span<const Move* const> moves) {
    meter_.step(1 + moves.size());
    for (const Move* move : moves) {
      if (move->label == kTau) add(*move);
    }
  }

  void close(const Move& move) {
    for (const net::Arc arc : move.inputs) close(arc.place);
    if (move.flag != kNo<PlaceId>) close(move.flag);
    if (move.is_offer()) add_silent(structure_.partners(move));
    structure_.for_each_racer(move, [&](const Move& racer) { add_silent(std::array{&racer}); });
    for (const VariableId selector : net_[move.place()].outgoing.selectors) add_silent(structure_[selector].writers);
  }

  void close(PlaceId needed) {
    for (std::vector<PlaceId> open{needed}; !open.empty();) {
      const PlaceId place = open.back();
      open.pop_back();
      if (!places_.insert(place).second) continue;
      const Structure::OfPlace& around = structure_[place];
      for (const Moves* moves : {&around.takers, &around.senders, &around.askers}) add_silent(*moves);
      append(open, around.forks);
      for (const net::JoinId join : around.joins) append(open, net_.joins[join].inputs);
    }
  }

  const net::Net& net_;
  const Structure& structure_;
  Meter& meter_;
  std::unordered_set<const Move*> moves_;
  std::unordered_set<PlaceId> places_;
  Moves open_moves_;
};

/// For comparing.
std::vector<Word> words_of(LabelId action, const Flow& flow, StateView target) {
  std::vector<std::uint32_t> encoded{index(action)};
  flow.encode(encoded);
  std::vector<Word> words{encoded.size()};
  append(words, encoded);
  append(words, target);
  return words;
}

}  // namespace

void check_reduction(System& system, const Criterion& criterion, net::Tracking tracking, Reducer& reducer,
                     FunctionRef<bool(Excerpt&)> next, Meter& meter, Representer* representer) {
  const net::Net& net = system.net();
  const Keeps keeps = tracking == net::Tracking::kCauses ? Keeps::kHistories : Keeps::kOrder;
  Rows rows(system.net(), {unseen_by(criterion, system), keeps, tracking}, &reducer, representer, meter);
  std::optional<Structure> structure;
  std::map<std::vector<LabelId>, Cone> cones;
  const auto cone_of = [&](std::vector<LabelId> actions) {
    if (!structure || !structure->is_current()) {
      cones.clear();
      structure.emplace(net, meter);
    }
    make_set(actions);
    require(actions.empty() || actions.front() > kTerminate, "any silent event may bear on silence and termination");
    return &cones.try_emplace(actions, net, *structure, actions, meter).first->second;
  };
  without_faults([&] {
    for (Excerpt excerpt; next(excerpt); excerpt = {}) {
      const Cone* const cone = excerpt.focus ? cone_of(*excerpt.focus) : nullptr;
      const auto is_needed = [&](const Firing& firing) {
        return (!excerpt.is_asked_for || excerpt.is_asked_for(firing)) && (cone == nullptr || cone->has(firing));
      };
      std::set<std::vector<Word>> checked;
      rows.expand(excerpt.state, is_needed, [&](LabelId action, const Flow& flow, StateView target) {
        checked.insert(words_of(action, flow, target));
      });
      std::set<std::vector<Word>> used;
      for (const Excerpt::Edge& edge : excerpt.edges) used.insert(words_of(edge.action, edge.flow, edge.target));
      meter.step(used.size() * tuning::kWorkPerCheckedEdge);
      require(used == checked, "the edges that were used are not those of the net");
    }
  });
}

}  // namespace causeq::certify
