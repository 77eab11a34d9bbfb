cmake_minimum_required(VERSION 3.16)
project(hosts LANGUAGES CXX)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
set(example ${CMAKE_CURRENT_SOURCE_DIR}/../../../examples/webchannel/qt-host)
find_package(Qt${QT} REQUIRED COMPONENTS WebChannel WebSockets)
if(QT EQUAL 6)
    add_subdirectory(${example} example)
endif()

add_executable(host main.cpp)
set_target_properties(host PROPERTIES AUTOMOC ON)
target_include_directories(host PRIVATE ${example})
target_link_libraries(host PRIVATE Qt${QT}::WebChannel Qt${QT}::WebSockets)
