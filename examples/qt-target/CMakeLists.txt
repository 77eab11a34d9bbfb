cmake_minimum_required(VERSION 3.16)
project(qt-target LANGUAGES CXX)

find_package(Qt6 6.4 REQUIRED COMPONENTS Core)
add_subdirectory(qsimulator)

add_executable(qt-target main.cpp display.h reading.h)
add_executable(battery-monitor battery-monitor.cpp)

foreach(program qt-target battery-monitor)
    set_target_properties(${program} PROPERTIES AUTOMOC ON)
    target_compile_options(${program} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wall -Wextra>)
    target_link_libraries(${program} PRIVATE qsimulator)
endforeach()
