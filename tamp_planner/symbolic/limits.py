"""The sizes past which PDDL is refused. docs/domains.md states them."""

MOST_CHARACTERS = 500_000
DEEPEST_NESTING = 64
MOST_OBJECTS = 5_000
MOST_GROUND_ACTIONS = 50_000
MOST_GROUND_ATOMS = 20_000
MOST_EXPANSIONS = 500_000  # partial bindings and ground literals, over all actions, axioms and the goal
MOST_SEARCH_STATES = 1_000_000  # in one symbolic search, which then gives up
