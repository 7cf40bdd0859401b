; A fact that is both added and deleted stays true.
; expected: cost 1
(define (domain d) (:requirements :strips)
  (:predicates (awake) (rested))
  (:action nap :parameters ()
    :precondition (awake)
    :effect (and (awake) (not (awake)) (rested))))
(define (problem p) (:domain d)
  (:init (awake))
  (:goal (and (awake) (rested))))
