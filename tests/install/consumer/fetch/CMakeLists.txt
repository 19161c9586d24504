# A project that builds Midden as a part of itself.
cmake_minimum_required(VERSION 3.21)
project(fetcher LANGUAGES C)

include(FetchContent)
FetchContent_Declare(midden GIT_REPOSITORY ${MIDDEN_URL} GIT_TAG main)
FetchContent_MakeAvailable(midden)

add_executable(store ../store.c)
target_link_libraries(store PRIVATE midden::gc)
