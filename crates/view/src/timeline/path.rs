//! The path data of an arrow.

const RADIUS: i32 = 5;
/// For an arrow that ends going right. It is part of the path, so it takes the path's colour, as a marker would not.
const HEAD: &str = "m-5-3.5l5 3.5-5 3.5";

/// A line through `points`, each level with or above or below the last, with rounded corners and a head.
pub(super) fn arrow(points: &[(i32, i32)]) -> String {
    let mut data = format!("M{} {}", points[0].0, points[0].1);
    for corner in points.windows(3) {
        let (before, (x, y), after) = (corner[0], corner[1], corner[2]);
        let distance = |other: (i32, i32)| (other.0 - x).abs() + (other.1 - y).abs();
        let radius = RADIUS.min(distance(before) / 2).min(distance(after) / 2);
        let towards = |other: (i32, i32)| (x + radius * (other.0 - x).signum(), y + radius * (other.1 - y).signum());
        let (start, end) = (towards(before), towards(after));
        data += &format!("L{} {}Q{x} {y} {} {}", start.0, start.1, end.0, end.1);
    }
    data + &format!("H{}{HEAD}", points[points.len() - 1].0)
}
