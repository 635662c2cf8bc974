"""The compiled loops of AIT*."""
