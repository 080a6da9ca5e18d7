; Tightly coordinated. Robots share a grid whose cells hold one robot each, so every move is public.
(define (domain pathfinding)
  (:requirements :typing :multi-agent :unfactored-privacy)
  (:types robot cell)
  (:predicates
    (adjacent ?from ?to - cell)
    (free ?c - cell)
    (at ?r - robot ?c - cell))

  (:action move
    :agent ?r - robot
    :parameters (?from ?to - cell)
    :precondition (and (at ?r ?from) (adjacent ?from ?to) (free ?to))
    :effect (and (not (at ?r ?from)) (not (free ?to)) (at ?r ?to) (free ?from))))
