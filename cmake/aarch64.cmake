# A toolchain file: builds for AArch64 with Debian's cross compiler, and runs tests under qemu-user.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_FIND_ROOT_PATH /usr/aarch64-linux-gnu)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
# qemu keeps a record of each page that was ever mapped; -R makes it use the same addresses again.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -R 32G -L ${CMAKE_FIND_ROOT_PATH})
