"""The Reachability Tree's settings."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    epsilon: float = 0.5  # how often the tree search takes any child, not the best
    termination: float = 0.1  # how often it stops at a node, and leaves the rest to the symbolic planner
    expansion: float = 0.3  # how often it then first tries an action that no plan has taken there
    subgoal_rounds: int = 2  # the paper's k_ss: batches that get no farther, before another sequence is sampled
    goal_candidates: int = 10  # the paper's k_goal
    rewards: bool = True  # false: the ablation without rewards
    rejection: bool = True  # false: the ablation without the rejection of goal candidates
    lessons: bool = True  # false: the symbolic planner is not told of blockers, as in the paper
