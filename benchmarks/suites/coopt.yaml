about: Co-optimisation on deliveries of 7 to 50 objects.
families: hsr_delivery
algorithms: coopt
