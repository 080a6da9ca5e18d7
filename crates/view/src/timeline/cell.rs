//! The things on the grid.

/// A row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Lane {
    Agent(String),
    /// What a repair took from this agent. It lies under the agent's own lane.
    Removed(String),
    Repairs,
    World,
}

impl Lane {
    pub fn name(&self) -> &str {
        match self {
            Self::Agent(name) | Self::Removed(name) => name,
            Self::Repairs => "repairs",
            Self::World => "world",
        }
    }
}

/// Places are ordered by time first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub column: usize,
    pub lane: usize,
}

/// An action, a repair or a change of the world.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub place: Place,
    /// The action in full, or what else happened.
    pub text: String,
    pub mark: Mark,
    pub is_public: bool,
    /// Further lines about it.
    pub details: Vec<String>,
}

/// What became of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Plain,
    Kept,
    Added,
    Removed,
    Lost,
    Skipped,
    Pending,
    Fault,
    Repair,
    Change,
}

impl Mark {
    /// Its class in `lanes.css`, its sign, and what the legend calls it. The sign is there so that colour is not needed.
    fn look(self) -> (&'static str, Option<char>, &'static str) {
        match self {
            Self::Plain => ("plain", None, ""),
            Self::Kept => ("kept", None, "kept"),
            Self::Added => ("added", Some('+'), "added"),
            Self::Removed => ("removed", Some('−'), "removed"),
            Self::Lost => ("lost", Some('×'), "lost"),
            Self::Skipped => ("skipped", Some('»'), "skipped"),
            Self::Pending => ("pending", Some('?'), "not run"),
            Self::Fault => ("fault", Some('!'), "not valid"),
            Self::Repair => ("repair", Some('*'), "repair"),
            Self::Change => ("change", Some('~'), "change of the world"),
        }
    }

    pub fn class(self) -> &'static str {
        self.look().0
    }

    pub fn sign(self) -> Option<char> {
        self.look().1
    }

    pub fn meaning(self) -> &'static str {
        self.look().2
    }

    pub fn is_action(self) -> bool {
        !matches!(self, Self::Repair | Self::Change)
    }
}
