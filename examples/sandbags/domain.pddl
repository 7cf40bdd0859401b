; A truck takes sandbags to the dyke, one by one.
(define (domain sandbags)
  (:requirements :fluents)
  (:predicates (at-yard) (at-dyke))
  (:functions (on-truck) (on-dyke))

  (:action load
    :parameters ()
    :precondition (and (at-yard)
                       (< (on-truck) 50))
    :effect (and (increase (on-truck) 1)))

  (:action drive
    :parameters ()
    :precondition (at-yard)
    :effect (and (not (at-yard)) (at-dyke)))

  (:action unload
    :parameters ()
    :precondition (and (at-dyke)
                       (>= (on-truck) 1))
    :effect (and (decrease (on-truck) 1)
                 (increase (on-dyke) 1))))
