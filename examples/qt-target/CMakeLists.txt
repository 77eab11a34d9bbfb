cmake_minimum_required(VERSION 3.16)
project(qt-target LANGUAGES CXX)

find_package(Qt6 6.4 REQUIRED COMPONENTS Core)
add_subdirectory(qsimulator)

add_executable(qt-target main.cpp display.h reading.h)
set_target_properties(qt-target PROPERTIES AUTOMOC ON)
target_compile_options(qt-target PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wall -Wextra>)
target_link_libraries(qt-target PRIVATE qsimulator)
