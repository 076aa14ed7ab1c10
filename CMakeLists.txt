cmake_minimum_required(VERSION 3.25)
project(causeq VERSION 1.0.0 DESCRIPTION "An equivalence checker for true concurrency" LANGUAGES CXX)

option(CAUSEQ_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(CAUSEQ_FUZZ "Link the targets in test/fuzz with libFuzzer" OFF)
option(CAUSEQ_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(lib)
add_subdirectory(apps)
if(CAUSEQ_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
