cmake_minimum_required(VERSION 3.16)
project(qt-host LANGUAGES CXX)

find_package(Qt6 REQUIRED COMPONENTS WebChannel WebSockets)

add_executable(qt-host main.cpp serve.h)
set_target_properties(qt-host PROPERTIES AUTOMOC ON)
target_link_libraries(qt-host PRIVATE Qt6::WebChannel Qt6::WebSockets)
