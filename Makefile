# Short names for the usual commands; CMake does the work. Each installs the packages it lacks.
#
#   make          the program, at build/midden, and the libraries
#   make demo     one program under each collector
#   make test     all tests; ARGS go to ctest
#   make bench    Midden beside its peers, as Markdown; ARGS go to bench/run
#   make fuzz     the fuzzers, for SECONDS each
#   make lint     formatting, static analysis, types and layers
#   make install  into PREFIX
#   make package  a .deb in build/

BUILD ?= build
PREFIX ?= /usr/local
SECONDS ?= 600
export CMAKE_GENERATOR ?= Ninja

configure = cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
compile = cmake --build $(BUILD) --parallel $$(nproc)

.PHONY: all demo test bench fuzz lint install package clean

all:
	@scripts/install-packages build
	$(configure)
	$(compile) --target products

demo: all
	$(BUILD)/midden compare --runs=1 --heap=256M bench/programs/merge-sort.scm

test:
	@scripts/install-packages build test
	$(configure) -DMIDDEN_TESTS=ON
	$(compile)
	ctest --test-dir $(BUILD) --parallel $$(nproc) --output-on-failure --no-tests=error $(ARGS)

# Only the results go to standard output.
bench:
	@scripts/install-packages build bench >&2
	@$(configure) >&2
	@$(compile) --target midden peers >&2
	@bench/run --build $(BUILD) $(ARGS)

lint:
	@scripts/install-packages build test lint
	$(configure) -DMIDDEN_TESTS=ON
	scripts/lint $(BUILD)

install: all
	cmake --install $(BUILD) --prefix $(PREFIX)

package: all
	@scripts/install-packages package
	$(compile) --target package

clean:
	rm -rf $(BUILD)
