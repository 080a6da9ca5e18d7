//! The PDDL grammar of ma-tools.
//!
//! [`Rule::file`] accepts every text in which each opening parenthesis is closed. The parser recurses once for
//! each level of nesting, so callers bound the depth first.
//!
//! ```
//! use ma_tools_grammar::{PddlParser, Rule};
//! use pest::Parser;
//!
//! let atom = PddlParser::parse(Rule::file, "(at?x -place 2nd 2.5) ; here")?.next().unwrap();
//! let rules: Vec<_> = atom.into_inner().map(|pair| pair.as_rule()).collect();
//! assert_eq!(rules, [Rule::name, Rule::variable, Rule::dash, Rule::name, Rule::odd_name, Rule::number]);
//! # Ok::<(), pest::error::Error<Rule>>(())
//! ```

pub use derived::{PddlParser, Rule};

#[allow(missing_docs, reason = "pest does not document the rules that it generates")]
mod derived {
    /// The parser of `pddl.pest`.
    #[derive(pest_derive::Parser)]
    #[grammar = "pddl.pest"]
    pub struct PddlParser;
}
