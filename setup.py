"""The package's metadata is in pyproject.toml. This adds the data folders, which stand beside it in a clone."""

from setuptools import find_packages, setup

DATA = {f"tamp_planner.{folder}": folder for folder in ("benchmarks", "config", "urdf")}

setup(
    packages=[*find_packages(include=["tamp_planner*"]), *DATA],
    package_dir=DATA,
    package_data={"": ["**/*"]},
    exclude_package_data={"": ["**/__pycache__/*"]},
)
