//! How each strategy is drawn.

/// A dash pattern and a marker for each series, so that none is told by colour alone.
const PENS: [(&str, &str); 6] = [
    ("none", "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"),
    ("7 3", "m-3-3h6v6h-6z"),
    ("2 3", "m0-4l4 7h-8z"),
    ("8 3 2 3", "m0 4l4-7h-8z"),
    ("14 3", "m0-4.5l4 4.5l-4 4.5l-4-4.5z"),
    ("4 4", "m-4-4l8 8m0-8l-8 8"),
];

/// The `index`th series: `candles` as path data, and over them a line with a marker at each of `marks`.
pub(crate) fn series(index: usize, candles: &str, line: &[(f64, f64)], marks: &[(f64, f64)]) -> String {
    let pen = index % PENS.len();
    // Once the pens are used up, their parts are paired anew.
    let (dashes, marker) = (PENS[(index + index / PENS.len()) % PENS.len()].0, PENS[pen].1);
    let line = line.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
    let marks: String = marks.iter().map(|(x, y)| format!("M{x:.1} {y:.1}{marker}")).collect();
    format!(
        "<g class=\"series pen{pen}\"><path class=\"candles\" d=\"{candles}\"/>\
         <polyline class=\"line\" stroke-dasharray=\"{dashes}\" points=\"{line}\"/><path d=\"{marks}\"/></g>\n"
    )
}
