# A hinged door hides the shelf; the jar comes out, a full cup goes in without tilting, and the door ends shut.
robot: hsr
objects:
  cupboard: {pose: [-1.1565, -1.1057, 0, 0, 0, -2.5052], shapes: [{box: [0.4, 0.54, 0.55], pose: [0.2, 0, 0.275]}, {box: [0.4, 0.02, 0.4], pose: [0.2, 0.26, 0.75]}, {box: [0.4, 0.02, 0.4], pose: [0.2, -0.26, 0.75]}, {box: [0.02, 0.54, 0.4], pose: [0.41, 0, 0.75]}, {box: [0.42, 0.54, 0.02], pose: [0.21, 0, 0.96]}]}
  door: {pose: [-0.9839, -1.3139, 0.55, 0, 0, -2.5052], shapes: [{box: [0.02, 0.53, 0.42], pose: [0, -0.27, 0.21]}, {box: [0.02, 0.02, 0.14], pose: [-0.08, -0.47, 0.2]}, {box: [0.06, 0.02, 0.01], pose: [-0.04, -0.47, 0.135]}, {box: [0.06, 0.02, 0.01], pose: [-0.04, -0.47, 0.265]}], joint: {type: revolute, axis: [0, 0, -1], open: 1.7}, handle: [-0.08, -0.47, 0.2]}
  table: {pose: [1.5796, -0.6284, 0, 0, 0, -0.3786], shapes: [{box: [0.6, 0.8, 0.04], pose: [0, 0, 0.53]}, {box: [0.5, 0.7, 0.51], pose: [0, 0, 0.255]}]}
  jar: {cylinder: {radius: 0.03, height: 0.12}, pose: [-1.2394, -1.2171, 0.61]}
  cup: {cylinder: {radius: 0.03, height: 0.1}, pose: [1.4312, -0.5957, 0.6], max_tilt: 0.2}
regions:
  shelf: {parent: cupboard, pose: [0.2, 0, 0.55], size: [0.36, 0.46]}
goal: (and (on jar table) (on cup shelf) (closed door))
