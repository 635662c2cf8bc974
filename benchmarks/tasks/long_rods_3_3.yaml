# Half-metre rods go round a post into a rack that takes them only lengthwise.
robot: panda
objects:
  table: {box: [0.8, 1.6, 0.04], pose: [0.52, 0, -0.02]}
  rack: {pose: [0.45, 0.42, 0, 0, 0, 0.2759], shapes: [{box: [0.54, 0.2, 0.01], pose: [0, 0, 0.005]}, {box: [0.54, 0.01, 0.04], pose: [0, 0.105, 0.02]}, {box: [0.54, 0.01, 0.04], pose: [0, -0.105, 0.02]}]}
  post: {cylinder: {radius: 0.03, height: 0.6}, pose: [0.5809, -0.0388, 0.3]}
  rod1: {box: [0.5, 0.025, 0.025], pose: [0.443, -0.5146, 0.0125, 0, 0, -0.1552]}
  rod2: {box: [0.5, 0.025, 0.025], pose: [0.4858, -0.4212, 0.0125, 0, 0, -0.2278]}
  rod3: {box: [0.5, 0.025, 0.025], pose: [0.4814, -0.3183, 0.0125, 0, 0, -0.1627]}
regions:
  slot: {parent: rack, pose: [0, 0, 0.01], size: [0.54, 0.2]}
goal: (and (on rod1 slot) (on rod2 slot) (on rod3 slot))
