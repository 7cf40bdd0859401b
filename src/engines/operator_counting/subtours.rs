//! Cuts that keep a route in one piece, even in the relaxation.
//!
//! A path from the start enters every set of waypoints of which it visits one. The model already forbids
//! loops in whole solutions, but only weakly in fractional ones, which is where the bound comes from.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::encoding::operator_counting::Route;
use crate::limits::Stop;
use crate::milp::{Expression, Family, Model, Relaxation, Solution, relaxation};
use crate::run::RunContext;
use crate::task::Exact;

const ROUNDS: usize = 40;
const TIME: Duration = Duration::from_secs(2);

const ENTERED: Family = Family {
    key: "route_entered",
    paper: "",
    purpose: "The path enters each set of sites of which it uses one.",
};

/// Adds `Σ legs into W ≥ visited(k)` for sets `W` and waypoints `k` in them, while the relaxation breaks one.
pub async fn cut_off(context: &RunContext, model: &mut Model, routes: &[Route]) -> Result<(), Stop> {
    let end = context.clock() + TIME;
    for _ in (0..ROUNDS).filter(|_| routes.iter().any(|route| route.waypoints.len() > 3)) {
        context.pause().await;
        let relaxed = relaxation(model, &context.limits().within(end.saturating_sub(context.clock())));
        context.limits().check()?;
        let Ok(Relaxation::Optimal(solution)) = relaxed else { break };
        let rows = model.row_count();
        for route in routes {
            for (waypoint, inside) in unentered(route, &solution) {
                let enters = |&(from, to): &(usize, usize)| !inside.contains(&from) && inside.contains(&to);
                let entering =
                    Expression::total(route.legs.iter().filter(|leg| enters(leg.0)).map(|leg| *leg.1));
                model.cut(&ENTERED, entering.at_least(route.waypoints[waypoint].visited.clone()));
            }
        }
        if model.row_count() == rows {
            break;
        }
    }
    Ok(())
}

/// Grows a set from each waypoint, always by the waypoint that sends it most, until too little enters it.
fn unentered(route: &Route, solution: &Solution) -> Vec<(usize, BTreeSet<usize>)> {
    let sites = 1..route.waypoints.len() - 1;
    let flow = |from, to| route.legs.get(&(from, to)).map_or(0.0, |&taken| solution.value(taken));
    let mut found: Vec<(usize, BTreeSet<usize>)> = Vec::new();
    for seed in sites.clone() {
        let visited = solution.value_of(&route.waypoints[seed].visited).float();
        let (mut inside, mut sent) = (BTreeSet::new(), vec![0.0; sites.end]);
        let mut next = Some(seed).filter(|_| visited > 1e-3);
        while let Some(waypoint) = next {
            inside.insert(waypoint);
            sent.iter_mut().enumerate().for_each(|(from, sent)| *sent += flow(from, waypoint));
            let entering: f64 =
                (0..sites.end).filter(|from| !inside.contains(from)).map(|from| sent[from]).sum();
            if entering < visited - 1e-3 && found.iter().all(|(_, known)| *known != inside) {
                found.push((seed, inside));
                break;
            }
            let outside =
                sites.clone().filter(|&waypoint| !inside.contains(&waypoint) && sent[waypoint] > 1e-6);
            next = outside.max_by(|&a, &b| sent[a].total_cmp(&sent[b]));
        }
    }
    found
}
