# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [-0.0233, -0.7286, 1]}
  block2: {box: [0.06, 1.2, 0.6], pose: [-0.0227, 0.6501, 1]}
  red_stand: {pose: [-2.3, 0.2954, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, 0.2954, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, -0.2836, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, -0.2836, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [0.226, 0.6074, 0.725, 0, 0, 2.066], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [0.118, 1.1943, 0.725, 0, 0, -1.041], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [0.2171, 1.4546, 0.725, 0, 0, -1.4693], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [0.2508, -1.3587, 0.725, 0, 0, -1.7858], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [-0.0454, 1.4289, 0.725, 0, 0, -0.9406], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [0.121, -0.6964, 0.725, 0, 0, -2.6684], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [0.2078, -0.6245, 0.725, 0, 0, 2.8984], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [0.2678, 0.2817, 0.725, 0, 0, -2.5113], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [-0.183, 1.0792, 0.725, 0, 0, -1.9784], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [-0.2752, 1.3073, 0.725, 0, 0, 0.5339], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [0.2981, -0.2561, 0.725, 0, 0, 2.5524], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [-0.1009, -1.4462, 0.725, 0, 0, 2.4598], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [0.1592, 0.1531, 0.725, 0, 0, -0.9822], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [0.1191, 0.5491, 0.725, 0, 0, -2.4018], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [0.08, -1.543, 0.725, 0, 0, -0.0202], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [0.1364, -0.2231, 0.725, 0, 0, -2.6378], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [-0.2797, -1.4444, 0.725, 0, 0, -0.4796], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [0.0618, 1.465, 0.725, 0, 0, 2.7677], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [-0.2423, -0.7936, 0.725, 0, 0, 1.0669], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [-0.2195, 0.8523, 0.725, 0, 0, -0.5252], movable: true, color: [0.2, 0.35, 0.85]}
  red11: {box: [0.05, 0.05, 0.05], pose: [-0.1973, 0.5265, 0.725, 0, 0, -1.4361], movable: true, color: [0.85, 0.2, 0.2]}
  blue11: {box: [0.05, 0.05, 0.05], pose: [0.278, -1.2444, 0.725, 0, 0, -2.0139], movable: true, color: [0.2, 0.35, 0.85]}
  red12: {box: [0.05, 0.05, 0.05], pose: [-0.1679, 0.0959, 0.725, 0, 0, -0.7675], movable: true, color: [0.85, 0.2, 0.2]}
  blue12: {box: [0.05, 0.05, 0.05], pose: [0.236, -1.1227, 0.725, 0, 0, 2.8667], movable: true, color: [0.2, 0.35, 0.85]}
  red13: {box: [0.05, 0.05, 0.05], pose: [0.2161, -1.5448, 0.725, 0, 0, 2.9478], movable: true, color: [0.85, 0.2, 0.2]}
  blue13: {box: [0.05, 0.05, 0.05], pose: [0.2025, 1.2757, 0.725, 0, 0, -0.5161], movable: true, color: [0.2, 0.35, 0.85]}
  red14: {box: [0.05, 0.05, 0.05], pose: [0.1353, -0.0357, 0.725, 0, 0, -0.4876], movable: true, color: [0.85, 0.2, 0.2]}
  blue14: {box: [0.05, 0.05, 0.05], pose: [0.2035, -0.4233, 0.725, 0, 0, -3.0944], movable: true, color: [0.2, 0.35, 0.85]}
  red15: {box: [0.05, 0.05, 0.05], pose: [0.1399, 0.7437, 0.725, 0, 0, -3.0667], movable: true, color: [0.85, 0.2, 0.2]}
  blue15: {box: [0.05, 0.05, 0.05], pose: [0.2413, -0.0684, 0.725, 0, 0, -1.5835], movable: true, color: [0.2, 0.35, 0.85]}
  red16: {box: [0.05, 0.05, 0.05], pose: [0.2674, 0.7963, 0.725, 0, 0, 0.8594], movable: true, color: [0.85, 0.2, 0.2]}
  blue16: {box: [0.05, 0.05, 0.05], pose: [-0.2797, -0.2074, 0.725, 0, 0, 1.4199], movable: true, color: [0.2, 0.35, 0.85]}
  red17: {box: [0.05, 0.05, 0.05], pose: [0.2521, 1.0122, 0.725, 0, 0, -1.6619], movable: true, color: [0.85, 0.2, 0.2]}
  blue17: {box: [0.05, 0.05, 0.05], pose: [-0.2332, 1.5165, 0.725, 0, 0, -1.804], movable: true, color: [0.2, 0.35, 0.85]}
  red18: {box: [0.05, 0.05, 0.05], pose: [-0.2207, -1.0971, 0.725, 0, 0, 2.2603], movable: true, color: [0.85, 0.2, 0.2]}
  blue18: {box: [0.05, 0.05, 0.05], pose: [-0.2642, 0.257, 0.725, 0, 0, 2.6934], movable: true, color: [0.2, 0.35, 0.85]}
  red19: {box: [0.05, 0.05, 0.05], pose: [0.1368, 0.2765, 0.725, 0, 0, 0.7385], movable: true, color: [0.85, 0.2, 0.2]}
  blue19: {box: [0.05, 0.05, 0.05], pose: [-0.1715, -0.5972, 0.725, 0, 0, -1.1914], movable: true, color: [0.2, 0.35, 0.85]}
  red20: {box: [0.05, 0.05, 0.05], pose: [-0.2697, -0.5198, 0.725, 0, 0, 0.2922], movable: true, color: [0.85, 0.2, 0.2]}
  blue20: {box: [0.05, 0.05, 0.05], pose: [0.1535, 0.9071, 0.725, 0, 0, -1.1907], movable: true, color: [0.2, 0.35, 0.85]}
  red21: {box: [0.05, 0.05, 0.05], pose: [0.2679, 0.5015, 0.725, 0, 0, -2.5149], movable: true, color: [0.85, 0.2, 0.2]}
  blue21: {box: [0.05, 0.05, 0.05], pose: [0.1466, -1.4344, 0.725, 0, 0, -2.4545], movable: true, color: [0.2, 0.35, 0.85]}
  red22: {box: [0.05, 0.05, 0.05], pose: [0.1186, 1.3684, 0.725, 0, 0, -1.9209], movable: true, color: [0.85, 0.2, 0.2]}
  blue22: {box: [0.05, 0.05, 0.05], pose: [-0.1924, -1.3188, 0.725, 0, 0, -1.8062], movable: true, color: [0.2, 0.35, 0.85]}
  red23: {box: [0.05, 0.05, 0.05], pose: [0.2954, -1.0083, 0.725, 0, 0, 0.8357], movable: true, color: [0.85, 0.2, 0.2]}
  blue23: {box: [0.05, 0.05, 0.05], pose: [-0.1944, 0.9646, 0.725, 0, 0, -2.6077], movable: true, color: [0.2, 0.35, 0.85]}
  red24: {box: [0.05, 0.05, 0.05], pose: [-0.2542, -0.0736, 0.725, 0, 0, 2.1914], movable: true, color: [0.85, 0.2, 0.2]}
  blue24: {box: [0.05, 0.05, 0.05], pose: [0.1422, -1.2524, 0.725, 0, 0, -2.7315], movable: true, color: [0.2, 0.35, 0.85]}
  red25: {box: [0.05, 0.05, 0.05], pose: [-0.2158, 1.4035, 0.725, 0, 0, 2.8987], movable: true, color: [0.85, 0.2, 0.2]}
  blue25: {box: [0.05, 0.05, 0.05], pose: [-0.1645, -0.3637, 0.725, 0, 0, 2.8969], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket) (on red11 red_basket) (on blue11 blue_basket) (on red12 red_basket) (on blue12 blue_basket) (on red13 red_basket) (on blue13 blue_basket) (on red14 red_basket) (on blue14 blue_basket) (on red15 red_basket) (on blue15 blue_basket) (on red16 red_basket) (on blue16 blue_basket) (on red17 red_basket) (on blue17 blue_basket) (on red18 red_basket) (on blue18 blue_basket) (on red19 red_basket) (on blue19 blue_basket) (on red20 red_basket) (on blue20 blue_basket) (on red21 red_basket) (on blue21 blue_basket) (on red22 red_basket) (on blue22 blue_basket) (on red23 red_basket) (on blue23 blue_basket) (on red24 red_basket) (on blue24 blue_basket) (on red25 red_basket) (on blue25 blue_basket))
