; Seven tenths are exactly 0.7.
; expected: cost 7
(define (domain d) (:requirements :fluents)
  (:functions (dose))
  (:action drip :parameters ()
    :precondition (< (dose) 2)
    :effect (and (increase (dose) 0.1))))
(define (problem p) (:domain d)
  (:init (= (dose) 0))
  (:goal (= (dose) 0.7)))
