# The source files that `./dev` has seen being edited. Each is compiled on its own, so that the next edit is quick.
set(causeq_edited_list ${PROJECT_BINARY_DIR}/edited.txt)
if(NOT EXISTS ${causeq_edited_list})
  file(TOUCH ${causeq_edited_list})
endif()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${causeq_edited_list})
file(STRINGS ${causeq_edited_list} causeq_edited)

# causeq_defaults(TARGET [HEADERS target]): the language level and the warnings that every target of this project is built
# with. HEADERS picks other precompiled headers than causeq_headers.
function(causeq_defaults target)
  cmake_parse_arguments(ARG "" HEADERS "" ${ARGN})
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_source_files_properties(${causeq_edited} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  # The parts also go into the shared library, which exports only what its one header declares.
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                                           $<$<BOOL:${CAUSEQ_WERROR}>:-Werror>)
  if(CAUSEQ_COUNT_BLOCKS)
    target_compile_options(${target} PRIVATE -fsanitize-coverage=trace-pc)
  endif()
  # GCC 12 sees reads out of bounds in boost::container::small_vector that cannot happen, and takes the source files
  # of a unity build for headers.
  target_compile_options(${target} PRIVATE
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds -Wno-stringop-overread -Wno-subobject-linkage>)
  # Reading the library headers takes most of the time that a source file takes, so it is done once for all targets.
  if(NOT CAUSEQ_PRECOMPILE)
    return()
  endif()
  # They must agree on these flags and definitions to share the result.
  target_compile_options(${target} PRIVATE -fPIC)
  target_link_libraries(${target} PRIVATE fmt::fmt Boost::headers)
  if(NOT ARG_HEADERS)
    set(ARG_HEADERS causeq_headers)
  endif()
  if(NOT target STREQUAL ARG_HEADERS)
    target_precompile_headers(${target} REUSE_FROM ${ARG_HEADERS})
  endif()
endfunction()

# causeq_precompile(TARGET [header...]): precompiled.hpp and the given headers, for other targets to share.
function(causeq_precompile target)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cpp CONTENT "")
  add_library(${target} OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
  causeq_defaults(${target} HEADERS ${target})
  target_precompile_headers(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.hpp ${ARGN})
endfunction()

if(CAUSEQ_PRECOMPILE)
  causeq_precompile(causeq_headers)
endif()

# causeq_cold(TARGET...): code that runs once for each check or report, and is not worth the time that -O2 takes.
function(causeq_cold)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()

# causeq_part(NAME [USES part...] [LINKS library...]): the library made of lib/NAME. That of lib/a/b is causeq_a_b.
function(causeq_part folder)
  string(REPLACE / _ name ${folder})
  cmake_parse_arguments(PART "" "" "USES;LINKS" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/src/*.cpp)
  add_library(causeq_${name} STATIC ${sources})
  causeq_defaults(causeq_${name})
  target_include_directories(causeq_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${folder}/include>)
  list(TRANSFORM PART_USES PREPEND causeq_)
  target_link_libraries(causeq_${name} PUBLIC ${PART_USES} PRIVATE ${PART_LINKS})
endfunction()
