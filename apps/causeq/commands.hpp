// One function, and one file, for each command.
#pragma once

#include "console.hpp"

namespace causeq::app {

ExitCode check_command(Console& console);
ExitCode compare_command(Console& console);
ExitCode refines_command(Console& console);
ExitCode spectrum_command(Console& console);
ExitCode explore_command(Console& console);
ExitCode reduce_command(Console& console);
ExitCode holds_command(Console& console);
ExitCode simulate_command(Console& console);
ExitCode convert_command(Console& console);

}  // namespace causeq::app
