; A likely slip for a declared type stays an error.
; expected: error buld
(define (domain d) (:requirements :typing)
  (:types bulb) (:predicates (planted ?b - bulb))
  (:action plant :parameters (?b - buld)
    :precondition (and)
    :effect (and (planted ?b))))
(define (problem p) (:domain d)
  (:objects iris - bulb)
  (:init)
  (:goal (planted iris)))
