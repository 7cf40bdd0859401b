; PDDL+ is refused by name.
; expected: error process
(define (domain d) (:requirements :fluents :time)
  (:functions (age))
  (:process ripen :parameters () :precondition (and) :effect (increase (age) (* #t 1))))
(define (problem p) (:domain d)
  (:init (= (age) 0))
  (:goal (> (age) 1)))
