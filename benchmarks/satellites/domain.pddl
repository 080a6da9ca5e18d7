; Uncoordinated. Each satellite has cameras and a patch of sky of its own, and needs nothing from the others.
(define (domain satellites)
  (:requirements :typing :multi-agent :unfactored-privacy)
  (:types satellite camera direction band)
  (:predicates
    (imaged ?d - direction ?b - band)
    (:private ?s - satellite
      (sees ?s - satellite ?d - direction)
      (pointing ?s - satellite ?d - direction)
      (records ?s - satellite ?c - camera ?b - band)
      (guide-star ?s - satellite ?c - camera ?d - direction)
      (power-free ?s - satellite)
      (off ?s - satellite ?c - camera)
      (on ?s - satellite ?c - camera)
      (calibrated ?s - satellite ?c - camera)))

  (:action slew
    :agent ?s - satellite
    :parameters (?from ?to - direction)
    :precondition (and (pointing ?s ?from) (sees ?s ?to))
    :effect (and (not (pointing ?s ?from)) (pointing ?s ?to)))

  (:action switch-on
    :agent ?s - satellite
    :parameters (?c - camera)
    :precondition (and (off ?s ?c) (power-free ?s))
    :effect (and (not (off ?s ?c)) (not (power-free ?s)) (on ?s ?c)))

  (:action switch-off
    :agent ?s - satellite
    :parameters (?c - camera)
    :precondition (on ?s ?c)
    :effect (and (not (on ?s ?c)) (not (calibrated ?s ?c)) (off ?s ?c) (power-free ?s)))

  (:action calibrate
    :agent ?s - satellite
    :parameters (?c - camera ?d - direction)
    :precondition (and (on ?s ?c) (guide-star ?s ?c ?d) (pointing ?s ?d))
    :effect (calibrated ?s ?c))

  (:action photograph
    :agent ?s - satellite
    :parameters (?c - camera ?d - direction ?b - band)
    :precondition (and (records ?s ?c ?b) (on ?s ?c) (calibrated ?s ?c) (pointing ?s ?d))
    :effect (imaged ?d ?b)))
