//! Conditions and effects, in their written shape and order.

use super::{FunctionId, ObjectId, PredicateId, TypeId};

/// A typed variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Variable {
    /// Its name, with the question mark.
    pub name: String,
    /// What it ranges over.
    pub kind: TypeId,
}

/// An argument of an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A position in the stack of bound variables: the parameters, then those of each enclosing quantifier.
    Variable(usize),
    /// An object.
    Object(ObjectId),
}

/// A predicate applied to terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    /// The predicate.
    pub predicate: PredicateId,
    /// One term for each of its parameters.
    pub terms: Vec<Term>,
}

/// A predicate applied to objects.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    /// The predicate.
    pub predicate: PredicateId,
    /// One object for each of its parameters.
    pub objects: Vec<ObjectId>,
}

/// A condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// An atom, basic or derived.
    Atom(Atom),
    /// Two terms are the same object.
    Equal(Term, Term),
    /// Negation.
    Not(Box<Formula>),
    /// Conjunction; true when empty.
    And(Vec<Formula>),
    /// Disjunction; false when empty.
    Or(Vec<Formula>),
    /// The first implies the second.
    Imply(Box<Formula>, Box<Formula>),
    /// Universal quantification.
    Forall(Vec<Variable>, Box<Formula>),
    /// Existential quantification.
    Exists(Vec<Variable>, Box<Formula>),
}

/// What an action does.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// Makes a basic atom true.
    Add(Atom),
    /// Makes a basic atom false.
    Delete(Atom),
    /// Adds to `total-cost`.
    Increase(Amount),
    /// All of these.
    And(Vec<Effect>),
    /// The effect, if the condition holds before the action.
    When(Formula, Box<Effect>),
    /// The effect, for every value of the variables.
    Forall(Vec<Variable>, Box<Effect>),
}

/// A cost. An action whose cost has no value is inapplicable, with or without a metric.
#[derive(Clone, Debug, PartialEq)]
pub enum Amount {
    /// A number, finite and not negative.
    Constant(f64),
    /// The value of a static function.
    Function(FunctionId, Vec<Term>),
}
