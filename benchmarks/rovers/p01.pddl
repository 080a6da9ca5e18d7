; cargo xtask generate rovers --agents 3 --size 3 --seed 0
(define (problem rovers-3-3-0)
  (:domain rovers)
  (:objects
    rover1 rover2 rover3 - rover
    instrument1 instrument2 instrument3 - instrument
    waypoint1 waypoint2 waypoint3 waypoint4 waypoint5 - waypoint
    sample1 sample2 sample3 - sample)
  (:init
    (channel-free)
    (in-radio-range waypoint1)
    (in-radio-range waypoint4)
    (at rover1 waypoint4) (tray-empty rover1)
    (equipped rover1 instrument1)
    (equipped rover1 instrument3)
    (can-cross rover1 waypoint3 waypoint1) (can-cross rover1 waypoint1 waypoint3)
    (can-cross rover1 waypoint1 waypoint4) (can-cross rover1 waypoint4 waypoint1)
    (can-cross rover1 waypoint4 waypoint2) (can-cross rover1 waypoint2 waypoint4)
    (can-cross rover1 waypoint4 waypoint5) (can-cross rover1 waypoint5 waypoint4)
    (at rover2 waypoint1) (tray-empty rover2)
    (equipped rover2 instrument2)
    (equipped rover2 instrument1)
    (can-cross rover2 waypoint2 waypoint4) (can-cross rover2 waypoint4 waypoint2)
    (can-cross rover2 waypoint4 waypoint1) (can-cross rover2 waypoint1 waypoint4)
    (can-cross rover2 waypoint4 waypoint5) (can-cross rover2 waypoint5 waypoint4)
    (can-cross rover2 waypoint5 waypoint3) (can-cross rover2 waypoint3 waypoint5)
    (at rover3 waypoint5) (tray-empty rover3)
    (equipped rover3 instrument3)
    (can-cross rover3 waypoint1 waypoint5) (can-cross rover3 waypoint5 waypoint1)
    (can-cross rover3 waypoint5 waypoint4) (can-cross rover3 waypoint4 waypoint5)
    (can-cross rover3 waypoint1 waypoint2) (can-cross rover3 waypoint2 waypoint1)
    (can-cross rover3 waypoint5 waypoint3) (can-cross rover3 waypoint3 waypoint5)
    (lies-at sample1 waypoint5) (needs sample1 instrument1)
    (lies-at sample2 waypoint5) (needs sample2 instrument2)
    (lies-at sample3 waypoint4) (needs sample3 instrument3))
  (:goal (and
    (reported sample1)
    (reported sample2)
    (reported sample3))))
