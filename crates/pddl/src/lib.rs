//! Reads PDDL and MA-PDDL into a checked, lifted [`Model`].
//!
//! A [`Source`] is parsed into a tree of forms (`syntax`), whose names are then resolved (`check`). A factored
//! task is checked one agent at a time and then united (`factored`). Whatever is wrong or doubtful on the way
//! becomes a [`Diagnostic`]. `names` turns facts and actions into text and back, and `write` turns a model
//! into PDDL for other planners.
//!
//! ```
//! use ma_tools_pddl::{Source, load};
//!
//! let domain = "(define (domain lamp) (:predicates (lit ?l)) (:action light :parameters (?l) :effect (lit ?l)))";
//! let problem = "(define (problem dusk) (:domain lamp) (:objects porch) (:init) (:goal (lit porch)))";
//! let model = load(&Source::new("domain.pddl", domain), &Source::new("problem.pddl", problem))?.model;
//! assert_eq!(model.formula_text(&model.goal, &[]), "(lit porch)");
//! # Ok::<(), ma_tools_pddl::Error>(())
//! ```

mod check;
mod diagnostic;
mod excerpt;
mod factored;
pub mod limits;
mod load;
mod model;
mod names;
mod report;
mod roster;
mod select;
mod source;
mod strata;
mod suggest;
mod syntax;
mod translate;
mod walk;
mod write;

pub use diagnostic::{Diagnostic, Error, Severity};
pub use excerpt::Excerpt;
pub use factored::{FactorSource, read_folder};
pub use load::{Loaded, load, load_domain, load_factored};
pub use model::*;
pub use names::NameError;
pub use roster::{Basis, Roster};
pub use source::{Source, decode};
pub use write::{write_classical, write_factors};

type HashMap<K, V> = std::collections::HashMap<K, V, ahash::RandomState>;
type HashSet<T> = std::collections::HashSet<T, ahash::RandomState>;
type IndexSet<T> = indexmap::IndexSet<T, ahash::RandomState>;
