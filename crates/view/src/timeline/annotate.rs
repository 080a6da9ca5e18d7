//! Adding what a replay on the task found: public actions, links, states and the fault.

use std::collections::HashMap;

use indexmap::IndexMap;
use ma_plan::{Fault, PublicBasis};
use ma_validate::{Account, CausalLink};

use super::cell::{Lane, Mark, Place};
use super::{Link, States, Timeline};

impl Timeline {
    /// The account is of so many `steps`. The timeline may have more, where an old plan was longer.
    pub(super) fn annotate(&mut self, account: &Account, steps: usize) {
        for cell in self.cells.iter_mut().filter(|cell| cell.mark.is_action() && cell.mark != Mark::Removed) {
            let agent = self.lanes[cell.place.lane].name();
            cell.is_public = account.public.contains(&(agent.to_owned(), cell.text.clone()));
        }
        self.links = self.merged(&account.links);
        self.heading.fact("public", self.cells.iter().filter(|cell| cell.is_public).count());
        self.heading.fact("links", self.links.len());
        if account.public_basis == PublicBasis::Plan && self.lanes.len() > 1 {
            self.note("An atom counts as public here if the goal or two of the agents' actions shown mention it.");
        }

        let stop = account.fault.as_ref().filter(|fault| fault.step < steps);
        let known_until = stop.map_or(self.length, |fault| fault.step);
        self.states = Some(States { atoms: account.atoms.clone(), known_until });
        account.fault.iter().for_each(|fault| self.heading.fault(fault, self.unit, steps));
        stop.into_iter().for_each(|fault| self.mark_fault(fault));
    }

    /// One link for each pair of cells.
    fn merged(&self, links: &[CausalLink]) -> Vec<Link> {
        let lanes: HashMap<_, _> = self.lanes.iter().zip(0..).collect();
        let place = |column: usize, agent: Option<&String>| {
            let lane = *lanes.get(&agent.cloned().map_or(Lane::World, Lane::Agent))?;
            Some(Place { column, lane })
                .filter(|place| self.cells.binary_search_by_key(place, |cell| cell.place).is_ok())
        };
        let mut literals = IndexMap::<_, Vec<_>>::new();
        for CausalLink { producer, consumer, literal, .. } in links {
            if let Some(ends) = place(producer.0, producer.1.as_ref()).zip(place(consumer.0, Some(&consumer.1))) {
                literals.entry(ends).or_default().push(literal.clone());
            }
        }
        literals.into_iter().map(|((from, to), literals)| Link { from, to, literals }).collect()
    }

    fn mark_fault(&mut self, fault: &Fault) {
        let mut cells = self.cells.iter_mut().filter(|cell| cell.place.column == fault.step);
        if let Some(cell) = cells.find(|cell| cell.mark != Mark::Removed && Some(&cell.text) == fault.action.as_ref()) {
            cell.mark = Mark::Fault;
            cell.details.push(fault.message.clone());
        }
        self.note(format!("Arrows and states end at {} {}, which cannot be taken.", self.unit, fault.step));
    }
}
