# A suction cup stacks eight cartons from a bench in two layers.
robot: robots/ur10_suction.yaml
objects:
  ground: {box: [4, 4, 0.02], pose: [0, 0, -0.412]}
  pedestal: {box: [0.2, 0.2, 0.4], pose: [0, 0, -0.202]}
  bench: {box: [0.55, 1.3, 0.3], pose: [-0.0265, -0.8158, -0.252, 0, 0, -1.5132]}
  pallet: {box: [0.6, 0.45, 0.14], pose: [0.72, 0.3635, -0.332, 0, 0, 0.0475]}
  carton1: {box: [0.25, 0.18, 0.15], pose: [-0.4982, -0.7128, -0.027, 0, 0, -0.0416], mass: 2, grasps: [top]}
  carton2: {box: [0.25, 0.18, 0.15], pose: [-0.4832, -0.9724, -0.027, 0, 0, -0.0208], mass: 2, grasps: [top]}
  carton3: {box: [0.25, 0.18, 0.15], pose: [-0.1887, -0.6949, -0.027, 0, 0, -0.0163], mass: 2, grasps: [top]}
  carton4: {box: [0.25, 0.18, 0.15], pose: [-0.1737, -0.9545, -0.027, 0, 0, 0.1099], mass: 2, grasps: [top]}
  carton5: {box: [0.25, 0.18, 0.15], pose: [0.1208, -0.6771, -0.027, 0, 0, 0.1493], mass: 2, grasps: [top]}
  carton6: {box: [0.25, 0.18, 0.15], pose: [0.1357, -0.9367, -0.027, 0, 0, -0.0169], mass: 2, grasps: [top]}
  carton7: {box: [0.25, 0.18, 0.15], pose: [0.4303, -0.6593, -0.027, 0, 0, 0.0735], mass: 2, grasps: [top]}
  carton8: {box: [0.25, 0.18, 0.15], pose: [0.4452, -0.9188, -0.027, 0, 0, 0.0205], mass: 2, grasps: [top]}
poses:
  slot1: [0.5947, 0.2625, -0.187, 0, 0, 0.0475]
  slot2: [0.8544, 0.2748, -0.187, 0, 0, 0.0475]
  slot3: [0.5857, 0.4523, -0.187, 0, 0, 0.0475]
  slot4: [0.8454, 0.4646, -0.187, 0, 0, 0.0475]
  slot5: [0.5947, 0.2625, -0.037, 0, 0, 0.0475]
  slot6: [0.8544, 0.2748, -0.037, 0, 0, 0.0475]
  slot7: [0.5857, 0.4523, -0.037, 0, 0, 0.0475]
  slot8: [0.8454, 0.4646, -0.037, 0, 0, 0.0475]
goal: (and (at carton1 slot1) (at carton2 slot2) (at carton3 slot3) (at carton4 slot4) (at carton5 slot5) (at carton6 slot6) (at carton7 slot7) (at carton8 slot8))
