# A project that uses Causeq: from the repository at CAUSEQ_URL if that is set, and otherwise as it is installed.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(CAUSEQ_URL)
  include(FetchContent)
  FetchContent_Declare(causeq GIT_REPOSITORY ${CAUSEQ_URL} GIT_TAG main)
  FetchContent_MakeAvailable(causeq)
else()
  find_package(causeq 1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE causeq::causeq)
