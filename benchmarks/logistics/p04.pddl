; cargo xtask generate logistics --agents 6 --size 6 --seed 0
(define (problem logistics-6-6-0)
  (:domain logistics)
  (:objects
    airport1 airport2 airport3 airport4 airport5 - airport
    depot1 depot2 depot3 depot4 depot5 depot6 depot7 depot8 depot9 depot10 - place
    truck1 truck2 truck3 truck4 truck5 - truck
    plane1 - airplane
    parcel1 parcel2 parcel3 parcel4 parcel5 parcel6 - parcel)
  (:init
    (road airport1 depot1) (road depot1 airport1)
    (road depot1 depot2) (road depot2 depot1)
    (road depot2 airport1) (road airport1 depot2)
    (parked truck1 depot1)
    (road airport2 depot3) (road depot3 airport2)
    (road depot3 depot4) (road depot4 depot3)
    (road depot4 airport2) (road airport2 depot4)
    (parked truck2 depot4)
    (road airport3 depot5) (road depot5 airport3)
    (road depot5 depot6) (road depot6 depot5)
    (road depot6 airport3) (road airport3 depot6)
    (parked truck3 depot6)
    (road airport4 depot7) (road depot7 airport4)
    (road depot7 depot8) (road depot8 depot7)
    (road depot8 airport4) (road airport4 depot8)
    (parked truck4 depot7)
    (road airport5 depot9) (road depot9 airport5)
    (road depot9 depot10) (road depot10 depot9)
    (road depot10 airport5) (road airport5 depot10)
    (parked truck5 depot9)
    (parked plane1 airport4)
    (at parcel1 airport3)
    (at parcel2 depot5)
    (at parcel3 depot10)
    (at parcel4 airport5)
    (at parcel5 depot10)
    (at parcel6 depot7))
  (:goal (and
    (at parcel1 depot8)
    (at parcel2 depot10)
    (at parcel3 depot4)
    (at parcel4 depot4)
    (at parcel5 depot3)
    (at parcel6 depot10))))
