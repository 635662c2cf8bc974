# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [0.0184, 0.1083, 1]}
  red_stand: {pose: [-2.3, -0.1366, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, -0.1366, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, 0.0922, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, 0.0922, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [-0.1151, -0.9857, 0.725, 0, 0, -2.5222], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [0.1178, -1.3063, 0.725, 0, 0, 0.5883], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [0.2939, 1.4289, 0.725, 0, 0, 0.2929], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [-0.1217, -0.4916, 0.725, 0, 0, -1.617], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [-0.0703, -1.4173, 0.725, 0, 0, -1.8721], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [0.2407, 0.9336, 0.725, 0, 0, -0.176], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [0.1188, 1.4717, 0.725, 0, 0, -2.7846], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [0.0452, -0.6115, 0.725, 0, 0, -0.1248], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [0.0642, 1.323, 0.725, 0, 0, 1.402], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [-0.1547, 1.2334, 0.725, 0, 0, -1.5017], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [-0.262, -0.7091, 0.725, 0, 0, 1.3179], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [0.2479, 1.101, 0.725, 0, 0, -1.292], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [0.182, -0.7223, 0.725, 0, 0, -2.6069], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [0.2383, -1.4681, 0.725, 0, 0, -0.1606], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [-0.0265, -1.0673, 0.725, 0, 0, -1.3392], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [-0.2696, 0.5942, 0.725, 0, 0, 3.0739], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [0.2828, -1.1357, 0.725, 0, 0, -1.2073], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [0.0962, 1.1115, 0.725, 0, 0, -1.6872], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [0.1646, 0.6048, 0.725, 0, 0, -2.813], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [0.1667, -0.5315, 0.725, 0, 0, -1.5974], movable: true, color: [0.2, 0.35, 0.85]}
  red11: {box: [0.05, 0.05, 0.05], pose: [-0.179, 0.7303, 0.725, 0, 0, -2.7734], movable: true, color: [0.85, 0.2, 0.2]}
  blue11: {box: [0.05, 0.05, 0.05], pose: [-0.1121, 0.8554, 0.725, 0, 0, 0.4237], movable: true, color: [0.2, 0.35, 0.85]}
  red12: {box: [0.05, 0.05, 0.05], pose: [-0.2122, -0.3898, 0.725, 0, 0, 0.5681], movable: true, color: [0.85, 0.2, 0.2]}
  blue12: {box: [0.05, 0.05, 0.05], pose: [0.0067, 1.4797, 0.725, 0, 0, -1.4172], movable: true, color: [0.2, 0.35, 0.85]}
  red13: {box: [0.05, 0.05, 0.05], pose: [-0.1197, -1.1361, 0.725, 0, 0, -1.6179], movable: true, color: [0.85, 0.2, 0.2]}
  blue13: {box: [0.05, 0.05, 0.05], pose: [-0.2605, -1.2912, 0.725, 0, 0, -0.5779], movable: true, color: [0.2, 0.35, 0.85]}
  red14: {box: [0.05, 0.05, 0.05], pose: [-0.2505, -1.531, 0.725, 0, 0, -2.3242], movable: true, color: [0.85, 0.2, 0.2]}
  blue14: {box: [0.05, 0.05, 0.05], pose: [0.0821, -1.0094, 0.725, 0, 0, 2.7906], movable: true, color: [0.2, 0.35, 0.85]}
  red15: {box: [0.05, 0.05, 0.05], pose: [-0.1865, -1.4331, 0.725, 0, 0, 0.3006], movable: true, color: [0.85, 0.2, 0.2]}
  blue15: {box: [0.05, 0.05, 0.05], pose: [-0.2986, 1.1904, 0.725, 0, 0, -0.5025], movable: true, color: [0.2, 0.35, 0.85]}
  red16: {box: [0.05, 0.05, 0.05], pose: [0.1054, -0.8279, 0.725, 0, 0, -3.0854], movable: true, color: [0.85, 0.2, 0.2]}
  blue16: {box: [0.05, 0.05, 0.05], pose: [-0.0163, 0.9389, 0.725, 0, 0, -1.4939], movable: true, color: [0.2, 0.35, 0.85]}
  red17: {box: [0.05, 0.05, 0.05], pose: [0.1836, 0.036, 0.725, 0, 0, -2.4366], movable: true, color: [0.85, 0.2, 0.2]}
  blue17: {box: [0.05, 0.05, 0.05], pose: [-0.2907, 0.3193, 0.725, 0, 0, 0.4718], movable: true, color: [0.2, 0.35, 0.85]}
  red18: {box: [0.05, 0.05, 0.05], pose: [-0.1355, -0.012, 0.725, 0, 0, -0.2794], movable: true, color: [0.85, 0.2, 0.2]}
  blue18: {box: [0.05, 0.05, 0.05], pose: [-0.2165, 0.4713, 0.725, 0, 0, 2.0815], movable: true, color: [0.2, 0.35, 0.85]}
  red19: {box: [0.05, 0.05, 0.05], pose: [-0.1281, 0.9755, 0.725, 0, 0, -1.7517], movable: true, color: [0.85, 0.2, 0.2]}
  blue19: {box: [0.05, 0.05, 0.05], pose: [0.2281, 0.1741, 0.725, 0, 0, 1.4468], movable: true, color: [0.2, 0.35, 0.85]}
  red20: {box: [0.05, 0.05, 0.05], pose: [-0.0454, -0.6948, 0.725, 0, 0, 2.6086], movable: true, color: [0.85, 0.2, 0.2]}
  blue20: {box: [0.05, 0.05, 0.05], pose: [0.067, -1.46, 0.725, 0, 0, -3.0475], movable: true, color: [0.2, 0.35, 0.85]}
  red21: {box: [0.05, 0.05, 0.05], pose: [-0.1303, 0.2381, 0.725, 0, 0, -0.3379], movable: true, color: [0.85, 0.2, 0.2]}
  blue21: {box: [0.05, 0.05, 0.05], pose: [0.2991, -0.8337, 0.725, 0, 0, -0.6483], movable: true, color: [0.2, 0.35, 0.85]}
  red22: {box: [0.05, 0.05, 0.05], pose: [-0.2743, -0.9653, 0.725, 0, 0, 0.4021], movable: true, color: [0.85, 0.2, 0.2]}
  blue22: {box: [0.05, 0.05, 0.05], pose: [-0.2267, -1.0907, 0.725, 0, 0, 0.4662], movable: true, color: [0.2, 0.35, 0.85]}
  red23: {box: [0.05, 0.05, 0.05], pose: [-0.0279, -1.2229, 0.725, 0, 0, 2.9015], movable: true, color: [0.85, 0.2, 0.2]}
  blue23: {box: [0.05, 0.05, 0.05], pose: [0.2052, -0.9633, 0.725, 0, 0, -2.9411], movable: true, color: [0.2, 0.35, 0.85]}
  red24: {box: [0.05, 0.05, 0.05], pose: [-0.2165, 1.3854, 0.725, 0, 0, 0.8667], movable: true, color: [0.85, 0.2, 0.2]}
  blue24: {box: [0.05, 0.05, 0.05], pose: [-0.1887, -0.8214, 0.725, 0, 0, -0.4276], movable: true, color: [0.2, 0.35, 0.85]}
  red25: {box: [0.05, 0.05, 0.05], pose: [0.0737, -1.1378, 0.725, 0, 0, 1.6591], movable: true, color: [0.85, 0.2, 0.2]}
  blue25: {box: [0.05, 0.05, 0.05], pose: [0.2586, 0.8014, 0.725, 0, 0, -2.4662], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket) (on red11 red_basket) (on blue11 blue_basket) (on red12 red_basket) (on blue12 blue_basket) (on red13 red_basket) (on blue13 blue_basket) (on red14 red_basket) (on blue14 blue_basket) (on red15 red_basket) (on blue15 blue_basket) (on red16 red_basket) (on blue16 blue_basket) (on red17 red_basket) (on blue17 blue_basket) (on red18 red_basket) (on blue18 blue_basket) (on red19 red_basket) (on blue19 blue_basket) (on red20 red_basket) (on blue20 blue_basket) (on red21 red_basket) (on blue21 blue_basket) (on red22 red_basket) (on blue22 blue_basket) (on red23 red_basket) (on blue23 blue_basket) (on red24 red_basket) (on blue24 blue_basket) (on red25 red_basket) (on blue25 blue_basket))
