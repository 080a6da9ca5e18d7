//! A repair by an agent that is on its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use ma_pddl::Fact;
use ma_plan::{Change, Plan, Repair};
use ma_team::{Cell, Fault, Port, Timetable, share_rows};

use super::footing::{Footing, Schedule};
use super::sightings::{self, News, Sighting};
use super::{Agent, Identity, Trouble, is_secret, mismatch, public_text};
use crate::memory::{remember, remembered};
use crate::observation::{Difference, check_step, read_change};
use crate::strategies::{self, Breakdown, How, Mend, Stage};
use crate::{Error, Strategy};

/// One agent's observation, checked against its factor and its part.
pub struct Sensed {
    /// The state as planned, as far as the agent can tell.
    planned: Difference,
    /// What it has seen of its private atoms.
    secrets: Vec<(Fact, bool)>,
    news: News,
    strategy: Strategy,
}

impl Agent {
    /// Reads an observation: `step` steps went as planned, and then came `change`. The others are not involved.
    pub fn sense(&mut self, step: usize, change: &Change, strategy: Strategy) -> Result<Sensed, Error> {
        if strategy == Strategy::Minimal {
            return Err(Error::bad_input("the minimal strategy is centralised, so only ma-repair has it".to_owned()));
        }
        check_step(&self.part, step)?;
        let (model, footing, positions) = (&self.own.model, &self.footing, &self.schedule.positions);
        let start = footing.state(&self.start);
        let (reached, _) =
            footing.run(&start, &self.schedule.timetable.steps[..positions[step]]).map_err(|failed| {
                Error::bad_input(format!("step {} cannot have gone as planned", self.schedule.source_of(failed)))
            })?;
        let code = Strategy::ALL.iter().position(|&known| known == strategy).unwrap_or(0) as u8;
        let mut news =
            News { step: step as u32, strategy: code, planned: Vec::new(), observed: Vec::new(), is_unforeseen: false };
        let (view, mut done) = (footing.member.view(), Vec::new());
        for atom in reached.differences(&start).filter(|&atom| !footing.task().is_derived(atom)) {
            let Some(fact) = footing.grounded.names.fact(atom) else { continue };
            if !view.is_public(atom) && !view.is_secret(atom) {
                news.planned.push((public_text(model, &fact), reached.contains(atom)));
            }
            done.push((fact, reached.contains(atom)));
        }
        let (planned, mut secrets) = (self.start.clone().with(model, done), Vec::new());
        for (fact, value) in BTreeMap::from_iter(read_change(model, change)?) {
            let is_foreseen = self.foresees(&fact, value);
            if is_secret(&self.own.model, &fact) {
                news.is_unforeseen |= !is_foreseen;
                secrets.push((fact, value));
            } else {
                news.observed.push(Sighting { atom: public_text(&self.own.model, &fact), value, is_foreseen });
            }
        }
        Ok(Sensed { planned, secrets, news, strategy })
    }

    fn foresees(&mut self, fact: &Fact, value: bool) -> bool {
        let Footing { foundation, grounded, .. } = &mut self.footing;
        foundation.base.holds(&self.own.model, fact) == value || foundation.foresees(grounded, fact, value)
    }

    /// Repairs the plan in force with the others, and gives the agent's new part.
    pub async fn repair(&mut self, port: &mut Port, sensed: Sensed) -> Result<&Plan, Trouble> {
        let (step, strategy) = (sensed.news.step as usize, sensed.strategy);
        let (now, is_foreseen) = self.pool(port, sensed).await?;
        // The old footing stays until there is a new plan, since the old plan is in its ids.
        let mut fresh = None;
        if !is_foreseen {
            let footing = Footing::new(port, &self.own.model, now.clone(), &self.own.options).await?;
            let schedule = self.own.take_up(port, &footing, &self.part.steps, &self.start).await?;
            fresh = Some((footing, schedule));
        }
        let (footing, old) = match &mut fresh {
            Some((footing, schedule)) => (footing, &*schedule),
            None => (&mut self.footing, &self.schedule),
        };
        let occasion = Occasion { own: &self.own, part: &self.part, step, now: &now, strategy };
        let result = occasion.repair(port, footing, old).await;
        port.next_phase();
        footing.member.report_to(&mut self.tally);
        (self.part, self.schedule) = result?;
        self.start = now;
        fresh.into_iter().for_each(|(footing, _)| self.footing = footing);
        Ok(&self.part)
    }

