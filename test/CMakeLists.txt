find_package(GTest REQUIRED)
include(GoogleTest)

if(CAUSEQ_PRECOMPILE)
  causeq_precompile(test_headers <gmock/gmock.h> <filesystem> <fstream> <random>)
  target_link_libraries(test_headers PRIVATE GTest::gmock)
endif()

# Most test programs take longer to compile than to run, and are hardly optimised. These spend their time in their own code.
set(optimised_tests algebra)

# causeq_test(FOLDER library...): one test program from the sources in test/FOLDER.
function(causeq_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_test ${sources})
  causeq_defaults(${folder}_test HEADERS test_headers)
  if(NOT folder IN_LIST optimised_tests)
    target_compile_options(${folder}_test PRIVATE $<$<CONFIG:Release>:-Og>)
  endif()
  target_include_directories(${folder}_test PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${folder}_test PRIVATE CAUSEQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${folder}_test PRIVATE ${ARGN} GTest::gtest_main)
  gtest_discover_tests(${folder}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${folder})
endfunction()

# What several test programs share: random terms, and the way from text to a verdict.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
causeq_defaults(test_support)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC causeq_aptc causeq_report)

# One folder for each part of lib/ ...
causeq_test(base causeq_base)
causeq_test(syntax causeq_syntax)
causeq_test(graph causeq_graph)
causeq_test(search causeq_search)
causeq_test(refine causeq_refine)
causeq_test(cluster causeq_cluster causeq_refine)
causeq_test(net causeq_net)
causeq_test(aptc causeq_aptc causeq_explore)
causeq_test(reduction test_support)
causeq_test(explore test_support)
causeq_test(causal test_support GTest::gmock)
causeq_test(walk test_support)
causeq_test(logic test_support GTest::gmock)
causeq_test(witness test_support GTest::gmock)
causeq_test(decide test_support GTest::gmock)
target_include_directories(decide_test PRIVATE ${PROJECT_SOURCE_DIR}/lib/decide/src)  # to try each method on its own
causeq_test(formats causeq_formats causeq_explore causeq_refine)
causeq_test(bpel causeq_run test_support GTest::gmock)
causeq_test(report test_support GTest::gmock)
causeq_test(run causeq_run test_support)
target_include_directories(run_test PRIVATE ${PROJECT_SOURCE_DIR}/lib/run/src)
causeq_test(ranks causeq_ranks)
causeq_test(api causeq)

# ... and two for the whole: the brute-force twin, the axioms and the conformance cases; and the work between polls.
causeq_test(algebra test_support)
causeq_test(limits causeq_run)

# The program from outside. The system's Python comes first, since only it has the system's packages.
# These tests are the longest, and their COST starts them first.
find_program(CAUSEQ_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
if(CAUSEQ_MPI)
  list(APPEND scripts cli/mpi_agreement.py cli/mpi_failures.py)
endif()
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME cli.${name} COMMAND ${CAUSEQ_PYTHON} -B -m unittest ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli.${name} PROPERTIES LABELS cli COST 100 ENVIRONMENT CAUSEQ=$<TARGET_FILE:causeq_program>)
endforeach()
if(CAUSEQ_MPI)
  # Ranks that wait for each other are slow beside other work.
  set_tests_properties(cli.mpi_agreement cli.mpi_failures PROPERTIES LABELS mpi RUN_SERIAL ON)
endif()

# Each file in fuzz/ is one libFuzzer target. Other builds give it a `main` that runs it on its seeds.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.cpp)
foreach(source IN LISTS fuzzers)
  cmake_path(GET source STEM reader)
  add_executable(fuzz_${reader} ${source})
  if(CAUSEQ_FUZZ)
    target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${reader} PRIVATE fuzz/seeds/main.cpp)
    add_test(NAME fuzz.${reader} COMMAND fuzz_${reader} ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds/${reader})
    set_tests_properties(fuzz.${reader} PROPERTIES LABELS fuzz)
  endif()
  causeq_defaults(fuzz_${reader})
  target_link_libraries(fuzz_${reader} PRIVATE causeq_aptc causeq_formats causeq_logic)
endforeach()
