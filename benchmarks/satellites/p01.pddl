; cargo xtask generate satellites --agents 2 --size 2 --seed 0
(define (problem satellites-2-2-0)
  (:domain satellites)
  (:objects
    band1 band2 - band
    sat1 sat2 - satellite
    target1 target2 target3 target4 - direction
    (:private sat1 sat1-camera1 sat1-camera2 - camera sat1-star1 sat1-star2 - direction)
    (:private sat2 sat2-camera1 sat2-camera2 - camera sat2-star1 sat2-star2 - direction))
  (:init
    (power-free sat1) (pointing sat1 sat1-star1)
    (sees sat1 target1)
    (sees sat1 target2)
    (sees sat1 sat1-star1)
    (sees sat1 sat1-star2)
    (off sat1 sat1-camera1) (records sat1 sat1-camera1 band1) (guide-star sat1 sat1-camera1 sat1-star2)
    (off sat1 sat1-camera2) (records sat1 sat1-camera2 band2) (guide-star sat1 sat1-camera2 sat1-star2)
    (power-free sat2) (pointing sat2 sat2-star1)
    (sees sat2 target3)
    (sees sat2 target4)
    (sees sat2 sat2-star1)
    (sees sat2 sat2-star2)
    (off sat2 sat2-camera1) (records sat2 sat2-camera1 band1) (guide-star sat2 sat2-camera1 sat2-star2)
    (off sat2 sat2-camera2) (records sat2 sat2-camera2 band2) (guide-star sat2 sat2-camera2 sat2-star1))
  (:goal (and
    (imaged target1 band1)
    (imaged target2 band2)
    (imaged target3 band1)
    (imaged target4 band2))))
