//! The checked, lifted task: every name is resolved to an id, and formulas keep their written shape and order.

mod formula;
mod ids;

use crate::names::NameIndex;
pub use formula::{Amount, Atom, Effect, Fact, Formula, Term, Variable};
pub use ids::{AgentId, FunctionId, ObjectId, PredicateId, SchemaId, TypeId};

/// A domain together with a problem. Names are in lower case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The name in `(domain ...)`.
    pub domain_name: String,
    /// The name in `(problem ...)`.
    pub problem_name: String,
    /// The declared types, and one more for each distinct `(either ...)`.
    pub types: Vec<Type>,
    /// Constants and objects.
    pub objects: Vec<Object>,
    /// Basic and derived predicates. Equality is not one of them.
    pub predicates: Vec<Predicate>,
    /// The static functions that give action costs; `total-cost` is not one of them. Each factor has its own.
    pub functions: Vec<Function>,
    /// The action schemas.
    pub schemas: Vec<Schema>,
    /// The rules of the derived predicates.
    pub axioms: Vec<Axiom>,
    /// The facts that hold at the start, each once.
    pub init: Vec<Fact>,
    /// The goal, a closed formula.
    pub goal: Formula,
    /// Whether a plan costs its `total-cost`. If not, it costs its number of actions.
    pub has_metric: bool,
    /// The agents that MA-PDDL declares, sorted by name; none for plain PDDL.
    pub agents: Vec<Agent>,
    /// For a factored task, the part of each of [`Self::agents`]; the rest of this model is their union.
    pub factors: Vec<Factor>,
    pub(crate) names: NameIndex,
}

/// What one agent of a factored task reads, and where its names lie in the whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factor {
    /// The agent's two files, with the agent itself as the only one in [`Model::agents`].
    ///
    /// Public knowledge is common: every factor has all public objects, predicates, initial facts and goals.
    pub model: Model,
    /// The whole task's id for each of the factor's objects.
    pub objects: Vec<ObjectId>,
    /// The whole task's id for each of the factor's predicates.
    pub predicates: Vec<PredicateId>,
    /// The whole task's id for each of the factor's schemas.
    pub schemas: Vec<SchemaId>,
}

/// An agent that MA-PDDL declares.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Agent {
    /// Its name.
    pub name: String,
    /// The object of that name. A factored task need not have one.
    pub object: Option<ObjectId>,
}

/// A set of objects that a variable can range over.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Type {
    /// Its name, or its `(either ...)` form.
    pub name: String,
    /// Its direct supertypes.
    pub parents: Vec<TypeId>,
    /// Its objects, those of subtypes included, sorted by name.
    pub members: Vec<ObjectId>,
}

/// An object or a constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// Its name.
    pub name: String,
    /// The agent whose `(:private ...)` block declares it.
    pub private_to: Option<AgentId>,
    /// The types that it is declared with.
    pub declared_types: Vec<TypeId>,
    /// Every type that has it as a member, sorted.
    pub(crate) types: Vec<TypeId>,
}

/// A predicate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Predicate {
    /// Its name.
    pub name: String,
    /// Its parameters.
    pub parameters: Vec<Variable>,
    /// Whom its atoms are declared to belong to.
    pub privacy: Privacy,
    /// For a derived predicate, its stratum: it negates only predicates of lower strata.
    pub stratum: Option<u32>,
}

/// The declared privacy of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Privacy {
    /// Not declared private.
    Open,
    /// Unfactored: an atom belongs to the agent that is its argument at this position.
    Argument(usize),
    /// Unfactored, with no agent among its parameters: an atom belongs to the one agent that uses it.
    User,
    /// Factored: every atom belongs to this agent.
    Agent(AgentId),
}

impl Privacy {
    /// In a factored task, the owner.
    pub(crate) fn agent(self) -> Option<AgentId> {
        match self {
            Self::Agent(agent) => Some(agent),
            _ => None,
        }
    }
}

/// A static numeric function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its parameters.
    pub parameters: Vec<Variable>,
    /// Whom its values are declared to belong to.
    pub privacy: Privacy,
    /// Its values in `:init`. Those that an action cost reads are finite and not negative.
    pub values: indexmap::IndexMap<Vec<ObjectId>, f64, ahash::RandomState>,
}

/// An action schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schema {
    /// Its name. Schemas of different factors may share one.
    pub name: String,
    /// Its `:agent`, if it has one, then its `:parameters`, then its `:vars`.
    pub parameters: Vec<Variable>,
    /// Who is declared to perform it.
    pub performer: Performer,
    /// When it is applicable.
    pub precondition: Formula,
    /// What it does.
    pub effect: Effect,
}

/// Who is declared to perform the actions of a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Performer {
    /// Plain PDDL, or MA-PDDL with no `:agent`.
    Undeclared,
    /// Unfactored: its first argument.
    FirstArgument,
    /// Factored: the agent whose domain holds it.
    Agent(AgentId),
}

/// One rule of a derived predicate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axiom {
    /// The rule's variables.
    pub parameters: Vec<Variable>,
    /// What is derived.
    pub head: Atom,
    /// When it is derived.
    pub body: Formula,
}

impl Model {
    pub(crate) fn empty() -> Self {
        Self {
            domain_name: String::new(),
            problem_name: String::new(),
            types: Vec::new(),
            objects: Vec::new(),
            predicates: Vec::new(),
            functions: Vec::new(),
            schemas: Vec::new(),
            axioms: Vec::new(),
            init: Vec::new(),
            goal: Formula::TRUE,
            has_metric: false,
            agents: Vec::new(),
            factors: Vec::new(),
            names: NameIndex::default(),
        }
    }

    /// Whether an object is a member of a type.
    pub fn is_a(&self, object: ObjectId, kind: TypeId) -> bool {
        self[object].types.binary_search(&kind).is_ok()
    }

    /// Adds a type, keeping its members and their lists of types in step.
    pub(crate) fn add_type(&mut self, name: String, parents: Vec<TypeId>, mut members: Vec<ObjectId>) -> TypeId {
        let id = TypeId(self.types.len() as u32);
        members.sort_by_key(|&object| (&self[object].name, object));
        members.dedup();
        for object in &members {
            self.objects[object.index()].types.push(id);
        }
        self.types.push(Type { name, parents, members });
        id
    }

    /// Adds an object that is not yet a member of any type.
    pub(crate) fn add_object(&mut self, name: &str, private_to: Option<AgentId>) -> ObjectId {
        self.objects.push(Object { name: name.to_owned(), private_to, declared_types: Vec::new(), types: Vec::new() });
        ObjectId(self.objects.len() as u32 - 1)
    }

    pub(crate) fn add_predicate(&mut self, predicate: Predicate) -> PredicateId {
        self.predicates.push(predicate);
        PredicateId(self.predicates.len() as u32 - 1)
    }

    /// The agent that a fact is declared private to, by its predicate or else by its first private object.
    pub fn private_to(&self, predicate: PredicateId, objects: &[ObjectId]) -> Option<AgentId> {
        let by_predicate = match self[predicate].privacy {
            Privacy::Agent(agent) => Some(agent),
            Privacy::Argument(at) => {
                let is_it = |agent: &Agent| agent.object == Some(objects[at]);
                self.agents.iter().position(is_it).map(|index| AgentId(index as u32))
            }
            Privacy::Open | Privacy::User => None,
        };
        by_predicate.or_else(|| objects.iter().find_map(|&object| self[object].private_to))
    }
}
