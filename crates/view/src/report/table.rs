//! A table, and its SVG form.

use std::iter::once;

use crate::sheet::{MARGIN, Sheet, code_width};
use crate::words::{columns, shorten};

const GAP: i32 = 18;
/// In a figure, longer cells are cut short.
const CELL_COLUMNS: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub title: &'static str,
    /// How to read it, if that needs saying.
    pub caption: &'static str,
    pub header: Vec<&'static str>,
    /// So many columns hold text, and the rest numbers.
    pub text_columns: usize,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A table whose first column holds text.
    pub fn new(title: &'static str, header: &[&'static str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        Self { title, caption: "", header: header.to_vec(), text_columns: 1, rows: rows.into_iter().collect() }
    }

    pub fn width(&self) -> i32 {
        self.column_widths().map(|width| width + GAP).sum::<i32>() - GAP
    }

    pub fn draw(&self, sheet: &mut Sheet) {
        let mut left = 0;
        let anchor = |(column, width): (usize, i32)| {
            left += width + GAP;
            if column < self.text_columns { (left - width - GAP, "code") } else { (left - GAP, "code end") }
        };
        let anchors: Vec<_> = self.column_widths().enumerate().map(anchor).collect();
        sheet.skip(12);
        sheet.paragraph("title", self.title);
        sheet.row(anchors.iter().zip(&self.header).map(|(&(x, class), title)| (x, class, *title)));
        sheet.place(MARGIN, 3, &format!("<path class=\"grid\" d=\"M0 1.5h{}\"/>", self.width()));
        for row in &self.rows {
            let cells: Vec<_> = row.iter().map(|cell| shorten(cell, CELL_COLUMNS)).collect();
            sheet.row(anchors.iter().zip(&cells).map(|(&(x, class), cell)| (x, class, cell.as_str())));
        }
        if !self.caption.is_empty() {
            sheet.skip(4);
            sheet.paragraph("muted", self.caption);
        }
    }

    fn column_widths(&self) -> impl Iterator<Item = i32> {
        self.header.iter().enumerate().map(|(column, title)| {
            let cells = once(*title).chain(self.rows.iter().map(|row| row[column].as_str()));
            code_width(cells.map(columns).max().unwrap_or(0).min(CELL_COLUMNS))
        })
    }
}
