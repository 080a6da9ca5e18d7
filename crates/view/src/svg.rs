//! The pieces that charts are drawn with. All text goes through [`escape`].

/// Colours after Okabe and Ito. The background is drawn too, so a figure is legible on a page of the other scheme.
pub(crate) const STYLE: &str = "\
.chart{font:12px sans-serif;--paper:#fff;--ink:#1f2328;--grid:#dde1e6;\
--c0:#444;--c1:#0072b2;--c2:#b0548a;--c3:#d55e00;--c4:#008a64;--c5:#9a7500}
@media(prefers-color-scheme:dark){.chart{--paper:#0d1117;--ink:#e6edf3;--grid:#30363d;\
--c0:#ccc;--c1:#56b4e9;--c2:#e09cc2;--c3:#f58a3c;--c4:#2fcf9f;--c5:#f0e442}}
.chart text{fill:var(--ink,#000);stroke:none}.chart .paper{fill:var(--paper,#fff)}.chart .grid{stroke:var(--grid,#ddd)}
.chart .middle{text-anchor:middle}.chart .end{text-anchor:end}.chart .title{font-weight:bold}
.chart .series{stroke:currentColor;fill:currentColor}.chart .line{fill:none;stroke-width:1.5}
.chart .candles{fill-opacity:.2;stroke-opacity:.6}";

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
    let (dashes, marker) = PENS[pen];
    let line = line.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
    let marks: String = marks.iter().map(|(x, y)| format!("M{x:.1} {y:.1}{marker}")).collect();
    format!(
        "<g class=\"series\" style=\"color:var(--c{pen},#000)\"><path class=\"candles\" d=\"{candles}\"/>\
         <polyline class=\"line\" stroke-dasharray=\"{dashes}\" points=\"{line}\"/><path d=\"{marks}\"/></g>\n"
    )
}

pub(crate) fn text(x: f64, y: f64, class: &str, content: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" class=\"{class}\">{}</text>", escape(content))
}

pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(character)),
            // XML cannot hold these, even as references.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
