# Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.
robot: pr2
start: {base: [-1.2, 0, 0]}
objects:
  table: {pose: [0, 0, 0, 0, 0, 0], shapes: [{box: [0.7, 3.2, 0.04], pose: [0, 0, 0.68]}, {box: [0.6, 3.1, 0.66], pose: [0, 0, 0.33]}]}
  block1: {box: [0.06, 1.2, 0.6], pose: [-0.0036, -0.8136, 1]}
  block2: {box: [0.06, 1.2, 0.6], pose: [-0.0251, 0.6519, 1]}
  red_stand: {pose: [-2.3, -0.3427, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  red_basket_body: {pose: [-2.3, -0.3427, 0.65], color: [0.85, 0.2, 0.2], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  blue_stand: {pose: [2.3, -0.1461, 0, 0, 0, 0], shapes: [{box: [0.54, 1.04, 0.04], pose: [0, 0, 0.63]}, {box: [0.44, 0.94, 0.61], pose: [0, 0, 0.305]}]}
  blue_basket_body: {pose: [2.3, -0.1461, 0.65], color: [0.2, 0.35, 0.85], shapes: [{box: [0.5, 1, 0.01], pose: [0, 0, 0.005]}, {box: [0.01, 1.02, 0.06], pose: [-0.255, 0, 0.03]}, {box: [0.01, 1.02, 0.06], pose: [0.255, 0, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, -0.505, 0.03]}, {box: [0.5, 0.01, 0.06], pose: [0, 0.505, 0.03]}]}
  red1: {box: [0.05, 0.05, 0.05], pose: [0.2154, -1.0265, 0.725, 0, 0, 1.9917], movable: true, color: [0.85, 0.2, 0.2]}
  blue1: {box: [0.05, 0.05, 0.05], pose: [-0.2456, -0.8169, 0.725, 0, 0, -1.8612], movable: true, color: [0.2, 0.35, 0.85]}
  red2: {box: [0.05, 0.05, 0.05], pose: [-0.1691, -0.4193, 0.725, 0, 0, 1.3178], movable: true, color: [0.85, 0.2, 0.2]}
  blue2: {box: [0.05, 0.05, 0.05], pose: [0.217, 1.3624, 0.725, 0, 0, -2.2966], movable: true, color: [0.2, 0.35, 0.85]}
  red3: {box: [0.05, 0.05, 0.05], pose: [0.1554, 0.2264, 0.725, 0, 0, 0.4177], movable: true, color: [0.85, 0.2, 0.2]}
  blue3: {box: [0.05, 0.05, 0.05], pose: [-0.2645, -0.5465, 0.725, 0, 0, 0.6947], movable: true, color: [0.2, 0.35, 0.85]}
  red4: {box: [0.05, 0.05, 0.05], pose: [0.2313, 1.1044, 0.725, 0, 0, 1.4872], movable: true, color: [0.85, 0.2, 0.2]}
  blue4: {box: [0.05, 0.05, 0.05], pose: [0.2599, -0.65, 0.725, 0, 0, 0.4101], movable: true, color: [0.2, 0.35, 0.85]}
  red5: {box: [0.05, 0.05, 0.05], pose: [0.1603, 0.5235, 0.725, 0, 0, 1.3518], movable: true, color: [0.85, 0.2, 0.2]}
  blue5: {box: [0.05, 0.05, 0.05], pose: [0.1627, -0.1759, 0.725, 0, 0, -1.3566], movable: true, color: [0.2, 0.35, 0.85]}
  red6: {box: [0.05, 0.05, 0.05], pose: [0.2684, -1.2755, 0.725, 0, 0, -1.9613], movable: true, color: [0.85, 0.2, 0.2]}
  blue6: {box: [0.05, 0.05, 0.05], pose: [0.1058, 1.3729, 0.725, 0, 0, 1.4016], movable: true, color: [0.2, 0.35, 0.85]}
  red7: {box: [0.05, 0.05, 0.05], pose: [0.142, -0.7267, 0.725, 0, 0, 2.7264], movable: true, color: [0.85, 0.2, 0.2]}
  blue7: {box: [0.05, 0.05, 0.05], pose: [0.2963, -0.9293, 0.725, 0, 0, -1.1278], movable: true, color: [0.2, 0.35, 0.85]}
  red8: {box: [0.05, 0.05, 0.05], pose: [0.2905, -1.4204, 0.725, 0, 0, 2.6278], movable: true, color: [0.85, 0.2, 0.2]}
  blue8: {box: [0.05, 0.05, 0.05], pose: [-0.2308, 0.6251, 0.725, 0, 0, 0.1686], movable: true, color: [0.2, 0.35, 0.85]}
  red9: {box: [0.05, 0.05, 0.05], pose: [-0.1768, 1.1459, 0.725, 0, 0, -1.4166], movable: true, color: [0.85, 0.2, 0.2]}
  blue9: {box: [0.05, 0.05, 0.05], pose: [0.0043, 1.5243, 0.725, 0, 0, -1.0005], movable: true, color: [0.2, 0.35, 0.85]}
  red10: {box: [0.05, 0.05, 0.05], pose: [-0.1585, 1.4673, 0.725, 0, 0, 1.1329], movable: true, color: [0.85, 0.2, 0.2]}
  blue10: {box: [0.05, 0.05, 0.05], pose: [0.2194, 0.3654, 0.725, 0, 0, 3.1399], movable: true, color: [0.2, 0.35, 0.85]}
  red11: {box: [0.05, 0.05, 0.05], pose: [0.228, -0.0029, 0.725, 0, 0, -1.8805], movable: true, color: [0.85, 0.2, 0.2]}
  blue11: {box: [0.05, 0.05, 0.05], pose: [0.2086, 0.8102, 0.725, 0, 0, -1.6053], movable: true, color: [0.2, 0.35, 0.85]}
  red12: {box: [0.05, 0.05, 0.05], pose: [-0.2841, 0.2349, 0.725, 0, 0, -2.1036], movable: true, color: [0.85, 0.2, 0.2]}
  blue12: {box: [0.05, 0.05, 0.05], pose: [0.021, -0.0733, 0.725, 0, 0, 0.6351], movable: true, color: [0.2, 0.35, 0.85]}
  red13: {box: [0.05, 0.05, 0.05], pose: [-0.2599, -0.1767, 0.725, 0, 0, -1.2364], movable: true, color: [0.85, 0.2, 0.2]}
  blue13: {box: [0.05, 0.05, 0.05], pose: [-0.2923, -1.4564, 0.725, 0, 0, -1.9623], movable: true, color: [0.2, 0.35, 0.85]}
  red14: {box: [0.05, 0.05, 0.05], pose: [0.1754, -0.3832, 0.725, 0, 0, -1.1169], movable: true, color: [0.85, 0.2, 0.2]}
  blue14: {box: [0.05, 0.05, 0.05], pose: [0.2669, 0.9928, 0.725, 0, 0, 2.0993], movable: true, color: [0.2, 0.35, 0.85]}
  red15: {box: [0.05, 0.05, 0.05], pose: [-0.1882, 0.1436, 0.725, 0, 0, -1.3176], movable: true, color: [0.85, 0.2, 0.2]}
  blue15: {box: [0.05, 0.05, 0.05], pose: [-0.1883, -1.0716, 0.725, 0, 0, -3.0204], movable: true, color: [0.2, 0.35, 0.85]}
  red16: {box: [0.05, 0.05, 0.05], pose: [-0.2944, 1.3362, 0.725, 0, 0, 2.2316], movable: true, color: [0.85, 0.2, 0.2]}
  blue16: {box: [0.05, 0.05, 0.05], pose: [0.0872, -1.5244, 0.725, 0, 0, -2.9178], movable: true, color: [0.2, 0.35, 0.85]}
  red17: {box: [0.05, 0.05, 0.05], pose: [-0.2609, 0.7971, 0.725, 0, 0, 1.7162], movable: true, color: [0.85, 0.2, 0.2]}
  blue17: {box: [0.05, 0.05, 0.05], pose: [0.1481, -0.573, 0.725, 0, 0, -1.5684], movable: true, color: [0.2, 0.35, 0.85]}
  red18: {box: [0.05, 0.05, 0.05], pose: [-0.1617, -0.7008, 0.725, 0, 0, 2.1184], movable: true, color: [0.85, 0.2, 0.2]}
  blue18: {box: [0.05, 0.05, 0.05], pose: [0.2598, 0.6393, 0.725, 0, 0, -3.136], movable: true, color: [0.2, 0.35, 0.85]}
  red19: {box: [0.05, 0.05, 0.05], pose: [0.1398, 0.9749, 0.725, 0, 0, -2.6488], movable: true, color: [0.85, 0.2, 0.2]}
  blue19: {box: [0.05, 0.05, 0.05], pose: [-0.1571, -0.0922, 0.725, 0, 0, -0.4651], movable: true, color: [0.2, 0.35, 0.85]}
  red20: {box: [0.05, 0.05, 0.05], pose: [-0.2413, -0.0063, 0.725, 0, 0, -0.3742], movable: true, color: [0.85, 0.2, 0.2]}
  blue20: {box: [0.05, 0.05, 0.05], pose: [0.2371, 1.2312, 0.725, 0, 0, -2.2628], movable: true, color: [0.2, 0.35, 0.85]}
  red21: {box: [0.05, 0.05, 0.05], pose: [0.1854, -0.8391, 0.725, 0, 0, 0.4638], movable: true, color: [0.85, 0.2, 0.2]}
  blue21: {box: [0.05, 0.05, 0.05], pose: [0.2107, -1.1645, 0.725, 0, 0, 1.4665], movable: true, color: [0.2, 0.35, 0.85]}
  red22: {box: [0.05, 0.05, 0.05], pose: [-0.1727, 1.0118, 0.725, 0, 0, -1.11], movable: true, color: [0.85, 0.2, 0.2]}
  blue22: {box: [0.05, 0.05, 0.05], pose: [-0.151, -0.9211, 0.725, 0, 0, -1.7528], movable: true, color: [0.2, 0.35, 0.85]}
  red23: {box: [0.05, 0.05, 0.05], pose: [-0.2287, -1.3151, 0.725, 0, 0, -1.8871], movable: true, color: [0.85, 0.2, 0.2]}
  blue23: {box: [0.05, 0.05, 0.05], pose: [-0.1654, 1.328, 0.725, 0, 0, 0.4544], movable: true, color: [0.2, 0.35, 0.85]}
  red24: {box: [0.05, 0.05, 0.05], pose: [-0.2905, 0.9586, 0.725, 0, 0, -1.1364], movable: true, color: [0.85, 0.2, 0.2]}
  blue24: {box: [0.05, 0.05, 0.05], pose: [-0.1843, -0.2606, 0.725, 0, 0, -2.798], movable: true, color: [0.2, 0.35, 0.85]}
  red25: {box: [0.05, 0.05, 0.05], pose: [-0.0064, 1.3811, 0.725, 0, 0, -0.699], movable: true, color: [0.85, 0.2, 0.2]}
  blue25: {box: [0.05, 0.05, 0.05], pose: [-0.1864, 0.3595, 0.725, 0, 0, 1.0655], movable: true, color: [0.2, 0.35, 0.85]}
regions:
  red_basket: {parent: red_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
  blue_basket: {parent: blue_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}
goal: (and (on red1 red_basket) (on blue1 blue_basket) (on red2 red_basket) (on blue2 blue_basket) (on red3 red_basket) (on blue3 blue_basket) (on red4 red_basket) (on blue4 blue_basket) (on red5 red_basket) (on blue5 blue_basket) (on red6 red_basket) (on blue6 blue_basket) (on red7 red_basket) (on blue7 blue_basket) (on red8 red_basket) (on blue8 blue_basket) (on red9 red_basket) (on blue9 blue_basket) (on red10 red_basket) (on blue10 blue_basket) (on red11 red_basket) (on blue11 blue_basket) (on red12 red_basket) (on blue12 blue_basket) (on red13 red_basket) (on blue13 blue_basket) (on red14 red_basket) (on blue14 blue_basket) (on red15 red_basket) (on blue15 blue_basket) (on red16 red_basket) (on blue16 blue_basket) (on red17 red_basket) (on blue17 blue_basket) (on red18 red_basket) (on blue18 blue_basket) (on red19 red_basket) (on blue19 blue_basket) (on red20 red_basket) (on blue20 blue_basket) (on red21 red_basket) (on blue21 blue_basket) (on red22 red_basket) (on blue22 blue_basket) (on red23 red_basket) (on blue23 blue_basket) (on red24 red_basket) (on blue24 blue_basket) (on red25 red_basket) (on blue25 blue_basket))
