// All that one rank holds, and the orders that it carries out on that.
#pragma once

#include "../held/held_space.hpp"
#include "../held/spread_scans.hpp"
#include "causeq/cluster/job.hpp"

namespace causeq::cluster {

/// The root rank's name for a space or a graph.
enum class Handle : std::uint64_t {};

/// An argument of an order that means something only to the root rank.
template <class T>
class RootOnly {
 public:
  RootOnly() = default;
  explicit RootOnly(T& value) : value_(&value) {}

  /// Null on the other ranks.
  [[nodiscard]] T* on(const Team& team) const { return team.is_root() ? value_ : nullptr; }

 private:
  T* value_ = nullptr;
};

class RankServer {
 public:
  RankServer(Team& team, const Settings& settings);

  [[nodiscard]] HeldSpace& space(Handle handle) { return spaces_.at(handle); }
  [[nodiscard]] HeldGraph& graph(Handle handle) { return *graphs_.at(handle); }
  void release(Handle handle);
  [[nodiscard]] Budget& budget() { return budget_; }

  // The orders. One that makes something is first told its handle. What they return is complete only on the root rank.

  /// Throws InputError if `path` is a file on the root rank, and some rank has another or none under that name.
  void compare_file(const std::string& path);
  void keep_file(const std::string& path, const std::string& bytes);
  AutFile read_aut(Handle made, const AutHeader& header, RootOnly<const AutText> text, const std::string& name,
                   const AutOptions& options);
  void write(Handle graph, GraphSyntax syntax, RootOnly<const TextSink> sink);

  void open_space(Handle made, const SystemSpec& spec, ExploreOptions options, const std::optional<Property>& property);
  /// When it finishes, its graph gets the handle `made`.
  bool grow(Handle made, Handle space, std::uint64_t work);
  void build_steps(Handle made, Handle space, Tau tau);
  void build_histories(Handle made, Handle space, Tau tau, const std::vector<NamedColour>& colours);

  void minimise(Handle made, Handle graph, Abstraction abstraction);
  bool are_related(Handle left, Handle right, Abstraction abstraction);
  void forget_states(Handle handle) { graph(handle).origin.reset(); }
  Graph gather(Handle graph);
  /// `steps` has the actions of each label, by their texts.
  void scatter(Handle made, RootOnly<const Graph> graph, const std::vector<std::vector<std::string>>& steps);

  Trace trace(Handle quotient, const std::vector<Edge>& path, Ending ending);
  std::optional<FoundPath> find_violation(Handle graph, const Property& property);
  EnablingTable fill_table(Handle graph, std::size_t actions, std::size_t places, Tau tau);
  bool has_diamond(Handle graph, const ActionPairs& pairs);

  /// The last one.
  TrafficReport dismiss();
  [[nodiscard]] bool is_dismissed() const { return is_dismissed_; }

 private:
  void keep(Handle made, HeldGraph graph) { graphs_.emplace(made, std::make_shared<HeldGraph>(std::move(graph))); }

  Team& team_;
  InputOptions input_;
  Budget budget_;
  std::uint64_t idle_memory_;
  std::map<std::string, std::string> files_;
  std::map<Handle, HeldSpace> spaces_;
  std::map<Handle, std::shared_ptr<HeldGraph>> graphs_;
  bool is_dismissed_ = false;
};

}  // namespace causeq::cluster
