# The desk is in the next room, behind a shut door that the goal does not mention.
robot: hsr
bounds: [-2, -2.5, 4.5, 2.5]
objects:
  wall: {pose: [1.5, 0.4374, 0, 0, 0, 0], shapes: [{box: [0.1, 3, 1.6], pose: [0, 1.95, 0.8]}, {box: [0.1, 3, 1.6], pose: [0, -1.95, 0.8]}]}
  door: {pose: [1.425, 0.8874, 0, 0, 0, 0], shapes: [{box: [0.03, 0.9, 1.5], pose: [0, -0.46, 0.78]}, {box: [0.02, 0.02, 0.14], pose: [-0.085, -0.82, 0.8]}, {box: [0.06, 0.02, 0.01], pose: [-0.045, -0.82, 0.735]}, {box: [0.06, 0.02, 0.01], pose: [-0.045, -0.82, 0.865]}], joint: {type: revolute, axis: [0, 0, -1], open: 1.75}, handle: [-0.085, -0.82, 0.8]}
  table: {pose: [-1, -0.8418, 0], shapes: [{box: [0.6, 0.8, 0.04], pose: [0, 0, 0.53]}, {box: [0.5, 0.7, 0.51], pose: [0, 0, 0.255]}]}
  desk: {pose: [3.4, 0.3644, 0], shapes: [{box: [0.6, 0.8, 0.04], pose: [0, 0, 0.53]}, {box: [0.5, 0.7, 0.51], pose: [0, 0, 0.255]}]}
  cup: {cylinder: {radius: 0.03, height: 0.1}, pose: [-0.85, -0.9985, 0.6]}
goal: (on cup desk)
