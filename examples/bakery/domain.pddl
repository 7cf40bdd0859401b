; One tray holds twelve rolls.
(define (domain bakery)
  (:requirements :fluents)
  (:predicates (dough) (shaped) (oven-hot)
               (radio-on) (swept))
  (:functions (rolls))

  (:action knead
    :parameters ()
    :precondition (and)
    :effect (dough))

  (:action shape
    :parameters ()
    :precondition (dough)
    :effect (and (not (dough)) (shaped)))

  (:action heat-oven
    :parameters ()
    :precondition (and)
    :effect (oven-hot))

  (:action bake
    :parameters ()
    :precondition (and (shaped) (oven-hot))
    :effect (and (not (shaped))
                 (increase (rolls) 12)))

  ; These two never bring the goal closer.
  (:action play-radio
    :parameters ()
    :precondition (and)
    :effect (radio-on))

  (:action sweep
    :parameters ()
    :precondition (radio-on)
    :effect (swept)))
