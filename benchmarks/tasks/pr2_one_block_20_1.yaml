# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [0.002, -0.616, 1]}
  red_stand: {pose: [-2.3, -0.0214, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, -0.0214, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, 0.2576, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, 0.2576, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [0.2232, 1.2968, 0.725, 0, 0, 2.0178], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [-0.126, -1.4902, 0.725, 0, 0, -1.1627], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [0.1897, -1.1322, 0.725, 0, 0, 1.2087], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [0.2901, 1.5252, 0.725, 0, 0, -0.9431], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [0.1776, 1.0712, 0.725, 0, 0, 0.9977], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [0.2056, -0.9279, 0.725, 0, 0, 1.9048], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [-0.2982, 0.3013, 0.725, 0, 0, 1.156], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [-0.2637, -1.4173, 0.725, 0, 0, 1.9072], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [0.0792, 0.5457, 0.725, 0, 0, 3.0529], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [0.2146, 0.7454, 0.725, 0, 0, 1.7233], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [-0.2391, 0.1775, 0.725, 0, 0, 0.7298], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [-0.1522, -0.594, 0.725, 0, 0, 0.3181], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [-0.1131, 1.5281, 0.725, 0, 0, -1.8843], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [0.0064, 0.2533, 0.725, 0, 0, -2.1464], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [0.2873, -0.0922, 0.725, 0, 0, -3.0291], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [-0.2419, 0.6089, 0.725, 0, 0, -0.0072], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [0.2751, 0.5296, 0.725, 0, 0, 1.1926], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [0.071, 1.4678, 0.725, 0, 0, -0.3788], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [0.286, 0.3921, 0.725, 0, 0, -0.9933], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [-0.012, 1.0822, 0.725, 0, 0, 1.3073], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket))
