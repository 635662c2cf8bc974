# Needs the skill `press` of press_button.py.
robot: panda
domain: press_button.pddl
skills:
  carry: (pick ?o) (place ?o ?s)
  brew: (press button)
objects:
  table: {box: [0.8, 1.2, 0.04], pose: [0.55, 0, -0.02]}
  machine: {box: [0.12, 0.12, 0.12], pose: [0.55, 0.3, 0.06]}
  button: {cylinder: {radius: 0.015, height: 0.01}, pose: [0.55, 0.3, 0.125], color: [1, 0, 0]}
  cup: {cylinder: {radius: 0.03, height: 0.08}, pose: [0.45, -0.25, 0.04], movable: true}
regions:
  spout: {parent: table, pose: [0, 0.1, 0.02], size: [0.1, 0.1]}
goal: (full cup)
