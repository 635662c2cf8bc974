about: The Reachability Tree with one part taken away at a time.
algorithms: [reachability_tree]
families: [kitchen_3, kitchen_4, kitchen_5, nonmonotonic_2, nonmonotonic_3, blocktower_4, blocktower_5, blocktower_6]
runs: 10
time_limit: 20
rows:
  - {label: no rewards, settings: {rewards: false}}
  - {label: no rejection, settings: {rejection: false}}
