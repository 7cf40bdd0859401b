//! Routes: the order in which a mover first uses its sites, with counts for each leg.
//!
//! Cut a plan where each site is first used. That gives a path from the start through the used sites to
//! the end, and each leg's counts carry the mover from a point of one site to a point of the next. Every
//! possible leg has its own copy of the counts and of the point where it begins, scaled by the 0 or 1
//! that says whether it is taken. So there is no big-M, and the relaxation stays tight. The model is our own.

use std::collections::BTreeMap;

use super::{Block, Counting, OperatorId, Place, SiteId, Stretch, Tally};
use crate::analysis::Interval;
use crate::limits::Stop;
use crate::milp::{Column, Expression, Family};
use crate::sorting::{Arrange, ordered_map};
use crate::task::{Comparison, Condition, Linear, Number, Relation, State, VariableId};

const PATH: Family =
    Family { key: "route_path", paper: "", purpose: "One path leads through the sites that are used." };
const LEGS: Family =
    Family { key: "route_leg", paper: "", purpose: "The counts of a leg lead from one site to the next." };

/// The possible paths of one mover. The first waypoint is the start, and the last is the end.
pub struct Route {
    pub waypoints: Vec<Waypoint>,
    /// For two waypoints, by position, whether the path goes straight from one to the other.
    pub legs: BTreeMap<(usize, usize), Column>,
}

pub struct Waypoint {
    pub visited: Expression,
    /// The firings since the waypoint before.
    pub arrival: Tally,
    place: Place,
    inequalities: Vec<Linear>,
    ranges: BTreeMap<VariableId, Interval>,
}

/// The mover's variables, each measured from its origin and multiplied by whether its leg is taken.
type Point = BTreeMap<VariableId, Expression>;

