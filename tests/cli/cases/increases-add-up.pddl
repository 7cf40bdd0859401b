; Two increases of one fluent both count.
; expected: cost 2
(define (domain d) (:requirements :fluents)
  (:functions (score))
  (:action serve :parameters ()
    :precondition (and)
    :effect (and (increase (score) 3) (increase (score) 2))))
(define (problem p) (:domain d)
  (:init (= (score) 0))
  (:goal (>= (score) 10)))
