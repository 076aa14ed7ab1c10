#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "twin.hpp"

namespace causeq::twin {

using Nodes = std::set<std::size_t>;

/// A structure as one kind of relation sees it.
class View {
 public:
  View(const Structure& structure, bool sees_tau) : structure(structure) {
    for (const Structure::Event& event : structure.events) {
      std::string& text = labels.emplace_back();
      for (const std::string& label : event.labels) text += sees_tau || label != "tau" ? label + "|" : "";
      visible[labels.size() - 1] = !text.empty();
    }
    for (std::size_t node = 0; node < structure.configurations.size(); ++node) {
      silently_reached.push_back(reach({node}, ~visible));
    }
  }

  [[nodiscard]] const Structure::Configuration& operator[](std::size_t node) const {
    return structure.configurations[node];
  }

  /// The ends of all runs from `nodes` that use only `allowed` events.
  [[nodiscard]] Nodes reach(Nodes nodes, const Events& allowed) const {
    for (std::vector<std::size_t> waiting(nodes.begin(), nodes.end()); !waiting.empty();) {
      const std::size_t node = waiting.back();
      waiting.pop_back();
      for (const auto [event, target] : (*this)[node].moves) {
        if (allowed[event] && nodes.insert(target).second) waiting.push_back(target);
      }
    }
    return nodes;
  }

  [[nodiscard]] Nodes silent_successors(std::size_t node) const {
    Nodes result;
    for (const auto [event, target] : (*this)[node].moves) {
      if (!visible[event]) result.insert(target);
    }
    return result;
  }

  /// The ends of all runs from `node`, by the pomset of their visible events; with `steps`, only where it has no order.
  const std::map<std::string, Nodes>& runs(std::size_t node, bool steps) {
    const auto [entry, fresh] = runs_.try_emplace(node);
    if (!fresh) return entry->second;
    for (const std::size_t end : reach({node}, ~Events())) {
      const Events done = (*this)[end].events & ~(*this)[node].events & visible;
      const auto ordered = [&](std::size_t event) { return (structure.events[event].causes & done).any(); };
      if (!steps || std::ranges::none_of(members(done), ordered)) entry->second[pomset(done)].insert(end);
    }
    return entry->second;
  }

  /// What is left of `node` without `event` and all that it causes; none if it causes a visible event.
  [[nodiscard]] std::optional<std::size_t> undo(std::size_t node, std::size_t event) const {
    Events left = Events((*this)[node].events).reset(event);
    for (const std::size_t other : members(left)) {
      if (!structure.events[other].causes[event]) continue;
      if (visible[other]) return std::nullopt;
      left.reset(other);
    }
    const auto found = std::ranges::find(structure.configurations, left, &Structure::Configuration::events);
    if (found == structure.configurations.end()) throw std::logic_error("the rules gave no prime event structure");
    return found - structure.configurations.begin();
  }

  const Structure& structure;
  std::vector<std::string> labels;  ///< empty for a silent event
  Events visible;
  std::vector<Nodes> silently_reached;

 private:
  [[nodiscard]] std::vector<std::size_t> members(const Events& events) const {
    std::vector<std::size_t> result;
    for (std::size_t event = 0; event < labels.size(); ++event) {
      if (events[event]) result.push_back(event);
    }
    return result;
  }

  /// Equal for isomorphic pomsets only: the least description over all orders in which the events can be listed.
  const std::string& pomset(const Events& events) {
    const auto [entry, fresh] = pomsets_.try_emplace(events);
    std::vector<std::size_t> listed;
    if (fresh) entry->second = least_listing(events, listed);
    return entry->second;
  }

  [[nodiscard]] std::string least_listing(const Events& unlisted, std::vector<std::size_t>& listed) const {
    std::string least;
    for (const std::size_t event : members(unlisted)) {
      const Events& causes = structure.events[event].causes;
      if ((causes & unlisted).any()) continue;
      std::string text = labels[event];
      for (const std::size_t earlier : listed) text += causes[earlier] ? '<' : '.';
      if (!least.empty() && text > least) continue;
      listed.push_back(event);
      text += least_listing(Events(unlisted).reset(event), listed);
      listed.pop_back();
      if (least.empty() || text < least) least = text;
    }
    return least;
  }

  std::map<std::size_t, std::map<std::string, Nodes>> runs_;
  std::unordered_map<Events, std::string> pomsets_;
};

}  // namespace causeq::twin