    /// The state that the team has observed, and whether the present grounding covers it.
    async fn pool(&mut self, port: &mut Port, sensed: Sensed) -> Result<(Difference, bool), Trouble> {
        let news = sightings::pool(port, &self.own.team, sensed.news).await?.map_err(mismatch)?;
        let read = |atom: &str, value| Ok((self.own.model.parse_fact(atom).map_err(|_| Fault::Malformed)?, value));
        let planned = news.planned.iter().map(|(atom, value)| read(atom, *value));
        let facts = planned.chain(news.observed.iter().map(|seen| read(&seen.atom, seen.value)));
        let facts: Vec<(Fact, bool)> = facts.collect::<Result<_, Fault>>()?;
        let mut is_foreseen = !news.is_unforeseen;
        if is_foreseen && news.observed.iter().any(|seen| !seen.is_foreseen) {
            let observed = (0..).zip(&news.observed).zip(&facts[news.planned.len()..]);
            let doubts =
                observed.filter(|((_, seen), (fact, value))| !seen.is_foreseen && !self.foresees(fact, *value));
            let doubts = doubts.map(|((at, _), _)| at).collect();
            is_foreseen = !sightings::is_any_unforeseen(port, doubts).await?;
        }
        Ok((sensed.planned.with(&self.own.model, facts.into_iter().chain(sensed.secrets)), is_foreseen))
    }
}

/// A failure that the team agrees on.
struct Occasion<'a> {
    own: &'a Identity,
    part: &'a Plan,
    step: usize,
    now: &'a Difference,
    strategy: Strategy,
}

impl Occasion<'_> {
    async fn repair(
        &self,
        port: &mut Port,
        footing: &mut Footing,
        old: &Schedule,
    ) -> Result<(Plan, Schedule), Trouble> {
        let is_repeated = self.strategy == Strategy::RepeatedLazy;
        let memory = self.part.repair.as_ref().and_then(|repair| remembered(repair, self.step)).filter(|_| is_repeated);
        let original;
        let (source, first, steps) = match memory {
            Some((steps, indices)) => {
                if let Ok((working, _)) = self.mend(port, footing, old, self.step, Mend::Check).await? {
                    return self.document(footing, working, |repair| remember(repair, steps, indices.to_vec()));
                }
                original = self.own.take_up(port, footing, &steps[indices[0]..], self.now).await?;
                (&original, 0, &steps[indices[0]..])
            }
            None => (old, self.step, &self.part.steps[..]),
        };
        let mended = self.mend(port, footing, source, first, self.strategy.into()).await?;
        let (mut new, mut how) = mended.map_err(|setback| Trouble::Shared(setback.into()))?;
        let mut took_part = true;
        if let How::Staged(stage) = &mut how
            && *stage < Stage::BackOnTrack
        {
            let rest = &source.timetable.steps[source.positions[first]..];
            took_part = !own_actions(&new.steps).eq(own_actions(rest));
            let public = footing.member.view().public_count();
            let (shared, highest) = share_rows(port, public, rest, new, *stage as u8).await?;
            (new, *stage) = (shared.tidied().0, *Stage::ALL.get(usize::from(highest)).ok_or(Fault::Malformed)?);
        }
        self.document(footing, new, |repair| {
            how.describe(|step| source.source_of(step), repair);
            match &how {
                How::Staged(_) if took_part => repair.agents.push(self.own.name().to_owned()),
                How::Appended { kept } if is_repeated => {
                    remember(
                        repair,
                        &steps[first..],
                        kept.iter().map(|&step| source.source_of(step) - first).collect(),
                    );
                }
                _ => {}
            }
        })
    }

    async fn mend(
        &self,
        port: &mut Port,
        footing: &mut Footing,
        old: &Schedule,
        step: usize,
        mend: Mend,
    ) -> Result<strategies::Mended, Fault> {
        let (timetable, state) = (Arc::clone(&old.timetable), footing.state(self.now));
        strategies::run(&mut footing.member, port, Breakdown { timetable, step: old.positions[step], state, mend })
            .await
    }

    fn document(
        &self,
        footing: &Footing,
        new: Timetable,
        describe: impl FnOnce(&mut Repair),
    ) -> Result<(Plan, Schedule), Trouble> {
        let (mut plan, schedule) = self.own.conclude(footing, new, self.now)?;
        let own_row = |step: &ma_plan::Step| step.iter().filter(|cell| cell.0 == self.own.name()).collect();
        let old: Vec<_> = self.part.steps[self.step..].iter().map(own_row).collect();
        let mut repair = Repair::between(self.strategy.name(), &old, &plan.steps);
        repair.old_steps = Some(old);
        describe(&mut repair);
        (plan.start, plan.repair) = (Some(self.now.to_change(&self.own.model)), Some(repair));
        Ok((plan, schedule))
    }
}

/// The agent's actions, with their steps.
fn own_actions(steps: &[Vec<Cell>]) -> impl Iterator<Item = (usize, ma_task::ActionId)> {
    steps.iter().enumerate().filter_map(|(step, cells)| Some((step, cells.iter().find_map(|cell| cell.action)?)))
}
