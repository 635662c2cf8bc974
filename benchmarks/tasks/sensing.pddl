; A body must be detected before it is picked, and again after each time that it is set down.
(define (domain sensing)
  (:requirements :typing :negative-preconditions :conditional-effects)
  (:predicates (detected ?o - movable) (on ?o - movable ?s) (holding ?o - movable) (hand-empty))
  (:action detect
    :parameters (?o - movable)
    :precondition (and (hand-empty) (not (detected ?o)))
    :effect (and (detected ?o) (forall (?other - movable) (when (not (= ?other ?o)) (not (detected ?other))))))
  (:action pick
    :parameters (?o - movable)
    :precondition (and (hand-empty) (detected ?o))
    :effect (and (holding ?o) (not (hand-empty)) (not (detected ?o)) (forall (?s) (not (on ?o ?s)))))
  (:action place
    :parameters (?o - movable ?s - region)
    :precondition (holding ?o)
    :effect (and (on ?o ?s) (hand-empty) (not (holding ?o)))))
