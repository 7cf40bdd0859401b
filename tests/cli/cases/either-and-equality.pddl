; `either` joins types, and `=` compares both objects and numbers.
; expected: cost 2
(define (domain d) (:requirements :typing :equality :negative-preconditions :fluents)
  (:types hen duck fox) (:functions (eggs ?b - (either hen duck)))
  (:action lend :parameters (?a ?b - (either hen duck))
    :precondition (and (not (= ?a ?b)) (not (= (eggs ?a) (eggs ?b))))
    :effect (and (decrease (eggs ?a) 1) (increase (eggs ?b) 1))))
(define (problem p) (:domain d)
  (:objects ada - hen bea - duck rex - fox)
  (:init (= (eggs ada) 4) (= (eggs bea) 0))
  (:goal (= (eggs ada) (eggs bea))))
