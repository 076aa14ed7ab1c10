# The language level and the warnings that every target of this project is built with.
function(causeq_defaults target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # The parts also go into the shared library, which exports only what its one header declares.
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                                           $<$<BOOL:${CAUSEQ_WERROR}>:-Werror>)
  # GCC 12 sees reads out of bounds in boost::container::small_vector that cannot happen.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overread>)
endfunction()

# causeq_part(NAME [USES part...] [LINKS library...]): the library made of lib/NAME.
function(causeq_part name)
  cmake_parse_arguments(PART "" "" "USES;LINKS" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS ${name}/src/*.cpp)
  add_library(causeq_${name} STATIC ${sources})
  causeq_defaults(causeq_${name})
  target_include_directories(causeq_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${name}/include>)
  list(TRANSFORM PART_USES PREPEND causeq_)
  target_link_libraries(causeq_${name} PUBLIC ${PART_USES} PRIVATE ${PART_LINKS})
endfunction()
