cmake_minimum_required(VERSION 3.18...3.31)
project(lrgen LANGUAGES CXX)

option(LRGEN_SANITIZE "Build the engine with the address and undefined-behaviour sanitizers" OFF)
option(LRGEN_FUZZ "With LRGEN_SANITIZE and Clang, add libFuzzer's coverage" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB binding CONFIGURE_DEPENDS lrgen/native/binding/*.cpp)
nanobind_add_module(_engine NOMINSIZE ${binding})
target_compile_features(_engine PRIVATE cxx_std_17)
if(MSVC)
  target_compile_options(_engine PRIVATE /utf-8)
else()
  target_compile_options(_engine PRIVATE -Wall -Wextra)
endif()

# See binding/shutdown.cpp. 32-bit ARM has a personality routine of another type.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux"
   AND NOT (CMAKE_SIZEOF_VOID_P EQUAL 4 AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(arm|aarch)"))
  target_compile_definitions(_engine PRIVATE LRGEN_WRAP_PERSONALITY)
  target_link_options(_engine PRIVATE LINKER:--wrap=__gxx_personality_v0)
endif()

# The sanitizers' runtime is preloaded into Python: see fuzz/sanitized.py.
if(LRGEN_SANITIZE)
  target_compile_options(_engine PRIVATE -fsanitize=address,undefined -fno-sanitize=vptr
                         -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  target_compile_definitions(_engine PRIVATE _GLIBCXX_ASSERTIONS LRGEN_NO_NODE_POOL)
  if(LRGEN_FUZZ)
    target_compile_options(_engine PRIVATE -O1 -fsanitize=fuzzer-no-link -fno-sanitize=function)
  else()
    target_compile_options(_engine PRIVATE -O0)
    target_link_options(_engine PRIVATE -fsanitize=address,undefined)
  endif()
endif()

install(TARGETS _engine LIBRARY DESTINATION lrgen/native)

# nanobind is linked into the engine, and its licence asks that its notice go with the binary.
file(GLOB_RECURSE notice "${nanobind_DIR}/../../nanobind-*.dist-info/*LICENSE")
install(FILES ${notice} DESTINATION lrgen/native RENAME LICENSE.nanobind)
