# A task whose cheapest plan is known: round the pillar to the near cube, on to the far one by way of the strip's edge,
# and straight to the strip again. docs/benchmarks/tmit_star.md works it out.
robot: gantry/gantry.yaml
start:
  joints: {x: -2, y: 0, z: 0.14}
objects:
  floor: {box: [6, 4, 0.1], pose: [0, 0, -0.05]}
  pillar: {cylinder: {radius: 0.5, height: 1}, pose: [-0.5, 0, 0.5]}
  near: {box: [0.04, 0.04, 0.04], pose: [1, 0, 0.02], movable: true, grasp_poses: [[0, 0, 0, 3.14159265, 0, 0]]}
  far: {box: [0.04, 0.04, 0.04], pose: [2.5, -0.5, 0.02], movable: true, grasp_poses: [[0, 0, 0, 3.14159265, 0, 0]]}
regions:
  strip: {parent: floor, pose: [0, 1.4, 0.05], size: [5.8, 0.8]}
goal: (and (on near strip) (on far strip))
