#include <cstdlib>

#include "program.hpp"

int main(int argc, char** argv) {
  using namespace causeq::app;
  reserve_standard_descriptors();
  handle_signals();
  Invocation invocation;
  read_command_line(argc, argv, invocation);
  std::exit(static_cast<int>(run_invocation(invocation)));
}
