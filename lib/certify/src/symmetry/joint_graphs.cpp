#include "joint_graphs.hpp"

#include <map>

#include "../graphs/pair.hpp"
#include "../seal.hpp"
#include "causeq/base/tuning.hpp"

namespace causeq::certify {
namespace {

constexpr Events kNewest = Events{1} << 63;
constexpr Events kPresentStep = 1;

void shed_if_blank(Loads& past) {
  if (std::ranges::all_of(past, [](Carried load) { return load.all == 0; })) past.clear();
}

}  // namespace

JointGraphs::JointGraphs(const Claim& claim, Representer& representer, Advisor& advisor, Meter& meter)
    : claim_(claim),
      tau_(tau_under(claim.bisimilarity().abstraction)),
      base_(claim.bisimilarity().base),
      allows_fewer_causes_(std::holds_alternative<Preorder>(claim.criterion) &&
                           std::get<Preorder>(claim.criterion).observation == Observation::kSubsumption),
      representer_(representer),
      meter_(meter),
      meter_of_rows_(meter.budget()),
      reducers_(for_both([&](Hand hand) {
        const Outlook seen = outlook();
        return advisor.route(hand, seen.keeps, seen.tracking).reducer;
      })),
      rows_(for_both(
          [&](Hand hand) { return Rows(net(hand), outlook(), reducers_[hand].get(), nullptr, meter_of_rows_); })),
      rules_(for_both([&](Hand hand) { return net::Rules(net(hand), Access::kExclusive, meter.budget()); })) {
  require(representer.symmetry().blueprint().is_for(claim, {}), "a symmetry is for something else");
}

Outlook JointGraphs::outlook() const {
  if (base_ == Base::kInterleaving) return outlook_of(tau_, Keeps::kOrder);
  return outlook_of(tau_, Keeps::kHistories, net::Tracking::kCauses);
}

JointGraphs::Position JointGraphs::start(Hand first) const {
  return {{first, net(first).initial(), {}}, {other(first), net(other(first)).initial(), {}}};
}

// ---- Rows

const std::vector<JointGraphs::Arrow>& JointGraphs::row(const Node& node) {
  const Hand hand = node.hand;
  meter_.step(1 + node.state.size());
  if (const RowId known = sources_[hand].find(node.state); known != kNo<RowId>) return known_rows_[hand][known];
  std::vector<Arrow> arrows;
  rows_[hand].expand(node.state, [&](LabelId label, const Flow& flow, StateView target) {
    while (actions_of_[hand].size() <= index(label))
      actions_of_[hand].push_back(actions_.import(net(hand).labels, id_at<LabelId>(actions_of_[hand].size())));
    arrows.push_back({actions_of_[hand][label], rows_[hand].first_event(), flow, {target.begin(), target.end()}});
    if (!flow.targets.empty()) pool_causes(hand, arrows.back());
    words_of_rows_ += sizeof(Arrow) / sizeof(Word) + target.size() + flow.targets.size() / 2;
  });
  sources_[hand].intern(node.state);
  return known_rows_[hand].emplace_back(std::move(arrows));
}

void JointGraphs::release_rows() {
  if (words_of_rows_ <= tuning::kMostWordsOfJointRows) return;
  words_of_rows_ = 0;
  sources_ = {};
  known_rows_ = {};
}

/// Tokens that can only be taken together may as well each carry what they all do. So it is forgotten which had what.
void JointGraphs::pool_causes(Hand hand, Arrow& arrow) {
  const net::Net& own = net(hand);
  const auto pool_of = [&](PlaceId place) {
    if (own[place].is_pool) return place;
    if (own[place].join == kNo<net::JoinId>) return kNo<PlaceId>;
    while (part(hand).leaves.contains(own.joins[own[place].join].output)) place = own.joins[own[place].join].output;
    return own.joins[own[place].join].inputs.front();
  };
  std::map<PlaceId, std::vector<std::size_t>> pools;
  own.layout().unpack(arrow.target, marked_, values_);
  std::size_t slot = use_count(own);
  for (const auto [place, count] : marked_) {
    const std::size_t end = slot + std::size_t{count} * own[place].slots;
    if (const PlaceId pool = pool_of(place); pool != kNo<PlaceId>) {
      for (std::vector<std::size_t>& slots = pools[pool]; slot < end; ++slot) slots.push_back(slot);
    }
    slot = end;
  }
  Flow& flow = arrow.flow;
  for (const auto& [pool, slots] : pools) {
    const Flow::Ref all = Flow::union_at(static_cast<std::uint32_t>(flow.unions.size()));
    std::vector<Flow::Ref>& parts = flow.unions.emplace_back();
    for (const std::size_t each : slots) parts.push_back(std::exchange(flow.targets[each], all));
    words_of_rows_ += parts.size() / 2;
  }
}

// ---- Moves

bool JointGraphs::must_wait(const Node& node, const Arrow& arrow) const {
  return base_ == Base::kStep && !is_silent(arrow.action) && arrow.flow.causes(node.past).all != 0;
}

bool JointGraphs::answers(const Node& defender, const Arrow& answer, const Node& attacker, const Arrow& attack) const {
  if (answer.action != attack.action) return false;
  const Events given = answer.flow.causes(defender.past).direct();
  const Carried wanted = attack.flow.causes(attacker.past);
  return allows_fewer_causes_ ? (given & ~wanted.all) == 0 : given == wanted.direct();
}

JointGraphs::Node JointGraphs::after(const Node& node, const Arrow& arrow) {
  meter_.step(tuning::kWorkPerCheckedEdge + arrow.flow.targets.size() / 4);
  Carried event = arrow.flow.causes(node.past);
  if (!is_silent(arrow.action)) event = {event.all | (follows_events() ? kNewest : kPresentStep), event.all};
  Node next{node.hand, arrow.target, arrow.flow.carry(node.past, event)};
  shed_if_blank(next.past);
  return next;
}

bool JointGraphs::is_within_step(const Position& position) const {
  return base_ == Base::kStep && !std::ranges::all_of(position, &Loads::empty, &Node::past);
}

JointGraphs::Position JointGraphs::after_the_step(Position position) {
  for (Node& node : position) node.past.clear();
  return position;
}

boost::container::small_vector<std::uint32_t, 4> JointGraphs::ids_of(Hand hand, const Arrow& arrow) const {
  boost::container::small_vector<std::uint32_t, 4> ids;
  for (const Move* move : arrow.first.firing.both) {
    if (move == nullptr || index(move->id) >= part(hand).moves.size() || part(hand).moves[move->id] == kNo<NodeId>)
      continue;
    for (const auto [id, role] : representer_.symmetry().coordinates().nodes[part(hand).moves[move->id]].mentions)
      ids.push_back(id);
  }
  make_set(ids);
  return ids;
}

/// Its moves, and for each the tokens that it takes, with what they carry. Arrows with one signature lead to equivalent
/// nodes. `marked_` is that of the node.
JointGraphs::Signature JointGraphs::signature_of(const Node& node, const Arrow& arrow, const Renaming* renaming) const {
  const Firing& firing = arrow.first.firing;
  const net::Choice& choice = arrow.first.choice;
  if (firing.both[0] == nullptr) return {};
  const Symmetry& symmetry = representer_.symmetry();
  const auto side = static_cast<std::size_t>(node.hand);
  Signature signature{number_of(renaming == nullptr ? firing : symmetry.image(side, firing, renaming->ids))};
  if (node.past.empty()) return signature;

  boost::container::small_vector<net::Tokens, 4> taken;  // each with its position among those that were still there
  const auto take_from = [&](PlaceId place) {
    std::uint32_t position = taken.size() < choice.size() ? choice[taken.size()] : 0;
    taken.push_back({place, position});
    for (auto earlier = taken.rbegin() + 1; earlier != taken.rend(); ++earlier)
      position += earlier->place == place && earlier->count <= position ? 1 : 0;
    const auto entry = std::ranges::lower_bound(marked_, place, {}, &net::Tokens::place) - marked_.begin();
    const std::size_t slots = net(node.hand)[place].slots;
    return std::span(node.past).subspan(first_slots_[static_cast<std::size_t>(entry)] + position * slots, slots);
  };
  for (const Move* move : firing.moves()) {
    // A symmetry need not keep the order of the inputs.
    boost::container::small_vector<Signature, 2> tokens;
    for (const auto [place, weight] : move->inputs) {
      for (std::uint32_t n = 0; n < weight; ++n) {
        Signature& token =
            tokens.emplace_back(1, index(renaming == nullptr ? place : symmetry.image(side, place, renaming->ids)));
        for (Carried load : take_from(place)) {
          if (renaming != nullptr) load = (*renaming)(load);
          token.insert(token.end(), {load.all, load.indirect});
        }
      }
    }
    std::sort(tokens.begin(), tokens.end());
    for (const Signature& token : tokens) append(signature, token);
  }
  return signature;
}

std::vector<const JointGraphs::Arrow*> JointGraphs::attacks(const Node& node, const Renaming* stabiliser) {
  const std::vector<Arrow>& arrows = row(node);
  if (!node.past.empty()) {
    net(node.hand).layout().unpack(node.state, marked_, values_);
    net::list_first_slots(net(node.hand), marked_, first_slots_);
  }
  enum class KindId : std::uint32_t {};
  struct Kind {
    const Arrow* arrow;
    bool is_covered = false;
  };
  Interner<KindId, Word> signatures;
  IdVector<KindId, Kind> kinds;
  for (const Arrow& arrow : arrows) {
    meter_.step(tuning::kWorkPerCheckedEdge);
    if (must_wait(node, arrow)) continue;
    const Signature signature = signature_of(node, arrow, nullptr);
    if (signatures.insert({signature.data(), signature.size()}).second) kinds.push_back({&arrow});
  }
  std::vector<const Arrow*> chosen;
  for (Kind& first : kinds) {
    if (!first.is_covered) chosen.push_back(first.arrow);
    for (Kind* kind = &first; kind != nullptr && !std::exchange(kind->is_covered, true) && stabiliser != nullptr;) {
      const Signature image = signature_of(node, *kind->arrow, stabiliser);
      const KindId next = signatures.find({image.data(), image.size()});
      kind = next == kNo<KindId> ? nullptr : &kinds[next];
    }
  }
  return chosen;
}

std::vector<JointGraphs::Attack> JointGraphs::attacks(Position position, std::optional<Hand> attacker) {
  const Renaming* const stabiliser = representer_.stabiliser(subjects_of(position));
  std::vector<Attack> all;
  for (std::size_t node = 0; node < position.size(); ++node) {
    if (attacker.value_or(position[node].hand) != position[node].hand) continue;
    for (const Arrow* arrow : attacks(position[node], stabiliser)) all.push_back({node, arrow});
  }
  return all;
}

// ---- Positions

std::vector<Representer::Subject> JointGraphs::subjects_of(Position& position) {
  std::vector<Representer::Subject> subjects;
  subjects.reserve(position.size());
  for (auto& [hand, state, past] : position) {
    meter_.step(representer_.symmetry().work_per_state() + past.size());
    subjects.push_back({static_cast<std::size_t>(hand), rules_[hand], net(hand).layout(), state, nullptr,
                        base_ == Base::kInterleaving ? nullptr : &past});
  }
  return subjects;
}

/// Forgets the events that can be a direct cause no more, and gives the newest a number that is free.
void JointGraphs::number_events(Position& position) const {
  Events needed = 0;
  for (const Node& node : position) {
    for (const Carried load : node.past) needed |= load.direct();
  }
  if (needed == ~Events{0})
    throw LimitReached(Limit::kCapacity, "the proof checker follows no more than 63 direct causes at once");
  const Events free = ~needed & (needed + 1);
  const auto renumbered = [&](Events events) {
    return (events & needed & ~kNewest) | ((events & needed & kNewest) != 0 ? free : 0);
  };
  for (Node& node : position) {
    for (Carried& load : node.past) load = {renumbered(load.all), renumbered(load.indirect)};
    shed_if_blank(node.past);
  }
}

PositionId JointGraphs::intern(Position position, Word tag) {
  if (follows_events()) number_events(position);
  representer_.represent(subjects_of(position));
  std::sort(position.begin() + 1, position.end());
  position.erase(std::unique(position.begin() + 1, position.end()), position.end());
  std::vector<Word> words{tag};
  for (const auto& [hand, state, past] : position) {
    words.push_back(past.size() << 33 | state.size() << 1 | static_cast<Word>(hand));
    append(words, state);
    for (const Carried load : past) words.insert(words.end(), {load.all, load.indirect});
  }
  if (const std::size_t bytes = positions_.bytes_to_move(words.size()); bytes != 0) meter_.budget().claim(bytes);
  meter_.budget().admit_states(stored_pairs_);
  const auto [id, is_new] = positions_.insert(words);
  stored_pairs_ += is_new ? position.size() - 1 : 0;
  return id;
}

JointGraphs::Position JointGraphs::operator[](PositionId id) const {
  require(index(id) < positions_.size(), "a strategy has a position that is none");
  Position position;
  for (StateView rest = positions_[id].subspan(1); !rest.empty();) {
    const auto take = [&](std::size_t words) { return std::exchange(rest, rest.subspan(words)).first(words); };
    const Word head = take(1).front();
    const StateView state = take(static_cast<std::uint32_t>(head >> 1));
    Node& node =
        position.emplace_back(Node{static_cast<Hand>(head & 1), {state.begin(), state.end()}, Loads(head >> 33)});
    for (Carried& load : node.past) load = {take(1).front(), take(1).front()};
  }
  return position;
}

}  // namespace causeq::certify
