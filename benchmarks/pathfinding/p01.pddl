; cargo xtask generate pathfinding --agents 3 --size 3 --seed 0
(define (problem pathfinding-3-3-0)
  (:domain pathfinding)
  (:objects
    cell1-1 cell1-2 cell1-3 - cell
    cell2-1 cell2-2 cell2-3 - cell
    cell3-1 cell3-2 cell3-3 - cell
    robot1 robot2 robot3 - robot)
  (:init
    (adjacent cell1-1 cell1-2) (adjacent cell1-2 cell1-1)
    (adjacent cell1-2 cell1-3) (adjacent cell1-3 cell1-2)
    (adjacent cell1-1 cell2-1) (adjacent cell2-1 cell1-1)
    (adjacent cell1-2 cell2-2) (adjacent cell2-2 cell1-2)
    (adjacent cell1-3 cell2-3) (adjacent cell2-3 cell1-3)
    (adjacent cell2-1 cell2-2) (adjacent cell2-2 cell2-1)
    (adjacent cell2-2 cell2-3) (adjacent cell2-3 cell2-2)
    (adjacent cell2-1 cell3-1) (adjacent cell3-1 cell2-1)
    (adjacent cell2-2 cell3-2) (adjacent cell3-2 cell2-2)
    (adjacent cell2-3 cell3-3) (adjacent cell3-3 cell2-3)
    (adjacent cell3-1 cell3-2) (adjacent cell3-2 cell3-1)
    (adjacent cell3-2 cell3-3) (adjacent cell3-3 cell3-2)
    (at robot1 cell1-3)
    (at robot2 cell3-3)
    (at robot3 cell3-1)
    (free cell1-1)
    (free cell1-2)
    (free cell2-1)
    (free cell2-2)
    (free cell2-3)
    (free cell3-2))
  (:goal (and
    (at robot1 cell2-2)
    (at robot2 cell1-1)
    (at robot3 cell1-2))))