impl Block<'_> {
    pub(super) fn sites_lie_on_routes(&mut self, tally: &Tally) -> Result<Vec<Route>, Stop> {
        let Some(state) = self.state() else { return Ok(Vec::new()) };
        let mut by_mover: BTreeMap<VariableId, Vec<SiteId>> = BTreeMap::new();
        for &site in &self.parts.routed {
            by_mover.entry(self.counting.sites[site].mover).or_default().push(site);
        }
        by_mover.values().map(|sites| self.route(tally, state, sites)).collect()
    }

    fn route(&mut self, tally: &Tally, state: &State, sites: &[SiteId]) -> Result<Route, Stop> {
        let counting = self.counting;
        let mut variables: Vec<_> =
            sites.iter().flat_map(|&site| counting.sites[site].variables.clone()).collect();
        variables.arrange();
        variables.dedup();
        let operators = counting.writers_of(variables.iter().copied());

        let mut start = self.waypoint(Place::Start, 1.into(), Vec::new(), &variables);
        start.ranges = ordered_map(variables.iter().map(|&v| (v, Interval::point(state.values[v].clone()))));
        let mut route = Route { waypoints: vec![start], legs: BTreeMap::new() };
        let first = counting.can_come_first(sites, state, self.limits)?;
        let mut never_first = Vec::new();
        for site in sites {
            let Some(visited) = self.site_marker(*site) else { continue };
            never_first.extend((!first.contains(site)).then_some(route.waypoints.len()));
            route.waypoints.push(self.waypoint(
                Place::Site(*site),
                visited.into(),
                counting.sites[*site].inequalities.clone(),
                &variables,
            ));
        }
        let goal = counting.goal.comparisons.iter().map(|comparison| comparison.expression.clone());
        let goal = goal.filter(|side| side.variables().all(|variable| variables.contains(&variable)));
        route.waypoints.push(self.waypoint(Place::End, 1.into(), goal.collect(), &variables));

        let end = route.waypoints.len() - 1;
        for (from, to) in (0..end).flat_map(|from| (1..=end).map(move |to| (from, to))) {
            if from != to && !(from == 0 && never_first.contains(&to)) {
                let leg = Stretch::Leg(route.waypoints[from].place, route.waypoints[to].place);
                route.legs.insert(
                    (from, to),
                    self.binary(&|c| format!("leg[{}]", c.stretch_name(leg).trim_start())),
                );
            }
        }
        self.legs_form_a_path(&route);
        self.legs_join_their_waypoints(&mut route, &operators)?;
        self.legs_add_up(&route, tally, &operators);
        Ok(route)
    }

    fn waypoint(
        &self,
        place: Place,
        visited: Expression,
        inequalities: Vec<Linear>,
        variables: &[VariableId],
    ) -> Waypoint {
        let at_least = |side: &Linear| Comparison { expression: side.clone(), relation: Relation::AtLeast };
        let condition =
            Condition { comparisons: inequalities.iter().map(at_least).collect(), ..Condition::default() };
        let (ranges, scope) = (&self.counting.ranges, self.counting.ranges.given(&condition));
        let range = |v| scope.as_ref().map_or(ranges.variable(v), |scope| scope.variable(v)).clone();
        let ranges = ordered_map(variables.iter().map(|&variable| (variable, range(variable))));
        // Those on one variable are in its range already.
        let inequalities =
            inequalities.into_iter().filter(|side| side.terms().len() > 1 || scope.is_none()).collect();
        Waypoint { visited, arrival: Tally::default(), place, inequalities, ranges }
    }

    /// One leg enters and one leaves each visited waypoint, and ranks rise along each leg. The latter are the
    /// Miller-Tucker-Zemlin constraints: `rank(to) ≥ rank(from) + 1 − n · (1 − taken)`.
    fn legs_form_a_path(&mut self, route: &Route) {
        let end = route.waypoints.len() - 1;
        for (position, waypoint) in route.waypoints.iter().enumerate() {
            let taken = |side: fn(&(usize, usize)) -> usize| -> Expression {
                Expression::total(
                    route.legs.iter().filter(|(leg, _)| side(leg) == position).map(|(_, &taken)| taken),
                )
            };
            if position > 0 {
                self.row(&PATH, taken(|leg| leg.1).equal_to(waypoint.visited.clone()), &|c| {
                    format!("a route through {} arrives there once", c.place_name(waypoint.place))
                });
            }
            if position < end {
                self.row(&PATH, taken(|leg| leg.0).equal_to(waypoint.visited.clone()), &|c| {
                    format!("a route through {} leaves it once", c.place_name(waypoint.place))
                });
            }
        }
        let last = Interval::up_to(Some((end - 1).into()));
        let ranks: Vec<Expression> = route.waypoints[..end]
            .iter()
            .map(|waypoint| {
                self.column(last.clone(), false, &|c| format!("rank[{}]", c.place_name(waypoint.place)))
                    .into()
            })
            .collect();
        for (&(from, to), &taken) in route.legs.iter().filter(|((from, to), _)| *from > 0 && *to < end) {
            let off = Expression::from(taken).complement().times(&end.into());
            self.row(&PATH, (ranks[to].clone() - &ranks[from] + &off).at_least(1), &|c| {
                format!(
                    "the route does not circle back along the leg{}",
                    c.stretch_name(Stretch::Leg(route.waypoints[from].place, route.waypoints[to].place))
                )
            });
        }
    }

    /// Each leg begins inside one waypoint and ends inside the next, and leaves a waypoint where it arrived.
    fn legs_join_their_waypoints(&mut self, route: &mut Route, operators: &[OperatorId]) -> Result<(), Stop> {
        let blank = vec![Point::new(); route.waypoints.len()];
        let (mut drifts, mut origins) = (blank.clone(), blank);
        for (&(from, to), &taken) in &route.legs {
            self.stretch = Stretch::Leg(route.waypoints[from].place, route.waypoints[to].place);
            let counts = self.tally(operators, false)?;
            let begin = self.point_in(&route.waypoints[from], taken);
            let mut finish = begin.clone();
            for (&variable, value) in &mut finish {
                *value += &counts.change(self.counting, &variable.into());
                *drifts[to].entry(variable).or_default() += value;
                drifts[from].entry(variable).or_default().add_multiple(&Number::NEG_ONE, &begin[&variable]);
                *origins[to].entry(variable).or_default() += &begin[&variable];
            }
            self.meets_inequalities(&finish, &route.waypoints[to], taken, "end");
            self.lies_in_ranges(&finish, &route.waypoints[to], taken);
            route.waypoints[to].arrival.absorb(&counts);
        }
        let end = route.waypoints.len() - 1;
        for position in 1..=end {
            self.stretch = Stretch::Arrival(route.waypoints[position].place);
            for (variable, drift) in std::mem::take(&mut drifts[position]) {
                if position < end && route.waypoints[position].ranges[&variable].as_point().is_none() {
                    self.row(&LEGS, drift.equal_to(0), &|c| {
                        format!("the next leg starts with the {} that was reached", c.variable_name(variable))
                    });
                }
            }
            let mut arrival = std::mem::take(&mut route.waypoints[position].arrival);
            self.make_whole(&mut arrival, operators);
            let from = |rate| {
                let ranges = route.waypoints[..end].iter().map(|waypoint| waypoint.ranges[&rate].clone());
                (origins[position][&rate].clone(), ranges.reduce(|a, b| a.hull(&b)).unwrap_or_default())
            };
            arrival.at_level.retain(|(rate, _), _| origins[position].contains_key(rate));
            self.rates_are_reached(&arrival, &from, &route.waypoints[position].visited);
            route.waypoints[position].arrival = arrival;
        }
        self.stretch = Stretch::Whole;
        Ok(())
    }

    fn point_in(&mut self, waypoint: &Waypoint, taken: Column) -> Point {
        let mut point = Point::new();
        for (&variable, range) in &waypoint.ranges {
            let name = |c: &Counting| format!("{} at the start of the leg", c.variable_name(variable));
            point.insert(variable, self.sum_in_range(&taken.into(), variable, range, &name));
        }
        if waypoint.ranges.values().any(|range| range.as_point().is_none()) {
            self.meets_inequalities(&point, waypoint, taken, "start");
        }
        point
    }

    /// `w · point + ξ(origin) · taken ≥ 0` for each inequality `ξ ≥ 0` of the waypoint, with its weights `w`.
    fn meets_inequalities(&mut self, point: &Point, waypoint: &Waypoint, taken: Column, end: &str) {
        for side in &waypoint.inequalities {
            let moved: Expression =
                side.terms().iter().map(|(variable, weight)| point[variable].times(weight)).sum();
            self.row(&LEGS, (moved + &taken.times(&side.value(&self.counting.origins))).at_least(0), &|c| {
                format!("{} holds at the {end} of the leg", c.inequality_name(side))
            });
        }
    }

    /// `min · taken ≤ point ≤ max · taken` for each variable.
    fn lies_in_ranges(&mut self, point: &Point, waypoint: &Waypoint, taken: Column) {
        for (&variable, range) in &waypoint.ranges {
            let (value, range) = (&point[&variable], self.counting.shifted(variable, range));
            let name =
                |c: &Counting, what| format!("{} is {what} at the end of the leg", c.variable_name(variable));
            if let Some(only) = range.as_point() {
                self.row(&LEGS, value.clone().equal_to(taken.times(only)), &|c| name(c, "just right"));
                continue;
            }
            if let Some(min) = &range.min {
                self.row(&LEGS, value.clone().at_least(taken.times(min)), &|c| name(c, "high enough"));
            }
            if let Some(max) = &range.max {
                self.row(&LEGS, value.clone().at_most(taken.times(max)), &|c| name(c, "low enough"));
            }
        }
    }

    /// The counts and sums of the plan are those of its legs.
    fn legs_add_up(&mut self, route: &Route, tally: &Tally, operators: &[OperatorId]) {
        let mut total = Tally::default();
        route.waypoints.iter().for_each(|waypoint| total.absorb(&waypoint.arrival));
        for &id in operators {
            self.row(&LEGS, total.count(id).equal_to(tally.count(id)), &|c| {
                format!("each run of {} lies on one leg of the route", c.operator_name(id))
            });
        }
        for (key, sum) in total.sums {
            self.row(&LEGS, sum.equal_to(tally.sums[&key].clone()), &|c| {
                format!(
                    "{} over the runs of {} adds up over the legs",
                    c.variable_name(key.1),
                    c.operator_name(key.0)
                )
            });
        }
    }
}
