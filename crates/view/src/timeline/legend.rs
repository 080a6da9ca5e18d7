//! The key to what a timeline shows, and to nothing that it does not.

use std::collections::{BTreeMap, BTreeSet};

use super::Timeline;
use super::cell::Mark;
use super::label::{Label, words};
use super::shapes::CellShape;
use crate::words::{shorten, some_of};

pub(super) struct Entry {
    /// An arrow if there is none.
    pub sample: Option<CellShape>,
    pub meaning: &'static str,
}

impl Timeline {
    pub(super) fn legend(&self, is_compact: bool) -> Vec<Entry> {
        let entry = |mark, is_public, meaning| {
            let mut sample = CellShape::square(mark, is_public, Label::compact(mark, ""));
            // A full cell shows that it is public by a diamond too.
            sample.is_compact = is_compact || !is_public;
            Entry { sample: Some(sample), meaning }
        };
        let marks: BTreeSet<_> = self.cells.iter().map(|cell| cell.mark).collect();
        let mut entries = Vec::new();
        if self.states.is_some() {
            let private = if marks.contains(&Mark::Kept) { "kept, private" } else { "private action" };
            let public = if marks.contains(&Mark::Kept) { "kept, public" } else { "public action" };
            entries.extend([entry(Mark::Plain, false, private), entry(Mark::Plain, true, public)]);
        } else if marks.contains(&Mark::Kept) {
            entries.push(entry(Mark::Kept, false, Mark::Kept.meaning()));
        }
        let signed = marks.into_iter().filter(|mark| mark.sign().is_some());
        entries.extend(signed.map(|mark| entry(mark, false, mark.meaning())));
        entries.extend((!self.links.is_empty()).then_some(Entry { sample: None, meaning: "supplies a condition" }));
        entries
    }

    /// What the letters in compact cells stand for, as in "d: drive, drop; l: load".
    pub(super) fn initials(&self) -> String {
        let mut names = BTreeMap::<_, BTreeSet<_>>::new();
        let unsigned = self.cells.iter().filter(|cell| cell.mark.sign().is_none());
        for name in unsigned.filter_map(|cell| words(&cell.text).next()) {
            names.entry(Label::compact(Mark::Plain, name).head).or_default().insert(name);
        }
        let entries = names.into_iter().map(|(letter, names)| {
            format!("{letter}: {}", some_of(&names.into_iter().map(|name| shorten(name, 40)).collect::<Vec<_>>()))
        });
        entries.collect::<Vec<_>>().join("; ")
    }
}
