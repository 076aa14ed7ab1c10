find_package(CLI11 REQUIRED)

# The commands, which both programs have.
file(GLOB sources CONFIGURE_DEPENDS causeq/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(causeq_commands STATIC ${sources})
causeq_defaults(causeq_commands)
target_include_directories(causeq_commands PUBLIC causeq)
target_link_libraries(causeq_commands PUBLIC causeq_run PRIVATE CLI11::CLI11)

add_executable(causeq_program causeq/main.cpp)
causeq_defaults(causeq_program)
target_link_libraries(causeq_program PRIVATE causeq_commands)
set_target_properties(causeq_program PROPERTIES OUTPUT_NAME causeq RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_executable(causeq::program ALIAS causeq_program)
causeq_cold(causeq_commands causeq_program)

if(CAUSEQ_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI 3.0 REQUIRED COMPONENTS CXX)
  file(GLOB sources CONFIGURE_DEPENDS causeq-mpi/*.cpp)
  add_executable(causeq-mpi ${sources})
  # MPI's flags are not those of the precompiled headers.
  set(CAUSEQ_PRECOMPILE OFF)
  causeq_defaults(causeq-mpi)
  target_link_libraries(causeq-mpi PRIVATE causeq_commands causeq_cluster_sides MPI::MPI_CXX)
  set_target_properties(causeq-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  causeq_cold(causeq-mpi)
endif()
