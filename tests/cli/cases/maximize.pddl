; Under `maximize`, the cost is what the metric loses.
; expected: cost 3
(define (domain d) (:requirements :fluents)
  (:predicates (fed)) (:functions (purse))
  (:action cook :parameters ()
    :precondition (and)
    :effect (and (fed) (decrease (purse) 3)))
  (:action dine :parameters ()
    :precondition (and)
    :effect (and (fed) (decrease (purse) 8))))
(define (problem p) (:domain d)
  (:init (= (purse) 20))
  (:goal (fed))
  (:metric maximize (purse)))
