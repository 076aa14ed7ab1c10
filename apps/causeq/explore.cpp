#include <fmt/core.h>

#include "causeq/report/census_text.hpp"
#include "causeq/report/event_dot.hpp"
#include "causeq/report/wording.hpp"
#include "causeq/run/coverage.hpp"
#include "causeq/space/views.hpp"
#include "commands.hpp"
#include "graph_output.hpp"

namespace causeq::app {
namespace {

constexpr std::uint32_t kDefaultDepth = 8;

EventStructure unfold(Console& console, System& system, std::uint32_t depth) try {
  return event_structure(system, depth, console.budget());
} catch (const LimitReached&) {
  // Its progress has configurations for states, and events for transitions.
  const Progress& progress = console.progress();
  console.report().explored = {.events = progress.phase == "unfolding" ? progress.transitions : 0};
  throw;
}

void explore_events(Console& console) {
  GraphOutput output(console, {"dot"});
  const std::uint32_t depth = console.arguments().depth.value_or(kDefaultDepth);
  System& system = console.operand().side(console.budget()).load(std::nullopt, console.budget()).system();
  system.require_causes("--as events");
  const EventStructure structure = unfold(console, system, depth);
  if (output.wanted()) write_dot(structure, output, console.budget());
  output.finish();

  std::uint64_t conflicts = 0;
  for (const EventStructure::Node& node : structure.events) conflicts += node.conflicts.size();
  console.report().figures = {
      {"events", std::uint64_t{structure.events.size()}}, {"conflicts", conflicts}, {"complete", structure.complete}};
  console.print(fmt::format("{}, {}{}\n", counted(structure.events.size(), "event"),
                            counted(conflicts, "direct conflict"),
                            structure.complete ? "" : fmt::format("; there are more beyond --depth {}", depth)));
}

void show_census(Console& console, const Side& side) {
  const StateSpace* space = side.find_space({});
  if (space == nullptr) space = side.find_space({.kept = Kept::kTree});
  if (space == nullptr) space = side.find_space({.causes = true});
  std::optional<Census>& census = console.report().census;
  if (console.arguments().checks.decide.stats && space != nullptr) census = take_census(*space);
  if (census) console.print(census_text(*census, ""));
}

void explore_graph(Console& console) {
  GraphOutput output(console, {"aut", "dot"});
  Budget& budget = console.budget();
  const auto write = [&](Side& side) {
    const bool of_steps = console.arguments().view == "step" && !side.system().moves_in_steps();
    if (of_steps) side.system().require_causes("--as step");
    if (output.finish_from_backend(side, {.of_steps = of_steps})) return;
    if (of_steps) return output.finish(view_of(step_graph(side, budget)));
    const StateSpace& space = side.whole_space({.kept = output.wanted() ? Kept::kAllEdges : Kept::kTree}, budget);
    if (!output.wanted()) return output.finish(space.state_count(), space.edge_count());
    output.finish(GraphView{space.graph(), space.labels()});
  };
  build_graph(console, console.operand(), [&](Side& side) {
    try {
      write(side);
    } catch (const LimitReached&) {
      show_census(console, side);
      throw;
    }
    show_census(console, side);
  });
}

}  // namespace

ExitCode explore_command(Console& console) {
  const Arguments& arguments = console.arguments();
  if (arguments.view != "events" && arguments.depth)
    throw InputError("--depth goes with --as events; --max-states bounds a graph");
  (arguments.view == "events" ? explore_events : explore_graph)(console);
  if (arguments.checks.coverage) {
    if (std::optional<Coverage> coverage = coverage_of(console.operand(), console.budget()))
      console.report().coverage.push_back(std::move(*coverage));
    console.print(coverage_text(console.report(), console.style()));
  }
  return ExitCode::kPassed;
}

}  // namespace causeq::app
