find_package(GTest REQUIRED)
include(GoogleTest)

# causeq_test(FOLDER library...): one test program from the sources in test/FOLDER.
function(causeq_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_test ${sources})
  causeq_defaults(${folder}_test)
  target_include_directories(${folder}_test PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${folder}_test PRIVATE CAUSEQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${folder}_test PRIVATE ${ARGN} GTest::gtest_main)
  gtest_discover_tests(${folder}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

causeq_test(base causeq_base)

causeq_test(syntax causeq_syntax)

causeq_test(graph causeq_graph)

causeq_test(semantics causeq_explore)

causeq_test(explore causeq_decide)

causeq_test(refine causeq_refine)

causeq_test(logic causeq_logic)

causeq_test(decide causeq_decide)

causeq_test(formats causeq_formats causeq_refine)

causeq_test(report causeq_report)
