find_package(Qt6 6.4 REQUIRED COMPONENTS Core Network)

add_library(qsimulator STATIC
    include/qsimulatorconnection.h
    include/qsimulatorconnectionworker.h
    include/qsimulatorerror.h
    include/qsimulatorreply.h
    src/conversion.cpp
    src/frame.cpp
    src/greeting.cpp
    src/incomingcalls.cpp
    src/link.cpp
    src/linkthread.cpp
    src/outgoingcalls.cpp
    src/qsimulatorconnection.cpp
    src/qsimulatorconnectionworker.cpp
    src/qsimulatorreply.cpp
    src/receivers.cpp
    src/replystate.cpp
    src/session.cpp
    src/variants.cpp
)
set_target_properties(qsimulator PROPERTIES AUTOMOC ON POSITION_INDEPENDENT_CODE ON)
target_compile_features(qsimulator PUBLIC cxx_std_17)
target_compile_options(qsimulator PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-Wall -Wextra>)
target_include_directories(qsimulator PUBLIC include)
target_link_libraries(qsimulator PUBLIC Qt6::Core PRIVATE Qt6::Network)
