//! The states that a search has seen, each stored once, and how it got to them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use ma_task::{ActionId, Cost, Rows, State};

/// A state in a [`Space`]. Ids count up from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The position in arrays over nodes.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a node was reached.
#[derive(Clone, Copy)]
pub(crate) enum Link {
    Root,
    Action(NodeId, ActionId),
    /// By a row of [`Space::paths`].
    Path(NodeId, u32),
}

#[derive(Clone, Copy)]
struct Node {
    link: Link,
    context: u32,
    cost: Cost,
}

/// A set of states. Each has a *context*, a number that its descendants inherit: to an agent it stands for the
/// private states of the others. Equal states in different contexts are different nodes.
pub struct Space {
    width: usize,
    words: Vec<u64>,
    nodes: Vec<Node>,
    /// With the hash kept beside the id, growing the table reads no state.
    table: HashTable<(u32, NodeId)>,
    paths: Rows<ActionId>,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Space {
    pub(crate) fn new(example: &State) -> Self {
        Self {
            width: example.words().len(),
            words: Vec::new(),
            nodes: Vec::new(),
            table: HashTable::new(),
            paths: Rows::default(),
        }
    }

    /// The node of a state, and whether it is new. A known node keeps its link.
    #[inline]
    pub(crate) fn insert(&mut self, state: &State, context: u32, link: Link, cost: Cost) -> (NodeId, bool) {
        const SEEDS: ahash::RandomState = ahash::RandomState::with_seeds(1, 2, 3, 4);
        let hash = BuildHasher::hash_one(&SEEDS, (state.words(), context)) as u32;
        let is_it = |&(own, node): &(u32, NodeId)| {
            own == hash && self.words(node) == state.words() && self.context(node) == context
        };
        if let Some(&(_, node)) = self.table.find(spread(hash), is_it) {
            return (node, false);
        }
        let node = NodeId(self.nodes.len() as u32);
        self.table.insert_unique(spread(hash), (hash, node), |entry| spread(entry.0));
        self.words.extend_from_slice(state.words());
        self.nodes.push(Node { link, context, cost });
        (node, true)
    }

    pub(crate) fn link_by_path(&mut self, from: NodeId, path: &[ActionId]) -> Link {
        self.paths.push(path.iter().copied());
        Link::Path(from, self.paths.len() as u32 - 1)
    }

    /// Takes a new way to a node if it is cheaper.
    #[inline]
    pub(crate) fn relink(&mut self, node: NodeId, link: Link, cost: Cost) -> bool {
        let node = &mut self.nodes[node.index()];
        let is_cheaper = cost < node.cost;
        if is_cheaper {
            (node.link, node.cost) = (link, cost);
        }
        is_cheaper
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The bits of a node's state.
    #[inline]
    pub fn words(&self, node: NodeId) -> &[u64] {
        &self.words[node.index() * self.width..][..self.width]
    }

    /// A node's context.
    #[inline]
    pub fn context(&self, node: NodeId) -> u32 {
        self.nodes[node.index()].context
    }

    /// The cost of the way to a node.
    #[inline]
    pub fn cost(&self, node: NodeId) -> Cost {
        self.nodes[node.index()].cost
    }

    /// The node before this one and the actions between them; `None` for a root.
    pub fn arrival(&self, node: NodeId) -> Option<(NodeId, &[ActionId])> {
        match &self.nodes[node.index()].link {
            Link::Root => None,
            Link::Action(parent, action) => Some((*parent, std::slice::from_ref(action))),
            Link::Path(parent, path) => Some((*parent, &self.paths[*path as usize])),
        }
    }

    /// The root that a node descends from, and the actions that lead from there to it.
    pub fn trace(&self, mut node: NodeId) -> (NodeId, Vec<ActionId>) {
        let mut actions = Vec::new();
        while let Some((parent, between)) = self.arrival(node) {
            actions.extend(between.iter().rev());
            node = parent;
        }
        actions.reverse();
        (node, actions)
    }
}
