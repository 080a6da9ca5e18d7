//! Who does how much in a plan, and how tightly the agents are coordinated.

use ma_pddl::{Fact, Privacy, Roster};
use ma_plan::{Analysis, PublicBasis};

use crate::compress::{self, Compression};
use crate::footprint::Footprint;
use crate::replay::Replay;
use crate::script::{Script, ScriptStep};
use crate::world::World;

/// Every agent with its number of actions; the added team agent only if it acts.
pub(crate) fn actions_per_agent(roster: &Roster, script: &Script) -> impl Iterator<Item = (String, usize)> {
    let team = roster.names().len();
    let mut counts = vec![0; team + 1];
    script.performed().for_each(|cell| counts[script.actions[cell.action].owner] += 1);
    let counts = counts.into_iter().enumerate().filter(move |&(agent, count)| agent < team || count > 0);
    counts.map(|(agent, count)| (roster.name(agent).to_owned(), count))
}

/// What the goal and each action of a script touch, and which of the actions are public.
pub(crate) struct Sharing {
    pub goal: Footprint,
    pub footprints: Vec<Footprint>,
    pub is_public: Vec<bool>,
    pub basis: PublicBasis,
}

impl Sharing {
    /// Call it after the replay: from here on the world treats no disturbed predicate as static.
    pub fn new(world: &mut World, script: &Script, public: Option<&[Fact]>) -> Self {
        world.span_disturbances();
        let goal = Footprint::of_goal(world);
        let footprints: Vec<_> = script.actions.iter().map(|action| Footprint::of_action(world, action)).collect();
        let (basis, atoms) = match public {
            Some(facts) => (PublicBasis::Task, given_atoms(world, facts)),
            None => (PublicBasis::Plan, shared_atoms(world, script, &footprints, &goal)),
        };
        let is_public = footprints.iter().map(|action| action.mentions().any(|atom| atoms[atom])).collect();
        Self { goal, footprints, is_public, basis }
    }
}

/// Analyses a plan that has been replayed without a fault.
pub(crate) fn analyse(mut replay: Replay, public: Option<&[Fact]>) -> Analysis {
    let script = replay.script;
    let Sharing { goal, footprints, is_public, basis } = Sharing::new(&mut replay.world, script, public);
    let mut analysis = Analysis::default();
    analysis.public_basis = basis;
    analysis.public_actions = script.performed().filter(|cell| is_public[cell.action]).count();
    let coordinates = |step: &ScriptStep| step.done.iter().any(|cell| is_public[cell.action]);
    let longest_gap = script.steps.split(coordinates).map(<[_]>::len).max().unwrap_or(0);
    analysis.k_coordinated = (analysis.public_actions > 0).then_some(longest_gap + 1);

    (analysis.compressible, analysis.cut) = match compress::find_cut(replay, &footprints, &goal) {
        Compression::Cut(cut) => (Some(true), Some(cut)),
        Compression::None => (Some(false), None),
        Compression::Undecided => (None, None),
    };
    analysis
}

fn given_atoms(world: &World, facts: &[Fact]) -> Vec<bool> {
    let mut is_public = vec![false; world.len()];
    facts.iter().filter_map(|fact| world.find(fact)).for_each(|atom| is_public[atom] = true);
    is_public
}

/// The atoms that the goal or two agents mention, unless they are declared private.
fn shared_atoms(world: &World, script: &Script, footprints: &[Footprint], goal: &Footprint) -> Vec<bool> {
    let mut is_public = vec![false; world.len()];
    goal.mentions().for_each(|atom| is_public[atom] = true);
    let mut first_user = vec![None; world.len()];
    for cell in script.performed() {
        let owner = script.actions[cell.action].owner;
        for atom in footprints[cell.action].mentions() {
            is_public[atom] |= *first_user[atom].get_or_insert(owner) != owner;
        }
    }
    for (atom, is_public) in is_public.iter_mut().enumerate().filter(|(_, is_public)| **is_public) {
        let Fact { predicate, objects } = world.fact(atom);
        *is_public =
            world.model[*predicate].privacy != Privacy::User && world.model.private_to(*predicate, objects).is_none();
    }
    is_public
}
