//! Panels in a grid, under one title and legend.

use crate::panel::{HEIGHT, WIDTH};
use crate::{Panel, distinct, svg};

const MARGIN: f64 = 14.0;
const LINE: f64 = 20.0;
const LEGEND_ENTRY: f64 = 145.0;
const KEY: [&str; 2] = ["Marker: mean. Box: ± one standard deviation.", "Wick: minimum to maximum."];

/// A self-contained SVG document with `columns` panels to a row. It follows the reader's light or dark scheme.
pub fn figure(title: &str, panels: &[Panel], columns: usize) -> String {
    let columns = columns.clamp(1, panels.len().max(1));
    let width = WIDTH * columns as f64;
    let legend = distinct(panels.iter().flat_map(Panel::strategies));

    let mut body = svg::text(MARGIN, LINE, "title", title) + "\n";
    let per_line = ((width - MARGIN) / LEGEND_ENTRY) as usize;
    for (pen, strategy) in legend.iter().enumerate() {
        let (x, y) = (MARGIN + LEGEND_ENTRY * (pen % per_line) as f64, LINE * (2 + pen / per_line) as f64);
        body += &svg::text(x + 46.0, y + 4.0, "", strategy);
        body += &svg::series(pen, "", &[(x, y), (x + 40.0, y)], &[(x + 20.0, y)]);
    }
    let top = LINE * (1.5 + legend.len().div_ceil(per_line) as f64);
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = (WIDTH * (index % columns) as f64, top + HEIGHT * (index / columns) as f64);
        body += &format!("<g transform=\"translate({x} {y})\">{}</g>\n", panel.draw(&legend));
    }
    let mut bottom = top + HEIGHT * panels.len().div_ceil(columns) as f64;
    for line in KEY.chunks(columns) {
        bottom += LINE;
        body += &svg::text(MARGIN, bottom - 6.0, "", &line.join(" "));
    }

    let (title, style, height) = (svg::escape(title), svg::STYLE, bottom + 6.0);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"chart\" role=\"img\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<title>{title}</title>\n<style>{style}</style>\n\
         <rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n{body}\n</svg>\n"
    )
}
