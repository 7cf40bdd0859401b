; (sweep hall hall) would both raise and reset one fluent, so the dust must be carried out.
; expected: cost 2
(define (domain d) (:requirements :typing :fluents)
  (:types room) (:functions (dust ?r - room))
  (:action sweep :parameters (?from ?to - room)
    :precondition (and)
    :effect (and (increase (dust ?to) (dust ?from)) (assign (dust ?from) 0)))
  (:action carry-out :parameters (?r - room)
    :precondition (>= (dust ?r) 2)
    :effect (and (decrease (dust ?r) 2))))
(define (problem p) (:domain d)
  (:objects hall - room)
  (:init (= (dust hall) 4))
  (:goal (= (dust hall) 0)))
