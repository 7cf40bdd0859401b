; The dash of a type needs a space before it.
; expected: error ?b-
(define (domain d) (:requirements :typing)
  (:types bell) (:predicates (rung ?b - bell))
  (:action ring :parameters (?b- bell)
    :precondition (and)
    :effect (and (rung ?b))))
(define (problem p) (:domain d)
  (:objects big - bell)
  (:init)
  (:goal (rung big)))
