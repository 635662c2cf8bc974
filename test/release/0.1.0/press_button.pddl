(define (domain coffee)
  (:predicates (full ?o))
  (:action carry :parameters (?o - movable ?s - region) :effect (and))
  (:action brew :parameters (?o - movable) :precondition (and (on ?o spout) (hand-empty)) :effect (full ?o)))
