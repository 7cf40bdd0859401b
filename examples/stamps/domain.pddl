; A parcel must carry the exact postage.
(define (domain stamps)
  (:requirements :typing :fluents)
  (:types stamp)
  (:functions (worth ?s - stamp) (postage))

  (:action stick
    :parameters (?s - stamp)
    :precondition (and)
    :effect (and (increase (postage) (worth ?s)))))
