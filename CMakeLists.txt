cmake_minimum_required(VERSION 3.18...3.31)
project(lrgen LANGUAGES CXX)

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

install(TARGETS _engine LIBRARY DESTINATION lrgen/native)
