; Mixed case, a bare function, a dash on its type, no precondition, sections out of order. Café ≥ thé.
; expected: cost 3
(define (domain d) (:requirements :TYPING :Fluents)
  (:functions (Cups)) (:predicates (Seated ?g -Guest)) (:types guest)
  (:ACTION Pour :parameters (?G -guest) :effect (AND (seated ?g) (Increase cups 2))))
(define (problem p) (:domain d)
  (:objects Ann -GUEST)
  (:init (= CUPS -1))
  (:goal (and (SEATED ann) (>= cups 5))))
