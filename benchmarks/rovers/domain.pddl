; Loosely coordinated. Rovers work alone, but a sample can be taken only once, and they share one radio channel.
(define (domain rovers)
  (:requirements :typing :multi-agent :unfactored-privacy)
  (:types rover waypoint sample instrument)
  (:predicates
    (lies-at ?s - sample ?w - waypoint)
    (needs ?s - sample ?i - instrument)
    (in-radio-range ?w - waypoint)
    (channel-free)
    (reported ?s - sample)
    (:private ?r - rover
      (at ?r - rover ?w - waypoint)
      (can-cross ?r - rover ?from ?to - waypoint)
      (equipped ?r - rover ?i - instrument)
      (tray-empty ?r - rover)
      (in-tray ?r - rover ?s - sample)
      (analysed ?r - rover ?s - sample)))

  (:action drive
    :agent ?r - rover
    :parameters (?from ?to - waypoint)
    :precondition (and (at ?r ?from) (can-cross ?r ?from ?to))
    :effect (and (not (at ?r ?from)) (at ?r ?to)))

  (:action collect
    :agent ?r - rover
    :parameters (?s - sample ?w - waypoint ?i - instrument)
    :precondition (and (needs ?s ?i) (equipped ?r ?i) (at ?r ?w) (lies-at ?s ?w) (tray-empty ?r))
    :effect (and (not (lies-at ?s ?w)) (not (tray-empty ?r)) (in-tray ?r ?s)))

  (:action analyse
    :agent ?r - rover
    :parameters (?s - sample)
    :precondition (in-tray ?r ?s)
    :effect (and (not (in-tray ?r ?s)) (tray-empty ?r) (analysed ?r ?s)))

  ; Deleting and adding (channel-free) leaves it true, but keeps two transmissions out of one step.
  (:action transmit
    :agent ?r - rover
    :parameters (?s - sample ?w - waypoint)
    :precondition (and (analysed ?r ?s) (at ?r ?w) (in-radio-range ?w) (channel-free))
    :effect (and (not (channel-free)) (channel-free) (reported ?s))))
