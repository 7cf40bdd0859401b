; Supplies go up by mule or by helicopter.
(define (domain hut)
  (:requirements :typing :fluents :action-costs)
  (:types crate)
  (:predicates (in-valley ?c - crate)
               (at-hut ?c - crate)
               (mule-down) (mule-up)
               (called) (cleared) (landed))
  (:functions (weight ?c - crate)
              (energy) (total-cost))

  (:action carry
    :parameters (?c - crate)
    :precondition (and (in-valley ?c) (mule-down)
                       (>= (energy) (weight ?c)))
    :effect (and (not (in-valley ?c)) (at-hut ?c)
                 (not (mule-down)) (mule-up)
                 (decrease (energy) (weight ?c))
                 (increase (total-cost) 2)))

  (:action walk-down
    :parameters ()
    :precondition (mule-up)
    :effect (and (not (mule-up)) (mule-down)
                 (increase (total-cost) 2)))

  (:action feed-mule
    :parameters ()
    :precondition (<= (energy) 4)
    :effect (and (increase (energy) 4)
                 (increase (total-cost) 2)))

  (:action call-helicopter
    :parameters ()
    :precondition (and)
    :effect (and (called)
                 (increase (total-cost) 2)))

  (:action clear-meadow
    :parameters ()
    :precondition (called)
    :effect (and (cleared)
                 (increase (total-cost) 2)))

  (:action land-helicopter
    :parameters ()
    :precondition (cleared)
    :effect (and (landed)
                 (increase (total-cost) 2)))

  (:action airlift
    :parameters (?c - crate)
    :precondition (and (in-valley ?c) (landed))
    :effect (and (not (in-valley ?c)) (at-hut ?c)
                 (increase (total-cost) 3))))
