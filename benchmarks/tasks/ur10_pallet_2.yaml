# A suction cup stacks eight cartons from a bench in two layers.
robot: robots/ur10_suction.yaml
objects:
  ground: {box: [4, 4, 0.02], pose: [0, 0, -0.412]}
  pedestal: {box: [0.2, 0.2, 0.4], pose: [0, 0, -0.202]}
  bench: {box: [0.55, 1.3, 0.3], pose: [-0.0231, 0.7896, -0.252, 0, 0, 1.4945]}
  pallet: {box: [0.6, 0.45, 0.14], pose: [0.7426, -0.3512, -0.332, 0, 0, -0.0954]}
  carton1: {box: [0.25, 0.18, 0.15], pose: [0.4307, 0.6245, -0.027, 0, 0, 3.0616], mass: 2, grasps: [top]}
  carton2: {box: [0.25, 0.18, 0.15], pose: [0.4505, 0.8838, -0.027, 0, 0, 3.1393], mass: 2, grasps: [top]}
  carton3: {box: [0.25, 0.18, 0.15], pose: [0.1216, 0.6482, -0.027, 0, 0, 3.0953], mass: 2, grasps: [top]}
  carton4: {box: [0.25, 0.18, 0.15], pose: [0.1414, 0.9074, -0.027, 0, 0, 3.0999], mass: 2, grasps: [top]}
  carton5: {box: [0.25, 0.18, 0.15], pose: [-0.1875, 0.6718, -0.027, 0, 0, 2.9799], mass: 2, grasps: [top]}
  carton6: {box: [0.25, 0.18, 0.15], pose: [-0.1677, 0.9311, -0.027, 0, 0, 3.1401], mass: 2, grasps: [top]}
  carton7: {box: [0.25, 0.18, 0.15], pose: [-0.4966, 0.6955, -0.027, 0, 0, 3.1364], mass: 2, grasps: [top]}
  carton8: {box: [0.25, 0.18, 0.15], pose: [-0.4768, 0.9547, -0.027, 0, 0, 3.0414], mass: 2, grasps: [top]}
poses:
  slot1: [0.6041, -0.4334, -0.187, 0, 0, -0.0954]
  slot2: [0.863, -0.4582, -0.187, 0, 0, -0.0954]
  slot3: [0.6223, -0.2443, -0.187, 0, 0, -0.0954]
  slot4: [0.8811, -0.2691, -0.187, 0, 0, -0.0954]
  slot5: [0.6041, -0.4334, -0.037, 0, 0, -0.0954]
  slot6: [0.863, -0.4582, -0.037, 0, 0, -0.0954]
  slot7: [0.6223, -0.2443, -0.037, 0, 0, -0.0954]
  slot8: [0.8811, -0.2691, -0.037, 0, 0, -0.0954]
goal: (and (at carton1 slot1) (at carton2 slot2) (at carton3 slot3) (at carton4 slot4) (at carton5 slot5) (at carton6 slot6) (at carton7 slot7) (at carton8 slot8))
