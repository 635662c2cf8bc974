"""Pick, place, open and close: what each must choose, how it moves, and why it fails."""
