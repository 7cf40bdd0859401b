; No effect changes total-time, so it counts actions.
; expected: cost 9
(define (domain d) (:requirements :fluents)
  (:functions (height) (effort))
  (:action step :parameters ()
    :precondition (and)
    :effect (and (increase (height) 1)))
  (:action leap :parameters ()
    :precondition (and)
    :effect (and (increase (height) 4) (increase (effort) 6))))
(define (problem p) (:domain d)
  (:init (= (height) 0) (= (effort) 0))
  (:goal (>= (height) 4))
  (:metric minimize (+ (* 3 (total-time)) (effort))))
