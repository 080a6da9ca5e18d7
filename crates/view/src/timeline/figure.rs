//! A timeline as an SVG figure, which wraps into bands.

use askama::Template;
use ma_validate::AtomHistory;

use super::legend::Entry;
use super::scene::{Band, RULER_HEIGHT, Scene};
use super::shapes::{ColumnShape, SQUARE};
use super::{STYLE, Timeline};
use crate::markup::render;
use crate::sheet::{MARGIN, Sheet, code_width, prose_width};
use crate::words::{columns, shorten};
use crate::{Options, TooLarge};

const WIDTH: u16 = 1280;
/// A figure that would be taller is drawn compact.
const MOST_ROOMY_HEIGHT: usize = 1800;
const BAND_GAP: i32 = 10;
const MOST_ATOMS: usize = 400;
const ATOM_COLUMNS: usize = 60;

#[derive(Template)]
#[template(path = "band.svg")]
struct BandSvg<'a> {
    scene: &'a Scene<'a>,
    band: &'a Band<'a>,
    unit: &'a str,
    chosen: Option<usize>,
    ruler_height: i32,
}

#[derive(Template)]
#[template(path = "legend.svg")]
struct LegendSvg {
    /// Each with its top left corner.
    entries: Vec<(i32, i32, Entry)>,
}

impl Timeline {
    /// A figure. With [`Options::step`] it marks that step and lists the state before it.
    pub fn to_svg(&self, options: &Options) -> Result<String, TooLarge> {
        self.check_size()?;
        let mut scene = Scene::new(self, options.compact.unwrap_or(false));
        let height = self.bands(&scene, options).len() * (scene.height + RULER_HEIGHT) as usize;
        if options.compact.is_none() && height > MOST_ROOMY_HEIGHT {
            scene = Scene::new(self, true);
        }
        let bands = self.bands(&scene, options);
        let width = scene.names_width + bands.iter().map(|band| band.width).max().unwrap_or(0);

        let mut sheet = Sheet::headed(&self.heading, options, width, STYLE);
        for band in &bands {
            let svg =
                BandSvg { scene: &scene, band, unit: self.unit, chosen: options.step, ruler_height: RULER_HEIGHT };
            sheet.skip(BAND_GAP / 2);
            sheet.place(MARGIN, RULER_HEIGHT + scene.height + BAND_GAP / 2, &render(&svg));
        }
        place_legend(&mut sheet, self.legend(scene.is_compact));
        if scene.is_compact {
            sheet.paragraph("muted", &self.initials());
        }
        options.step.into_iter().for_each(|step| self.list_state(&mut sheet, step));
        Ok(sheet.finish_with_notes(&self.heading))
    }

    /// The fewest bands that fit, and those about equally wide. The end has a column only if it is marked.
    fn bands<'a>(&self, scene: &'a Scene, options: &Options) -> Vec<Band<'a>> {
        let is_drawn = |column: &&ColumnShape| column.step < self.length || column.is_at(options.step);
        let count = scene.columns.iter().filter(is_drawn).count().max(1);
        let room = i32::from(options.width.unwrap_or(WIDTH)) - 2 * MARGIN - scene.names_width;
        let fewest = wrap(scene, count, room).len();
        let rooms: Vec<_> = (0..room).collect();
        let least = rooms.partition_point(|&room| wrap(scene, count, room).len() > fewest);
        wrap(scene, count, rooms.get(least).copied().unwrap_or(room))
    }

    fn list_state(&self, sheet: &mut Sheet, step: usize) {
        let Some(states) = self.states.as_ref().filter(|states| step <= states.known_until) else { return };
        let changes = |atom: &AtomHistory| atom.flips.binary_search(&step).is_ok();
        let mut atoms: Vec<_> = states.atoms.iter().filter(|atom| atom.holds_before(step) || changes(atom)).collect();
        atoms.sort_by_key(|atom| !changes(atom));
        let entry = |atom: &&AtomHistory| {
            let (class, sign) = match (changes(atom), atom.holds_before(step)) {
                (false, _) => ("code", '\u{a0}'),
                (true, true) => ("code falls", '−'),
                (true, false) => ("code rises", '+'),
            };
            (class, format!("{sign} {}", shorten(&atom.atom, ATOM_COLUMNS)))
        };
        let entries: Vec<_> = atoms.iter().take(MOST_ATOMS).map(entry).collect();

        sheet.skip(10);
        let unit = self.unit;
        if step < self.length {
            sheet.paragraph(
                "title",
                &format!("State before {unit} {step}, and what that {unit} adds (+) and deletes (−)"),
            );
        } else {
            sheet.paragraph("title", "State at the end");
        }
        let pitch = code_width(entries.iter().map(|(_, text)| columns(text)).max().unwrap_or(0) + 2);
        let rows = entries.len().div_ceil(((sheet.width - 2 * MARGIN) / pitch).max(1) as usize);
        for row in 0..rows {
            let line = entries.iter().skip(row).step_by(rows).zip(0..);
            sheet.row(line.map(|((class, text), column)| (column * pitch, *class, text.as_str())));
        }
        if atoms.len() > entries.len() {
            sheet.paragraph("muted", &format!("and {} more, which the HTML page lists", atoms.len() - entries.len()));
        }
    }
}

/// The first `count` columns, as many to a band as there is room for, and at least one.
fn wrap<'a>(scene: &'a Scene, count: usize, room: i32) -> Vec<Band<'a>> {
    let (mut bands, mut first) = (Vec::new(), 0);
    while first < count {
        let fitting = (first + 2..=count).take_while(|&end| scene.width_of(first..end) <= room);
        let end = fitting.last().unwrap_or(first + 1);
        bands.push(scene.band(first..end));
        first = end;
    }
    bands
}

fn place_legend(sheet: &mut Sheet, legend: Vec<Entry>) {
    const ROW: i32 = SQUARE + 6;
    let (mut x, mut y, mut entries) = (0, 4, Vec::new());
    for entry in legend {
        let width = SQUARE + 30 + prose_width(entry.meaning.len()) * 5 / 6;
        if x + width > sheet.width - 2 * MARGIN {
            (x, y) = (0, y + ROW);
        }
        entries.push((x, y, entry));
        x += width;
    }
    if !entries.is_empty() {
        sheet.place(MARGIN, y + ROW, &render(&LegendSvg { entries }));
    }
}
