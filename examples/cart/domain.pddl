; A cart rolls as far as its speed says.
(define (domain cart)
  (:requirements :fluents)
  (:functions (position) (speed))

  (:action push
    :parameters ()
    :precondition (<= (speed) 2)
    :effect (and (increase (speed) 1)))

  (:action brake
    :parameters ()
    :precondition (>= (speed) 1)
    :effect (and (decrease (speed) 1)))

  (:action roll
    :parameters ()
    :precondition (and)
    :effect (and (increase (position) (speed)))))
