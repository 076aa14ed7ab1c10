// A subsystem on its own. Its *ports* are the moves that use its interface, and its end in its exits. Each is a visible
// action here, which never waits for the rest.
#include <fmt/core.h>

#include "division.hpp"

namespace causeq::certify {
namespace {

class Opened final : public Bordered {
 public:
  Opened(const Division& division, Cutout& cutout, IsSilent is_unseen, Budget& budget)
      : Bordered(division, budget), cutout_(cutout), is_unseen_(std::move(is_unseen)) {}

  /// Otherwise each of many small subsystems might be expanded far beyond what it reaches.
  [[nodiscard]] bool expands_ahead() const override { return division().is_whole(); }
  /// The thread that has the port for the exits.
  [[nodiscard]] PlaceId end() const { return end_; }

 private:
  // ---- Resources. These return false at a breach.

  [[nodiscard]] bool is_shared(Resource resource) const { return cutout_.shared.contains(resource); }

  bool own(Resource resource) {
    if (is_shared(resource) || division().is_owned(resource) || division().is_shared(resource)) return false;
    cutout_.owned.insert(resource);
    return true;
  }

  bool own_state(Resource resource) {
    cutout_.has_state = true;
    return own(resource);
  }

  bool use(PlaceId id) {
    const net::Place& place = whole()[id];
    if (place.role == net::Role::kThread || place.role == net::Role::kFork) return true;
    if (place.role == net::Role::kJoin)
      return own(resource(id)) && (!keeps_join(id) || own(resource(pending_place(whole(), id))));
    if (division().is_overheard(id) || (place.role == net::Role::kToken && !division().is_whole())) return false;
    if (is_shared(resource(id))) return place.queue == kNo<PlaceId> || is_shared(resource(place.queue));
    return own_state(resource(id)) && (place.queue == kNo<PlaceId> || own_state(resource(place.queue)));
  }

  bool use_channel(const Move& offer) {
    for (const net::RegionId scope : whole()[offer.place()].regions) {
      if (division().is_owned(resource(scope))) return false;
      cutout_.scopes.insert(scope);
    }
    const Resource side = resource(offer.channel, offer.side);
    const Resource opposite = resource(offer.channel, 1 - offer.side);
    if (is_shared(side)) cutout_.borrowed.insert(side);
    return (is_shared(side) ? !division().is_owned(side) : own_state(side)) &&
           (is_shared(opposite) || own_state(opposite));
  }

  [[nodiscard]] bool shares_variables(const Move& move) const {
    const auto is_outer = [&](VariableId variable) { return is_shared(resource(variable)); };
    return move.data &&
           (std::ranges::any_of(move.data->reads, is_outer) || std::ranges::any_of(move.data->writes, is_outer));
  }

  bool use(const Move& move) {
    const auto uses = [&](net::Arc arc) { return use(arc.place); };
    const bool are_shared = shares_variables(move);
    const auto fits = [&](VariableId id) { return are_shared ? is_shared(resource(id)) : own_state(resource(id)); };
    return !whole().labels.text(move.label).starts_with(division().marker) && std::ranges::all_of(move.inputs, uses) &&
           std::ranges::all_of(move.outputs, uses) && (move.flag == kNo<PlaceId> || use(move.flag)) &&
           (!move.data ||
            (std::ranges::all_of(move.data->reads, fits) && std::ranges::all_of(move.data->writes, fits))) &&
           (!move.is_offer() || use_channel(move));
  }

  // ---- The net

  [[nodiscard]] bool keeps_join(PlaceId original) const override {
    return !std::ranges::binary_search(cutout_.exits, original);
  }
  [[nodiscard]] std::size_t breadth() const override {
    return division().is_whole() ? Subnet::breadth() : cutout_.entries.size();
  }
  [[nodiscard]] bool is_always_pending(PlaceId message) const override { return is_shared(resource(message)); }

  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens;
    if (!cutout_.exits.empty()) {
      net::Join join{.output = end_ = net.add_place(net::Role::kThread, 1)};
      for (const PlaceId exit : cutout_.exits) join.inputs.push_back(copy_of(net, exit));
      join.inputs.push_back(net.add_place(net::Role::kJoin, 0));
      tokens.push_back({join.inputs.back()});
      net.add_join(std::move(join));
    }
    const auto uses = [&](PlaceId place) { return use(place); };
    if (!std::ranges::all_of(cutout_.exits, uses) || !std::ranges::all_of(cutout_.entries, uses, &net::Arc::place))
      throw Unfit("it starts or ends within another subsystem");
    for (const net::Arc arc : cutout_.entries) tokens.push_back({copy_of(net, arc.place), arc.weight});
    return tokens;
  }

  std::vector<net::Fork::Branch> branches(net::Net& net, PlaceId original_fork) override {
    const net::Fork& fork = *whole()[original_fork].fork;
    const bool fits = (fork.region == kNo<net::RegionId> || own(resource(fork.region))) &&
                      std::ranges::all_of(fork.branches, [&](net::Fork::Branch each) { return use(each.place); });
    return fits ? Subnet::branches(net, original_fork) : std::vector<net::Fork::Branch>{{trespasser(net)}};
  }

  std::vector<Move> own_moves(net::Net& net, PlaceId place) override {
    if (place != end_) return Bordered::own_moves(net, place);
    Port port;
    for (const PlaceId exit : cutout_.exits) port.outputs.push_back({exit});
    Move move = own_move(net.labels.action(cutout_.ports.emplace(division().marker + "end", port).first->first));
    move.inputs = {{place}};
    return {move};
  }

