//! Finds the agents of a plain PDDL task from its structure.
//!
//! A parameter's *kind* is the objects of its type that pass its static unary preconditions. A kind *moves* if an
//! action trades one of its atoms for another of the same predicate, such as a position. It moves *by itself* if
//! every changing atom of that action is about the mover. Agents are the kinds that move by themselves, or that move
//! and take part in every action; they are chosen greedily, to cover the most action schemas.

use std::collections::BTreeSet;

use ma_pddl::{Atom, Basis, Model, ObjectId, Roster, Term};

use crate::normal::{Condition, Operator, Program, changing_predicates};

type Kind = BTreeSet<ObjectId>;

struct Candidate {
    kind: Kind,
    reason: String,
}

/// The agents that a task's structure suggests; none, if it suggests none.
pub fn infer_agents(model: &Model) -> Roster {
    let program = Program::new(model, changing_predicates(model));
    let schemas = &program.operators[..model.schemas.len()];
    let kinds: Vec<Vec<Kind>> = schemas
        .iter()
        .map(|schema| (0..schema.parameters).map(|slot| kind_of(model, &program, schema, slot)).collect())
        .collect();
    let covered = |agents: &Kind| {
        kinds.iter().filter(|slots| slots.iter().any(|kind| !kind.is_empty() && kind.is_subset(agents))).count()
    };
    let mut candidates = Vec::new();
    for ((schema, declared), kinds) in schemas.iter().zip(&model.schemas).zip(&kinds) {
        for (slot, kind) in kinds.iter().enumerate() {
            let Some(atom) = moved_atom(schema, slot).filter(|_| kind.len() < model.objects.len()) else { continue };
            let how = if is_all_about(&program, schema, slot) {
                "and nothing else"
            } else if covered(kind) == schemas.len() {
                "which takes part in every action"
            } else {
                continue;
            };
            let (action, predicate, parameter) =
                (&declared.name, &model[atom.predicate].name, &declared.parameters[slot].name);
            let reason = format!("`{action}` changes `{predicate}` of {parameter}, {how}");
            candidates.push(Candidate { kind: kind.clone(), reason });
        }
    }
    let (mut agents, mut reasons) = (Kind::new(), Vec::new());
    loop {
        let gain = |candidate: &&Candidate| covered(&(&agents | &candidate.kind));
        let Some(best) = candidates.iter().rev().max_by_key(gain).filter(|best| gain(best) > covered(&agents)) else {
            break;
        };
        agents.extend(&best.kind);
        reasons.push(best.reason.as_str());
    }
    if 2 * covered(&agents) < schemas.len() || agents.is_empty() {
        let reason = "no kind of object moves by itself and takes part in most actions";
        return Roster::of_objects(model, &[], Basis::Inferred(reason.to_owned()));
    }
    Roster::of_objects(model, &Vec::from_iter(agents), Basis::Inferred(reasons.join("; ")))
}

fn kind_of(model: &Model, program: &Program, schema: &Operator, slot: usize) -> Kind {
    let mut kind: Kind = model[schema.slots[slot]].members.iter().copied().collect();
    for part in schema.condition.parts(true) {
        if let Condition::Literal(atom, true) = part
            && atom.terms == [Term::Variable(slot)]
            && !program.is_fluent[atom.predicate.index()]
        {
            let facts = model.init.iter().filter(|fact| fact.predicate == atom.predicate);
            kind = facts.map(|fact| fact.objects[0]).filter(|object| kind.contains(object)).collect();
        }
    }
    kind
}

/// An atom about a parameter that the schema trades for another about it.
fn moved_atom(schema: &Operator, slot: usize) -> Option<&Atom> {
    let effects = |adds: bool| {
        schema.consequences[0].effects.iter().filter(move |effect| effect.1 == adds).map(|effect| &effect.0)
    };
    let mover = Term::Variable(slot);
    effects(false).find(|old| {
        effects(true).any(|new| {
            new.predicate == old.predicate
                && new != *old
                && old.terms.iter().zip(&new.terms).any(|pair| pair == (&mover, &mover))
        })
    })
}

fn is_all_about(program: &Program, schema: &Operator, slot: usize) -> bool {
    let is_about =
        |atom: &Atom| !program.is_fluent[atom.predicate.index()] || atom.terms.contains(&Term::Variable(slot));
    let mut holds =
        schema.consequences.iter().flat_map(|consequence| &consequence.effects).all(|(atom, _)| is_about(atom));
    schema
        .condition
        .for_each_leaf(&mut |leaf| holds &= !matches!(leaf, Condition::Literal(atom, _) if !is_about(atom)));
    holds
}
