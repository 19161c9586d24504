"""The benchmark harness; `bench/run --help` says how to use it."""
