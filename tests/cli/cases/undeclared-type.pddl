; `pot` is missing from :types.
; expected: cost 2
(define (domain d) (:requirements :typing)
  (:types bulb) (:predicates (planted ?b - bulb ?p - pot))
  (:action plant :parameters (?b - bulb ?p - pot)
    :precondition (and)
    :effect (and (planted ?b ?p))))
(define (problem p) (:domain d)
  (:objects iris - bulb clay tin - pot)
  (:init)
  (:goal (and (planted iris clay) (planted iris tin))))
