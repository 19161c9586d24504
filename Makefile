# Short names for the usual commands; CMake does the work. Each installs the packages it lacks.
#
#   make               the program, at build/midden, and the libraries
#   make demo          one program under each collector; ARGS go to midden compare
#   make test          all tests; ARGS go to ctest, and SANITIZE=address,undefined builds with Clang
#   make test-aarch64  the Store's tests under qemu-user, with each of PAGE_SIZES
#   make coverage      the lines of gc/ that no test reaches; ARGS go to ctest
#   make bench         Midden beside its peers, as Markdown; ARGS go to bench/run
#   make fuzz          the fuzzers, for FUZZ_SECONDS each
#   make lint          formatting, static analysis, types and layers
#   make install       into PREFIX
#   make package       a .deb in build/

ifdef SANITIZE
comma = ,
SANITIZED_OPTIMIZATION ?= -O1
BUILD ?= build-$(subst $(comma),-,$(SANITIZE))
sanitizing = -DMIDDEN_SANITIZE=$(SANITIZE) -DCMAKE_C_COMPILER=clang \
             -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG="$(SANITIZED_OPTIMIZATION) -g1"
endif

BUILD ?= build
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 600
TARGETS ?= all
PAGE_SIZES ?= 4096 16384 65536
export CMAKE_GENERATOR ?= Ninja
MAKEFLAGS += --no-print-directory

configure = cmake -S . -B $(BUILD) --log-level=WARNING $(sanitizing) $(CMAKE_FLAGS)
compile = cmake --build $(BUILD) --parallel $$(nproc)
run_tests = ctest --test-dir $(BUILD) --parallel $$(nproc) --output-on-failure --no-tests=error $(ARGS)

.PHONY: all demo test test-aarch64 coverage bench fuzz lint install package clean

all:
	@scripts/install-packages build
	$(configure)
	$(compile) --target products

demo: all
	$(BUILD)/midden compare --runs=3 --heap=160M $(ARGS) examples/index.scm

test:
	@scripts/install-packages build test $(if $(SANITIZE),sanitize)
	$(configure) -DMIDDEN_TESTS=ON
	$(compile) --target $(TARGETS)
	$(run_tests)

test-aarch64: BUILD = build-aarch64
test-aarch64:
	@scripts/install-packages build aarch64
	$(configure) --toolchain cmake/aarch64.cmake -DMIDDEN_INTERP=OFF -DMIDDEN_TESTS=ON
	$(compile)
	for bytes in $(PAGE_SIZES); do \
	    echo "Pages of $$bytes bytes"; QEMU_PAGESIZE=$$bytes $(run_tests) || exit; \
	done

coverage: BUILD = build-coverage
coverage:
	@scripts/install-packages build test coverage
	$(configure) -DMIDDEN_TESTS=ON -DMIDDEN_COVERAGE=ON -DCMAKE_C_COMPILER=clang \
	    -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG=-O1
	$(compile) --target midden_gc_shared $(TARGETS)
	scripts/coverage $(BUILD) $(run_tests)

# Only the results go to standard output.
bench:
	@scripts/install-packages build bench >&2
	@$(configure) >&2
	@$(compile) --target midden peers >&2
	@bench/run --build $(BUILD) $(ARGS)

# The fuzzers' short seeded tests come first.
fuzz:
	$(MAKE) test BUILD=build-fuzz SANITIZE=address,undefined,fuzzer-no-link \
	    CMAKE_FLAGS="$(CMAKE_FLAGS) -DMIDDEN_FUZZ_SECONDS=$(FUZZ_SECONDS)" \
	    TARGETS="fuzz_store fuzz_language" ARGS="-R ^fuzz_"
	cmake --build build-fuzz --target fuzz

# clang-tidy must be given Clang's flags, not GCC's.
lint: BUILD = build-lint
lint:
	@scripts/install-packages build test lint
	$(configure) -DMIDDEN_TESTS=ON -DCMAKE_C_COMPILER=clang
	scripts/lint $(BUILD)

install: all
	cmake --install $(BUILD) --prefix $(PREFIX)

package: all
	@scripts/install-packages package
	$(compile) --target package

clean:
	rm -rf build build-*/
