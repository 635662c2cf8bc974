# yaml-language-server: $schema=../docs/task.schema.json
robot: panda

objects:
  table: {box: [0.6, 1.0, 0.04], pose: [0.55, 0, -0.02]}
  shelf: {box: [0.2, 0.25, 0.12], pose: [0.5, 0.35, 0.06], color: [0.6, 0.4, 0.2]}
  cup:
    cylinder: {radius: 0.03, height: 0.1}
    pose: [0.5, -0.25, 0.05]
    max_tilt: 0.2
    color: [0.2, 0.4, 0.9]
  lid: {box: [0.06, 0.06, 0.02], pose: [0.5, -0.25, 0.11], movable: true, color: [0.95, 0.75, 0.2]}

regions:
  mat: {parent: shelf, pose: [0, 0, 0.06], size: [0.15, 0.15]}

goal: (on cup mat)