  void add_moves(net::Net& net, const Move& original, std::vector<Move>& out) override {
    if (whole()[original.place()].role == net::Role::kToken) return;
    if (!use(original) || !add(net, original, out)) out.push_back(breach_by(net, original));
  }

  /// A transition of a Petri net belongs to whoever owns an input of it, and is listed at the first such place.
  void amend(net::Net& net, PlaceId original, std::span<const net::InboxId> inboxes, net::Outgoing& outgoing) override {
    bool fits = std::ranges::all_of(net::watched_by(whole(), original),
                                    [&](VariableId variable) { return own_state(resource(variable)); });
    for (const net::InboxId inbox : inboxes) {
      cutout_.inboxes.insert(inbox);
      cutout_.has_state = true;
      fits = fits && std::ranges::all_of(whole()[inbox].messages, [&](PlaceId message) { return use(message); });
    }
    if (whole()[original].role == net::Role::kToken) {
      assert(division().is_whole());
      for (const Move* taker : division().structure()[original].takers) {
        const auto is_own = [&](net::Arc arc) { return !is_shared(resource(arc.place)); };
        fits = fits && use(*taker) &&
               (std::ranges::find_if(taker->inputs, is_own)->place != original || add(net, *taker, outgoing.moves));
      }
    }
    if (!fits) outgoing = {.moves = {breach_at(copy_of(net, original))}};
  }

  /// An offer may be met within the subsystem, and be a port as well.
  bool add(net::Net& net, const Move& original, std::vector<Move>& out) {
    Port port{&original};
    Move inner = original;
    for (const auto& [all, outer] :
         {std::pair(&inner.inputs, &port.inputs), std::pair(&inner.outputs, &port.outputs)}) {
      const auto rest = std::stable_partition(all->begin(), all->end(),
                                              [&](net::Arc arc) { return !is_shared(resource(arc.place)); });
      outer->assign(rest, all->end());
      all->erase(rest, all->end());
    }
    if (shares_variables(original)) port.data = std::exchange(inner.data, nullptr);
    const bool crosses = !port.inputs.empty() || !port.outputs.empty() || port.data;
    if (crosses && original.is_offer()) return false;
    if (!crosses) {
      out.push_back(copy_of(net, original));
      if (is_unseen_(original)) out.back().label = kTau;
    }
    if (original.is_offer() ? !is_shared(resource(original.channel, 1 - original.side)) : !crosses) return true;

    Move& move = out.emplace_back(own_move(net.labels.action(label_of(port))));
    for (const net::Arc arc : inner.inputs) move.inputs.push_back({copy_of(net, arc.place), arc.weight});
    for (const net::Arc arc : inner.outputs) move.outputs.push_back({copy_of(net, arc.place), arc.weight});
    if (inner.flag != kNo<PlaceId>) move.flag = copy_of(net, inner.flag);
    std::tie(move.sets_flag, move.data, move.wiring) = std::tie(inner.sets_flag, inner.data, inner.wiring);
    return true;
  }

  /// Just the ports that do the same have one label, which tells that of their moves. The rest of it is what the model
  /// calls the event, so that the other side is likely to have it too.
  const std::string& label_of(const Port& port) {
    const Move& move = *port.move;
    std::vector<std::size_t> key{index(move.label), index(move.channel), move.side, index(move.via)};
    const auto add_all = [&](const auto& ids) {
      key.push_back(ids.size());
      for (const auto id : ids) key.push_back(index(id));
    };
    for (const net::Arcs* arcs : {&port.inputs, &port.outputs}) {
      key.push_back(arcs->size());
      for (const net::Arc arc : *arcs) key.insert(key.end(), {index(arc.place), arc.weight});
    }
    if (port.data) {
      key.insert(key.end(), {index(port.data->guard), port.data->fault.has_value()});
      add_all(port.data->updates);
      add_all(port.data->reads);
      add_all(port.data->writes);
    }
    const auto [entry, is_new] = labels_.try_emplace(std::move(key));
    if (!is_new) return entry->second;
    const std::string_view label = whole().labels.text(move.label);
    entry->second = fmt::format("{}{} {} {} {}", division().marker, label.size(), label, move.side,
                                whole().source().describe(whole(), {{&move, nullptr}}).action);
    while (!cutout_.ports.emplace(entry->second, port).second) entry->second += '\'';
    return entry->second;
  }

  Cutout& cutout_;
  IsSilent is_unseen_;
  PlaceId end_ = kNo<PlaceId>;
  std::map<std::vector<std::size_t>, std::string> labels_;
};

}  // namespace

std::unique_ptr<System> opened(const Division& division, Cutout& cutout, IsSilent is_unseen, Budget& budget) {
  auto source = std::make_unique<Opened>(division, cutout, std::move(is_unseen), budget);
  const Opened& subnet = *source;
  auto system = std::make_unique<System>(std::move(source), budget);
  std::vector<net::Tokens> marked;
  std::vector<net::Value> values;
  system->net().layout().unpack(system->initial(), marked, values);
  for (const auto [place, count] : marked) {
    if (place == subnet.end()) throw Unfit("it ends before it has begun");
    if (cutout.starts_at_once && subnet.original_of(place) != kNo<PlaceId>)
      cutout.first_tokens.push_back({subnet.original_of(place), count});
  }
  return system;
}

}  // namespace causeq::certify
