# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [-0.0217, -0.8298, 1]}
  block2: {box: [0.06, 1.2, 0.6], pose: [0.0342, 0.7095, 1]}
  red_stand: {pose: [-2.3, -0.2649, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, -0.2649, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, 0.0245, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, 0.0245, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [-0.1889, 1.2345, 0.725, 0, 0, 0.651], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [0.2939, 0.1195, 0.725, 0, 0, 0.018], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [-0.1825, 1.0204, 0.725, 0, 0, -1.7272], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [0.149, -1.2733, 0.725, 0, 0, 2.7815], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [-0.188, -1.1046, 0.725, 0, 0, 2.0524], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [-0.2178, 0.6833, 0.725, 0, 0, 1.2594], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [-0.2826, -0.1814, 0.725, 0, 0, -2.9475], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [0.1761, 0.9418, 0.725, 0, 0, 2.6774], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [-0.2518, 1.4618, 0.725, 0, 0, -1.2913], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [0.1253, 1.516, 0.725, 0, 0, -3.0312], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [0.2923, -0.7447, 0.725, 0, 0, 1.797], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [-0.2883, -0.9754, 0.725, 0, 0, 0.3962], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [-0.2896, -0.8286, 0.725, 0, 0, 2.766], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [-0.1185, 0.0625, 0.725, 0, 0, 0.1599], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [-0.0353, 1.4388, 0.725, 0, 0, -1.25], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [-0.2225, -1.2344, 0.725, 0, 0, 2.827], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [0.2663, -1.1448, 0.725, 0, 0, -1.0263], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [-0.1274, 0.334, 0.725, 0, 0, 0.2876], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [0.2978, 0.8868, 0.725, 0, 0, -2.4472], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [-0.2214, 0.0053, 0.725, 0, 0, 2.918], movable: true, color: [0.2, 0.35, 0.85]}
  red11: {box: [0.05, 0.05, 0.05], pose: [0.182, -0.8825, 0.725, 0, 0, 0.6142], movable: true, color: [0.85, 0.2, 0.2]}
  blue11: {box: [0.05, 0.05, 0.05], pose: [0.2944, 1.3336, 0.725, 0, 0, 2.5833], movable: true, color: [0.2, 0.35, 0.85]}
  red12: {box: [0.05, 0.05, 0.05], pose: [0.1632, -0.6034, 0.725, 0, 0, 1.6866], movable: true, color: [0.85, 0.2, 0.2]}
  blue12: {box: [0.05, 0.05, 0.05], pose: [0.1419, -0.0274, 0.725, 0, 0, 0.2699], movable: true, color: [0.2, 0.35, 0.85]}
  red13: {box: [0.05, 0.05, 0.05], pose: [0.2309, 0.4958, 0.725, 0, 0, -2.319], movable: true, color: [0.85, 0.2, 0.2]}
  blue13: {box: [0.05, 0.05, 0.05], pose: [0.1909, 0.2349, 0.725, 0, 0, -2.2786], movable: true, color: [0.2, 0.35, 0.85]}
  red14: {box: [0.05, 0.05, 0.05], pose: [0.2728, -0.5358, 0.725, 0, 0, -1.7695], movable: true, color: [0.85, 0.2, 0.2]}
  blue14: {box: [0.05, 0.05, 0.05], pose: [0.262, 0.7672, 0.725, 0, 0, 0.0909], movable: true, color: [0.2, 0.35, 0.85]}
  red15: {box: [0.05, 0.05, 0.05], pose: [-0.2237, -1.5375, 0.725, 0, 0, -2.0505], movable: true, color: [0.85, 0.2, 0.2]}
  blue15: {box: [0.05, 0.05, 0.05], pose: [0.2541, -1.5251, 0.725, 0, 0, 1.3023], movable: true, color: [0.2, 0.35, 0.85]}
  red16: {box: [0.05, 0.05, 0.05], pose: [-0.2676, 0.8116, 0.725, 0, 0, 1.3172], movable: true, color: [0.85, 0.2, 0.2]}
  blue16: {box: [0.05, 0.05, 0.05], pose: [-0.2554, 0.3596, 0.725, 0, 0, 2.4706], movable: true, color: [0.2, 0.35, 0.85]}
  red17: {box: [0.05, 0.05, 0.05], pose: [-0.1617, -1.4412, 0.725, 0, 0, -0.869], movable: true, color: [0.85, 0.2, 0.2]}
  blue17: {box: [0.05, 0.05, 0.05], pose: [-0.1298, 0.6009, 0.725, 0, 0, 0.2425], movable: true, color: [0.2, 0.35, 0.85]}
  red18: {box: [0.05, 0.05, 0.05], pose: [0.1314, -0.2449, 0.725, 0, 0, 0.6462], movable: true, color: [0.85, 0.2, 0.2]}
  blue18: {box: [0.05, 0.05, 0.05], pose: [-0.1124, 0.7848, 0.725, 0, 0, -0.9963], movable: true, color: [0.2, 0.35, 0.85]}
  red19: {box: [0.05, 0.05, 0.05], pose: [-0.2315, 1.3454, 0.725, 0, 0, -3.0774], movable: true, color: [0.85, 0.2, 0.2]}
  blue19: {box: [0.05, 0.05, 0.05], pose: [0.2334, 0.6195, 0.725, 0, 0, 0.1495], movable: true, color: [0.2, 0.35, 0.85]}
  red20: {box: [0.05, 0.05, 0.05], pose: [0.2941, 1.0864, 0.725, 0, 0, 2.8775], movable: true, color: [0.85, 0.2, 0.2]}
  blue20: {box: [0.05, 0.05, 0.05], pose: [-0.1961, 0.2255, 0.725, 0, 0, 2.1632], movable: true, color: [0.2, 0.35, 0.85]}
  red21: {box: [0.05, 0.05, 0.05], pose: [0.2288, -0.3268, 0.725, 0, 0, 0.0338], movable: true, color: [0.85, 0.2, 0.2]}
  blue21: {box: [0.05, 0.05, 0.05], pose: [0.1791, 1.3042, 0.725, 0, 0, -0.4603], movable: true, color: [0.2, 0.35, 0.85]}
  red22: {box: [0.05, 0.05, 0.05], pose: [0.0269, -0.0494, 0.725, 0, 0, -1.1917], movable: true, color: [0.85, 0.2, 0.2]}
  blue22: {box: [0.05, 0.05, 0.05], pose: [-0.1709, -0.6508, 0.725, 0, 0, 2.1763], movable: true, color: [0.2, 0.35, 0.85]}
  red23: {box: [0.05, 0.05, 0.05], pose: [-0.2343, 0.4983, 0.725, 0, 0, -2.0862], movable: true, color: [0.85, 0.2, 0.2]}
  blue23: {box: [0.05, 0.05, 0.05], pose: [-0.2372, -0.4957, 0.725, 0, 0, -2.2245], movable: true, color: [0.2, 0.35, 0.85]}
  red24: {box: [0.05, 0.05, 0.05], pose: [-0.2793, -0.3443, 0.725, 0, 0, 3.1342], movable: true, color: [0.85, 0.2, 0.2]}
  blue24: {box: [0.05, 0.05, 0.05], pose: [0.2006, -1.0247, 0.725, 0, 0, 2.8548], movable: true, color: [0.2, 0.35, 0.85]}
  red25: {box: [0.05, 0.05, 0.05], pose: [0.2037, -0.1592, 0.725, 0, 0, -0.2353], movable: true, color: [0.85, 0.2, 0.2]}
  blue25: {box: [0.05, 0.05, 0.05], pose: [0.1862, -0.4551, 0.725, 0, 0, -0.9281], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket) (on red11 red_basket) (on blue11 blue_basket) (on red12 red_basket) (on blue12 blue_basket) (on red13 red_basket) (on blue13 blue_basket) (on red14 red_basket) (on blue14 blue_basket) (on red15 red_basket) (on blue15 blue_basket) (on red16 red_basket) (on blue16 blue_basket) (on red17 red_basket) (on blue17 blue_basket) (on red18 red_basket) (on blue18 blue_basket) (on red19 red_basket) (on blue19 blue_basket) (on red20 red_basket) (on blue20 blue_basket) (on red21 red_basket) (on blue21 blue_basket) (on red22 red_basket) (on blue22 blue_basket) (on red23 red_basket) (on blue23 blue_basket) (on red24 red_basket) (on blue24 blue_basket) (on red25 red_basket) (on blue25 blue_basket))
