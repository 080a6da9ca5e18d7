; cargo xtask generate logistics --agents 3 --size 4 --seed 0
(define (problem logistics-3-4-0)
  (:domain logistics)
  (:objects
    airport1 airport2 - airport
    depot1 depot2 depot3 depot4 - place
    truck1 truck2 - truck
    plane1 - airplane
    parcel1 parcel2 parcel3 parcel4 - parcel)
  (:init
    (road airport1 depot1) (road depot1 airport1)
    (road depot1 depot2) (road depot2 depot1)
    (road depot2 airport1) (road airport1 depot2)
    (parked truck1 depot1)
    (road airport2 depot3) (road depot3 airport2)
    (road depot3 depot4) (road depot4 depot3)
    (road depot4 airport2) (road airport2 depot4)
    (parked truck2 depot4)
    (parked plane1 airport2)
    (at parcel1 depot1)
    (at parcel2 airport1)
    (at parcel3 depot3)
    (at parcel4 depot3))
  (:goal (and
    (at parcel1 depot3)
    (at parcel2 depot3)
    (at parcel3 depot2)
    (at parcel4 depot2))))
