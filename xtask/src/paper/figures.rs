//! The charts: a row of panels for each engine or domain.

use ma_view::{Measure, Panel};

use super::{Results, Study};

pub struct Figure {
    pub name: &'static str,
    pub title: &'static str,
    pub svg: String,
}

pub fn all(results: &Results) -> Vec<Figure> {
    let by_probability = |study| {
        let sweeps = results.of(study).filter(|sweep| sweep.experiment.agents == 3);
        let panels = sweeps.flat_map(|sweep| {
            let points = || sweep.trials.iter().filter(|it| it.magnitude == 1).map(|it| (it.probability, it));
            Measure::OF_THE_PAPER
                .map(|measure| Panel::new(sweep.experiment.engine, "failure probability", measure, points()))
        });
        panels.collect::<Vec<_>>()
    };
    let by_agents = |(study, title)| {
        let points = || {
            results.of(study).flat_map(|sweep| sweep.trials.iter().map(|trial| (sweep.experiment.agents as f64, trial)))
        };
        Measure::OF_REPAIRS.map(|measure| Panel::new(title, "agents", measure, points()))
    };
    let growth = [(Study::LogisticsGrowth, "logistics"), (Study::PathfindingGrowth, "pathfinding")].map(by_agents);
    let figures = [
        ("logistics", "Logistics, 3 agents, action failures", by_probability(Study::Logistics)),
        ("rovers", "Rovers, 3 agents, action failures", by_probability(Study::Rovers)),
        ("satellites", "Satellites, 3 agents, action failures", by_probability(Study::Satellites)),
        ("perturbation", "Logistics, 3 agents, perturbations with C = 1", by_probability(Study::Perturbation)),
        ("growth", "Growing teams, forward, action failures", growth.concat()),
    ];
    figures.map(|(name, title, panels)| Figure { name, title, svg: ma_view::figure(title, &panels, 3) }).into()
}
