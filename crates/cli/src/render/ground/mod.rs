//! A ground task as JSON and as PDDL.

mod json;
mod pddl;

use ma_ground::Grounded;
use ma_pddl::Model;
use ma_task::{AtomId, Lit};

pub use json::json;
pub use pddl::pddl;

fn atom_texts(model: &Model, grounded: &Grounded) -> Vec<String> {
    (0..grounded.task.atom_count() as u32).map(|atom| grounded.atom_text(model, AtomId(atom))).collect()
}

fn literal(atoms: &[String], lit: Lit) -> String {
    let atom = &atoms[lit.atom().index()];
    if lit.is_positive() { atom.clone() } else { format!("(not {atom})") }
}
