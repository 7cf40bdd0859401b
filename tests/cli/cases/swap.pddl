; Every effect reads the state before the action.
; expected: cost 1
(define (domain d) (:requirements :fluents)
  (:functions (left) (right))
  (:action swap :parameters ()
    :precondition (and)
    :effect (and (assign (left) (right)) (assign (right) (left)))))
(define (problem p) (:domain d)
  (:init (= (left) 4) (= (right) -7))
  (:goal (and (= (left) -7) (= (right) 4))))
