; Each type of a cycle has the objects of the others.
; expected: cost 1
(define (domain d) (:requirements :typing)
  (:types sofa - couch couch - sofa) (:predicates (moved ?s - sofa))
  (:action move :parameters (?s - sofa)
    :precondition (and)
    :effect (and (moved ?s))))
(define (problem p) (:domain d)
  (:objects green - couch)
  (:init)
  (:goal (moved green)))
