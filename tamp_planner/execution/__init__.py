"""Running a plan, watching it and recovering from faults, against the abstract robot of `ports`."""
