cmake_minimum_required(VERSION 3.18...3.31)
project(polylab LANGUAGES CXX)

set(POLYLAB_SANITIZE "" CACHE STRING "Sanitizers to build the kernel with, as for -fsanitize=")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_path(GMP_INCLUDE gmpxx.h REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)

# No -march flag: the kernel chooses its vector instructions when it runs.
file(GLOB sources CONFIGURE_DEPENDS polylab/geometry/kernel/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_kernel PRIVATE ${GMP_INCLUDE})
target_link_libraries(_kernel PRIVATE ${GMP_LIBRARY} Threads::Threads)
target_compile_options(_kernel PRIVATE -Wall -Wextra -Wno-psabi)

if(POLYLAB_SANITIZE)
  target_compile_options(_kernel PRIVATE -fsanitize=${POLYLAB_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  target_compile_definitions(_kernel PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_kernel PRIVATE -fsanitize=${POLYLAB_SANITIZE})
endif()

install(TARGETS _kernel LIBRARY DESTINATION polylab/geometry)
install(DIRECTORY instances DESTINATION polylab)
