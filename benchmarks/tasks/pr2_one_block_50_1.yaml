# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [-0.0116, -0.0997, 1]}
  red_stand: {pose: [-2.3, 0.2459, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, 0.2459, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, 0.0146, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, 0.0146, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [0.1387, 0.4846, 0.725, 0, 0, -1.4545], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [-0.1545, 0.3146, 0.725, 0, 0, -2.8601], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [-0.1975, -1.4575, 0.725, 0, 0, -0.9748], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [-0.0291, 0.8485, 0.725, 0, 0, 0.7624], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [0.1962, 1.5487, 0.725, 0, 0, -2.238], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [-0.2269, -0.1167, 0.725, 0, 0, 0.4063], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [-0.1661, -0.7488, 0.725, 0, 0, 0.4849], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [-0.2692, -0.9398, 0.725, 0, 0, -1.3515], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [0.1067, -1.5203, 0.725, 0, 0, 1.7457], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [-0.1978, 1.4722, 0.725, 0, 0, 0.6422], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [0.1341, 0.0693, 0.725, 0, 0, 0.6966], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [0.1825, 0.7542, 0.725, 0, 0, 0.1359], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [0.0561, -1.3752, 0.725, 0, 0, 0.6333], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [-0.2664, 0.0606, 0.725, 0, 0, -1.2308], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [-0.0898, -1.5233, 0.725, 0, 0, 0.7747], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [-0.1261, 0.99, 0.725, 0, 0, -1.991], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [-0.255, 0.2448, 0.725, 0, 0, -0.8954], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [0.224, -1.4264, 0.725, 0, 0, 2.1029], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [0.2128, 0.2234, 0.725, 0, 0, 1.5225], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [-0.1994, -0.4058, 0.725, 0, 0, 1.1843], movable: true, color: [0.2, 0.35, 0.85]}
  red11: {box: [0.05, 0.05, 0.05], pose: [0.2439, 1.0769, 0.725, 0, 0, -2.6077], movable: true, color: [0.85, 0.2, 0.2]}
  blue11: {box: [0.05, 0.05, 0.05], pose: [0.0831, 1.4928, 0.725, 0, 0, -0.1318], movable: true, color: [0.2, 0.35, 0.85]}
  red12: {box: [0.05, 0.05, 0.05], pose: [0.2208, 0.3402, 0.725, 0, 0, 3.0446], movable: true, color: [0.85, 0.2, 0.2]}
  blue12: {box: [0.05, 0.05, 0.05], pose: [-0.0253, 1.2841, 0.725, 0, 0, 3.1044], movable: true, color: [0.2, 0.35, 0.85]}
  red13: {box: [0.05, 0.05, 0.05], pose: [-0.252, -1.1441, 0.725, 0, 0, -0.0446], movable: true, color: [0.85, 0.2, 0.2]}
  blue13: {box: [0.05, 0.05, 0.05], pose: [-0.0424, -1.0871, 0.725, 0, 0, 0.9594], movable: true, color: [0.2, 0.35, 0.85]}
  red14: {box: [0.05, 0.05, 0.05], pose: [0.2459, -0.5757, 0.725, 0, 0, 0.3773], movable: true, color: [0.85, 0.2, 0.2]}
  blue14: {box: [0.05, 0.05, 0.05], pose: [0.1215, 1.1111, 0.725, 0, 0, 2.6513], movable: true, color: [0.2, 0.35, 0.85]}
  red15: {box: [0.05, 0.05, 0.05], pose: [-0.2084, -1.3297, 0.725, 0, 0, -1.1888], movable: true, color: [0.85, 0.2, 0.2]}
  blue15: {box: [0.05, 0.05, 0.05], pose: [-0.2925, 0.5383, 0.725, 0, 0, 0.5064], movable: true, color: [0.2, 0.35, 0.85]}
  red16: {box: [0.05, 0.05, 0.05], pose: [-0.2436, 0.7948, 0.725, 0, 0, -1.7561], movable: true, color: [0.85, 0.2, 0.2]}
  blue16: {box: [0.05, 0.05, 0.05], pose: [-0.1584, -0.8777, 0.725, 0, 0, -1.9593], movable: true, color: [0.2, 0.35, 0.85]}
  red17: {box: [0.05, 0.05, 0.05], pose: [0.2522, -0.0082, 0.725, 0, 0, -2.4943], movable: true, color: [0.85, 0.2, 0.2]}
  blue17: {box: [0.05, 0.05, 0.05], pose: [0.031, 1.381, 0.725, 0, 0, 0.3646], movable: true, color: [0.2, 0.35, 0.85]}
  red18: {box: [0.05, 0.05, 0.05], pose: [0.2759, 0.5424, 0.725, 0, 0, -0.559], movable: true, color: [0.85, 0.2, 0.2]}
  blue18: {box: [0.05, 0.05, 0.05], pose: [0.1033, -0.9155, 0.725, 0, 0, -2.2566], movable: true, color: [0.2, 0.35, 0.85]}
  red19: {box: [0.05, 0.05, 0.05], pose: [0.2571, -1.2474, 0.725, 0, 0, -2.6511], movable: true, color: [0.85, 0.2, 0.2]}
  blue19: {box: [0.05, 0.05, 0.05], pose: [-0.2082, 0.6367, 0.725, 0, 0, -2.8132], movable: true, color: [0.2, 0.35, 0.85]}
  red20: {box: [0.05, 0.05, 0.05], pose: [0.2747, 0.9024, 0.725, 0, 0, 0.1712], movable: true, color: [0.85, 0.2, 0.2]}
  blue20: {box: [0.05, 0.05, 0.05], pose: [-0.1688, 1.1869, 0.725, 0, 0, 0.9855], movable: true, color: [0.2, 0.35, 0.85]}
  red21: {box: [0.05, 0.05, 0.05], pose: [0.1311, -1.2137, 0.725, 0, 0, 1.1536], movable: true, color: [0.85, 0.2, 0.2]}
  blue21: {box: [0.05, 0.05, 0.05], pose: [0.2363, 1.1873, 0.725, 0, 0, -2.7557], movable: true, color: [0.2, 0.35, 0.85]}
  red22: {box: [0.05, 0.05, 0.05], pose: [-0.1271, 0.785, 0.725, 0, 0, -0.9884], movable: true, color: [0.85, 0.2, 0.2]}
  blue22: {box: [0.05, 0.05, 0.05], pose: [0.2984, -0.7256, 0.725, 0, 0, 2.2073], movable: true, color: [0.2, 0.35, 0.85]}
  red23: {box: [0.05, 0.05, 0.05], pose: [0.1253, 0.8643, 0.725, 0, 0, 1.6471], movable: true, color: [0.85, 0.2, 0.2]}
  blue23: {box: [0.05, 0.05, 0.05], pose: [0.1779, -0.1578, 0.725, 0, 0, 1.441], movable: true, color: [0.2, 0.35, 0.85]}
  red24: {box: [0.05, 0.05, 0.05], pose: [-0.0928, -1.3957, 0.725, 0, 0, -2.9779], movable: true, color: [0.85, 0.2, 0.2]}
  blue24: {box: [0.05, 0.05, 0.05], pose: [0.0926, 1.261, 0.725, 0, 0, -1.7376], movable: true, color: [0.2, 0.35, 0.85]}
  red25: {box: [0.05, 0.05, 0.05], pose: [0.2749, -0.3257, 0.725, 0, 0, 0.5754], movable: true, color: [0.85, 0.2, 0.2]}
  blue25: {box: [0.05, 0.05, 0.05], pose: [0.2171, 1.4346, 0.725, 0, 0, 0.0115], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket) (on red11 red_basket) (on blue11 blue_basket) (on red12 red_basket) (on blue12 blue_basket) (on red13 red_basket) (on blue13 blue_basket) (on red14 red_basket) (on blue14 blue_basket) (on red15 red_basket) (on blue15 blue_basket) (on red16 red_basket) (on blue16 blue_basket) (on red17 red_basket) (on blue17 blue_basket) (on red18 red_basket) (on blue18 blue_basket) (on red19 red_basket) (on blue19 blue_basket) (on red20 red_basket) (on blue20 blue_basket) (on red21 red_basket) (on blue21 blue_basket) (on red22 red_basket) (on blue22 blue_basket) (on red23 red_basket) (on blue23 blue_basket) (on red24 red_basket) (on blue24 blue_basket) (on red25 red_basket) (on blue25 blue_basket))
