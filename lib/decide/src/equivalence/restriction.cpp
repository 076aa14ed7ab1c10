#include "restriction.hpp"

#include "causeq/net/subnet.hpp"
#include "causeq/reduction/cone.hpp"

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
  Restriction(net::Net& whole, const reduction::Dependencies* tables, const Probe& probe, Tau tau, Budget& budget)
      : Subnet(whole, budget), probe_(probe), tau_(tau) {
    for (std::size_t i = 0; i < probe.script.size(); ++i) positions_.emplace(probe.script[i], i);
    if (tables == nullptr) return;
    std::vector<LabelId> allowed;
    for (std::size_t i = index(kTerminate) + 1; i < whole.labels.size(); ++i) {
      const std::string_view action = whole.labels.text(id_at<LabelId>(i));
      if (is_free(action) || positions_.contains(action)) allowed.push_back(id_at<LabelId>(i));
    }
    cone_.emplace(*tables, allowed, budget);
  }

 private:
  [[nodiscard]] bool is_free(std::string_view action) const {
    return !probe_.free || std::ranges::count(*probe_.free, action) != 0;
  }

  std::vector<net::Arc> initial_tokens(net::Net& net) override {
    std::vector<net::Arc> tokens = Subnet::initial_tokens(net);
    fuel_ = net.add_place(net::Role::kMessage, 0);
    while (stations_.size() <= probe_.script.size()) stations_.push_back(net.add_place(net::Role::kMessage, 1));
    tokens.insert(tokens.end(), {{fuel_, probe_.depth}, {stations_.front()}});
    if (probe_.script_comes_first) {
      for (const std::string& action : probe_.free.value())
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
      if (!cone_ || cone_->contains(original)) add(kNo<PlaceId>, kNo<PlaceId>);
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

  const Probe& probe_;
  Tau tau_;
  std::multimap<std::string_view, std::size_t> positions_;  ///< of each action in the script
  std::optional<reduction::Cone> cone_;
  PlaceId fuel_ = kNo<PlaceId>;
  std::vector<PlaceId> stations_;
  std::map<std::string_view, PlaceId> permits_;
};

}  // namespace

System restricted(System& whole, const reduction::Dependencies* tables, const Probe& probe, Tau tau, Budget& budget) {
  assert(probe.depth > 0);
  return {std::make_unique<Restriction>(whole.net(), tables, probe, tau, budget), budget};
}

}  // namespace causeq
