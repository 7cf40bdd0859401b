; A culture triples overnight, while it has room.
(define (domain yeast)
  (:requirements :fluents)
  (:functions (grams))

  (:action add-gram
    :parameters ()
    :precondition (<= (grams) 59)
    :effect (and (increase (grams) 1)))

  (:action wait-overnight
    :parameters ()
    :precondition (<= (grams) 20)
    :effect (and (scale-up (grams) 3))))
