; An unset fluent is not 0, and only `assign` gives it a value.
; expected: cost 3
(define (domain d) (:requirements :fluents)
  (:functions (heat))
  (:action kindle :parameters ()
    :precondition (and)
    :effect (and (assign (heat) 5)))
  (:action cool :parameters ()
    :precondition (and)
    :effect (and (decrease (heat) 2))))
(define (problem p) (:domain d)
  (:init)
  (:goal (<= (heat) 1)))
