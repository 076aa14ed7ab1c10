#include <fmt/core.h>

#include "causeq/report/event_dot.hpp"
#include "causeq/report/wording.hpp"
#include "commands.hpp"
#include "graph_output.hpp"

namespace causeq::app {
namespace {

constexpr std::uint32_t kDefaultDepth = 8;

void explore_events(Console& console) {
  GraphOutput output(console, {"dot"});
  const std::uint32_t depth = console.arguments().depth.value_or(kDefaultDepth);
  System& system = console.operand().side(console.budget()).system();
  const EventStructure structure = event_structure(system, depth, console.budget());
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

void explore_interleavings(Side& side, GraphOutput& output, Budget& budget) {
  StateSpace& space = side.space({}, budget);
  try {
    space.finish(budget);
  } catch (const LimitReached& limit) {
    const std::optional<Growth> growth = limit.limit() == Limit::kInterrupt ? std::nullopt : space.growth();
    if (!growth) throw;
    throw LimitReached(limit.limit(), fmt::format("{}; {}", limit.what(), growth->explanation));
  }
  output.finish(space.graph(), space.labels());
}

}  // namespace

ExitCode explore_command(Console& console) {
  const Arguments& arguments = console.arguments();
  if (arguments.view == "events") {
    explore_events(console);
    return ExitCode::kPassed;
  }
  if (arguments.depth) throw InputError("--depth goes with --as events; --max-states bounds a graph");
  GraphOutput output(console, {"aut", "dot"});
  Side& side = console.operand().side(console.budget());
  if (arguments.view == "step" && !side.system().moves_in_steps()) {
    const LabelledGraph steps = step_graph(side, console.budget());
    output.finish(steps.graph, steps.labels);
  } else {
    explore_interleavings(side, output, console.budget());
  }
  return ExitCode::kPassed;
}

}  // namespace causeq::app
