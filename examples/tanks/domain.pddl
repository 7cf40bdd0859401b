; Some tanks have a tap. The rest need a pipe.
(define (domain tanks)
  (:requirements :typing :fluents)
  (:types tank)
  (:predicates (has-tap ?t - tank)
               (pipe ?from ?to - tank))
  (:functions (level ?t - tank))

  (:action fill
    :parameters (?t - tank)
    :precondition (and (has-tap ?t)
                       (<= (level ?t) 4))
    :effect (and (increase (level ?t) 2)))

  (:action pump
    :parameters (?from ?to - tank)
    :precondition (and (pipe ?from ?to)
                       (>= (level ?from) 3))
    :effect (and (decrease (level ?from) 3)
                 (increase (level ?to) 3))))
