; `clean` is declared for plates, and is used for a cup too.
; expected: cost 2
(define (domain d) (:requirements :typing)
  (:types plate cup) (:predicates (clean ?p - plate))
  (:action rinse :parameters (?c - cup)
    :precondition (and)
    :effect (and (clean ?c)))
  (:action scrub :parameters (?c - cup ?p - plate)
    :precondition (clean ?c)
    :effect (and (clean ?p))))
(define (problem p) (:domain d)
  (:objects dish - plate mug - cup)
  (:init)
  (:goal (and (clean mug) (clean dish))))
