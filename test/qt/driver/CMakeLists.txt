cmake_minimum_required(VERSION 3.16)
project(driver LANGUAGES CXX)

# Reading Qt's headers is most of the work, so read them once for each target.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
add_compile_options(-Wall -Wextra -Werror)

set(example ${CMAKE_CURRENT_SOURCE_DIR}/../../../examples/qt-target)
find_package(Qt6 6.4 REQUIRED COMPONENTS Core)
add_subdirectory(${example} example)

add_executable(driver main.cpp scenarios.cpp target.h)
set_target_properties(driver PROPERTIES AUTOMOC ON)
target_link_libraries(driver PRIVATE qsimulator)
