; `knead` cannot run while the scaling would fire beside its increase.
; expected: cost 2
(define (domain d) (:requirements :fluents :conditional-effects)
  (:predicates (warm)) (:functions (dough))
  (:action knead :parameters ()
    :precondition (< (dough) 20)
    :effect (and (increase (dough) 1) (when (warm) (scale-up (dough) 2))))
  (:action chill :parameters ()
    :precondition (and)
    :effect (and (not (warm)))))
(define (problem p) (:domain d)
  (:init (warm) (= (dough) 3))
  (:goal (>= (dough) 4)))
