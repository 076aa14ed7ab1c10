#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "causeq/explore/state_space.hpp"
#include "causeq/net/unfolding.hpp"

namespace causeq {

enum class ConfigurationId : std::uint32_t {};

/// The finite configurations of a system's prime event structure, made as they are asked for.
/// References and spans stay valid, except for those from `events`.
class Configurations {
 public:
  static constexpr ConfigurationId kEmpty{0};

  struct Move {
    EventId event;
    ConfigurationId target;
    bool is_unrivalled;  ///< in this configuration
  };

  struct Occurrence {
    LabelId action = kNo<LabelId>;
    EventDescription description;
    std::vector<EventId> causes;  ///< all of them, sorted; each is less than the event itself
    std::vector<EventId> direct_causes;
    std::optional<bool> is_inert;  ///< once it has been asked
  };

  /// `system` and `budget` must outlive the object.
  Configurations(System& system, Budget& budget);

  [[nodiscard]] std::span<const Move> moves(ConfigurationId configuration);
  [[nodiscard]] bool terminates(ConfigurationId configuration);

  /// Sorted. Valid until the next configuration is made.
  [[nodiscard]] std::span<const EventId> events(ConfigurationId configuration) const { return sets_[configuration]; }
  [[nodiscard]] const Occurrence& operator[](EventId event) const { return occurrences_[event]; }
  [[nodiscard]] bool causes(EventId cause, EventId effect) const;

  /// Removes `event` and all that it causes.
  [[nodiscard]] ConfigurationId without(ConfigurationId configuration, EventId event);

  /// Adds silent events that are in conflict with nothing in the whole event structure, until there are none. They
  /// decide nothing, even once other events are undone. The system must have no endless run.
  [[nodiscard]] ConfigurationId settled(ConfigurationId configuration);

  /// One run that ends in `configuration`.
  [[nodiscard]] Trace trace(ConfigurationId configuration);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] System& system() const { return system_; }

 private:
  /// What a slot carries, given by its latest events; their causes are implied.
  struct Tips {
    std::vector<EventId> events;
    Tips& operator|=(const Tips& other);
  };

  struct Node {
    Configuration configuration;
    std::vector<Tips> slots;  ///< dropped once the moves are known
    std::optional<std::vector<Move>> moves;
    bool terminates = false;
  };

  Node& expanded(ConfigurationId configuration);
  ConfigurationId with_events(std::span<const EventId> events);
  bool is_inert(EventId event);
  void note(EventId id, Event& event, const std::vector<Tips>& slots);

  System& system_;
  Budget& budget_;
  Unfolding unfolding_;
  Interner<ConfigurationId, EventId> sets_;
  IdVector<ConfigurationId, Node, std::deque<Node>> nodes_;
  IdVector<EventId, Occurrence, std::deque<Occurrence>> occurrences_;
};

}  // namespace causeq
