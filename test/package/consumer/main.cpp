#include <causeq/causeq.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  bool passed = true;
  for (const causeq::Result& result : causeq::check(argc > 1 ? argv[1] : "-")) {
    std::cout << result.name << " by " << result.relation << (result.passed ? ": ok\n" : ": FAIL\n");
    passed = passed && result.passed;
  }
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what();
  return 2;
}
