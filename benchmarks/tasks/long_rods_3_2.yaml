# Half-metre rods go round a post into a rack that takes them only lengthwise.
robot: panda
objects:
  table: {box: [0.8, 1.6, 0.04], pose: [0.52, 0, -0.02]}
  rack: {pose: [0.45, 0.42, 0, 0, 0, 0.0238], shapes: [{box: [0.54, 0.2, 0.01], pose: [0, 0, 0.005]}, {box: [0.54, 0.01, 0.04], pose: [0, 0.105, 0.02]}, {box: [0.54, 0.01, 0.04], pose: [0, -0.105, 0.02]}]}
  post: {cylinder: {radius: 0.03, height: 0.6}, pose: [0.6424, 0.0494, 0.3]}
  rod1: {box: [0.5, 0.025, 0.025], pose: [0.5004, -0.5188, 0.0125, 0, 0, 0.3468]}
  rod2: {box: [0.5, 0.025, 0.025], pose: [0.4885, -0.417, 0.0125, 0, 0, 0.3797]}
  rod3: {box: [0.5, 0.025, 0.025], pose: [0.4335, -0.3303, 0.0125, 0, 0, 0.3491]}
regions:
  slot: {parent: rack, pose: [0, 0, 0.01], size: [0.54, 0.2]}
goal: (and (on rod1 slot) (on rod2 slot) (on rod3 slot))
