//! Resolves the names in a domain and a problem, and builds the [`Model`].
//!
//! Sections are read in the order in which they depend on each other, whatever order they are written in. Each
//! file here adds the methods for one part of the language to [`Checker`]. A method that meets a mistake reports it
//! and carries on, or returns `None`; the model is thrown away if anything but a warning was reported.

mod action;
mod atom;
mod axiom;
mod cost;
mod effect;
mod formula;
mod objects;
mod problem;
mod sections;
mod signatures;
mod typed_list;
mod types;

use crate::report::Report;
use crate::syntax::{Definition, Node};
use crate::{AgentId, FunctionId, HashMap, HashSet, Model, ObjectId, PredicateId, TypeId};

/// In a factor's own model its agent is the only one.
const OWN_AGENT: AgentId = AgentId(0);

struct Checker<'a> {
    model: Model,
    report: &'a mut Report,
    domain: Definition<'a>,
    problem: Option<Definition<'a>>,
    /// The agent whose factor this is.
    factor_of: Option<&'a str>,
    types: HashMap<&'a str, TypeId>,
    /// Each `(either ...)` by its sorted alternatives.
    unions: HashMap<Vec<TypeId>, TypeId>,
    /// Whether two types were found to share an object.
    overlaps: HashMap<(TypeId, TypeId), bool>,
    /// The work done so far towards [`crate::limits::TYPE_MEMBERSHIPS`].
    memberships: usize,
    /// Without a `:types` section, a type is declared by being used.
    has_types_section: bool,
    /// The undeclared types that were let pass in signatures.
    harmless_types: HashSet<&'a str>,
    objects: HashMap<&'a str, ObjectId>,
    /// The objects from this position on are the problem's, while the domain is being read.
    first_foreign_object: usize,
    /// Unfactored: each private object, and the word that names its owner.
    owners: Vec<(ObjectId, &'a Node<'a>)>,
    /// Unfactored: the types and objects that an `:agent` names.
    agent_types: Vec<TypeId>,
    agent_objects: Vec<ObjectId>,
    predicates: HashMap<&'a str, PredicateId>,
    functions: HashMap<&'a str, FunctionId>,
    /// The functions that some action's cost reads.
    cost_functions: HashSet<FunctionId>,
    /// In a multi-agent domain, the names of the actions.
    joint_actions: HashSet<&'a str>,
    /// The variables in scope, outermost first.
    scope: Vec<(&'a str, TypeId)>,
}

/// `agent` is given for a factor.
pub(crate) fn check<'a>(
    domain: Definition<'a>,
    problem: Option<Definition<'a>>,
    agent: Option<&'a str>,
    report: &'a mut Report,
) -> Model {
    let factor_of = agent.or_else(|| sections::lone_factor(domain, problem.is_some(), report));
    let mut checker = Checker {
        model: Model::empty(),
        report,
        domain,
        problem,
        factor_of,
        types: HashMap::default(),
        unions: HashMap::default(),
        overlaps: HashMap::default(),
        memberships: 0,
        has_types_section: domain.sections(":types").next().is_some(),
        harmless_types: HashSet::default(),
        objects: HashMap::default(),
        first_foreign_object: usize::MAX,
        owners: Vec::new(),
        agent_types: Vec::new(),
        agent_objects: Vec::new(),
        predicates: HashMap::default(),
        functions: HashMap::default(),
        cost_functions: HashSet::default(),
        joint_actions: HashSet::default(),
        scope: Vec::new(),
    };
    checker.read_headers();
    checker.read_types();
    checker.read_objects();
    checker.fill_types();
    checker.read_predicates();
    checker.read_functions();
    checker.read_axioms();
    checker.read_actions();
    checker.read_problem();
    checker.list_agents();
    checker.model.index_names();
    checker.model
}
