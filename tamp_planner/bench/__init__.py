"""Benchmarks: suites of planning runs, and comparisons with other libraries."""
