# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [0.0092, -0.7996, 1]}
  block2: {box: [0.06, 1.2, 0.6], pose: [0.038, 0.8875, 1]}
  red_stand: {pose: [-2.3, 0.0565, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, 0.0565, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, -0.2385, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, -0.2385, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [-0.1718, -0.8747, 0.725, 0, 0, 1.4123], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [0.2937, 0.9561, 0.725, 0, 0, -1.6316], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [-0.2383, -1.3099, 0.725, 0, 0, 0.8087], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [0.2623, -0.5886, 0.725, 0, 0, -1.0341], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [0.2121, 0.7047, 0.725, 0, 0, -0.6361], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [-0.2637, -0.3641, 0.725, 0, 0, 0.3097], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [0.2652, 1.3816, 0.725, 0, 0, -1.1381], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [0.2544, -0.9425, 0.725, 0, 0, 2.2229], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [0.1097, 0.1133, 0.725, 0, 0, 3.1365], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [0.2206, 0.0092, 0.725, 0, 0, 0.7735], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [0.1105, -1.5116, 0.725, 0, 0, -2.3626], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [0.2913, 0.2911, 0.725, 0, 0, -0.6106], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [0.2627, -1.1023, 0.725, 0, 0, -1.6223], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [-0.1886, 1.2233, 0.725, 0, 0, 0.7828], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [-0.145, -1.4799, 0.725, 0, 0, 1.4075], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [-0.1727, 0.0465, 0.725, 0, 0, 1.6971], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [0.2814, 1.2529, 0.725, 0, 0, -0.3918], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [0.1814, 1.1511, 0.725, 0, 0, 3.1248], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [-0.2198, 1.426, 0.725, 0, 0, -2.4383], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [-0.1472, -0.5065, 0.725, 0, 0, -2.894], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket))
