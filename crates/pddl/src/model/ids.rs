//! Positions in the lists of a [`Model`], which can be indexed by them.

use std::ops::Index;

use super::{Agent, Function, Model, Object, Predicate, Schema, Type};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident => $field:ident: $item:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl $id {
            /// The position in the model's list.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

ids! {
    /// One of [`Model::types`].
    TypeId => types: Type;
    /// One of [`Model::objects`].
    ObjectId => objects: Object;
    /// One of [`Model::predicates`].
    PredicateId => predicates: Predicate;
    /// One of [`Model::functions`].
    FunctionId => functions: Function;
    /// One of [`Model::schemas`].
    SchemaId => schemas: Schema;
    /// One of [`Model::agents`].
    AgentId => agents: Agent;
}

impl TypeId {
    /// `object`, which every type descends from. The union of a factored task has one for each factor.
    pub(crate) const ROOT: Self = Self(0);
}
