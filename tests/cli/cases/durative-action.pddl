; The refusal says what is taken instead.
; expected: error instantaneous
(define (domain d) (:requirements :durative-actions)
  (:predicates (baked))
  (:durative-action bake :parameters () :duration (= ?duration 5) :condition (and) :effect (at end (baked))))
(define (problem p) (:domain d)
  (:init)
  (:goal (baked)))
