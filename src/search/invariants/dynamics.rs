//! What the actions do to a polyhedron of states.
//!
//! The polyhedron is cut into pieces, on each of which the precondition holds, the same effects fire and
//! the next state lies in one cell. On a piece the action is an affine map, so the piece's generators
//! map to those of its image.

use dashu_int::IBig;

use super::budget::{Budget, TooLarge};
use super::cone::{Generators, Vector, dot, primitive, unit_vector};
use super::partition::{Axis, Cell, Partition};
use super::polyhedron::{Constraint, Piece, Polyhedron, minimum};
use super::rules::{Change, Rule, Rules, Test};
use super::view::{View, common_step, whole};
use crate::task::{Condition, Effect, Linear, Number};

/// The entry at `place` grows by `amount · x`, over the common denominator.
pub struct Update {
    place: usize,
    amount: Vector,
}

pub struct Dynamics<'a> {
    pub view: &'a View<'a>,
    pub rules: Rules<'a, Constraint, Update>,
    /// Whether the last entry of a point is at least the cost of a path to it. If not, it is free.
    pub priced: bool,
    denominator: IBig,
}

/// The effects that fire together, as a map of points.
pub struct AffineMap<'a> {
    denominator: &'a IBig,
    updates: Vec<&'a Update>,
}

/// Some states, what an action does to them, and the cell in which they land.
pub struct Transition<'a> {
    pub source: Piece,
    pub map: AffineMap<'a>,
    pub target: Cell,
}

/// What the plans that end in some states cost at least. The order is that of the costs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GoalCost {
    Unbounded,
    AtLeast(Number),
    /// The goal holds in none of the states.
    Unreachable,
}

impl<'a> Dynamics<'a> {
    /// Gives nothing if costs are asked for, and one that is out of view has no lower bound.
    pub fn new(view: &'a View<'a>, priced: bool) -> Option<Self> {
        let cost = |effect: &Effect| match priced {
            false => Some(Linear::default()),
            true if view.sees(&effect.cost) => Some(effect.cost.clone()),
            true => view.ranges.interval(&effect.cost).min.map(Linear::from),
        };
        if view.effects().any(|effect| cost(effect).is_none()) {
            return None;
        }
        let amounts = |effect: &Effect| {
            let changes =
                effect.updates.iter().filter_map(|u| Some((view.place(u.variable)?, u.change.clone())));
            let cost = cost(effect).filter(|cost| !cost.is_zero()).map(|cost| (view.cost_place(), cost));
            changes.chain(cost).collect::<Vec<_>>()
        };
        let step =
            view.effects().flat_map(amounts).fold(Number::ONE, |step, amount| common_step(&amount.1, step));
        let updates = |effect: &Effect| {
            let update = |(place, amount)| Update { place, amount: view.in_steps(&amount, &step) };
            amounts(effect).into_iter().map(update).collect()
        };
        let constraints =
            |condition: &Condition| condition.comparisons.iter().flat_map(|c| view.constraints(c)).collect();
        let rules = Rules::new(view, constraints, updates);
        Some(Self { view, rules, priced, denominator: whole(Number::ONE / step) })
    }

    /// The initial state, at any cost from 0 up, and its cell.
    pub fn start(&self, partition: &Partition) -> (Cell, Generators) {
        let (view, initial) = (self.view, &self.view.task.initial);
        let values = view.variables.iter().map(|&variable| (variable, initial.values[variable].clone()));
        let point = view.normal(&Linear::new(values, Number::ONE));
        let slot = |axis: &Axis| {
            axis.cuts.partition_point(|cut| {
                dot(&cut.above.normal, &point) >= IBig::from(u8::from(cut.above.strict))
            })
        };
        let cell =
            Cell { facts: partition.facts.initial(view), slots: partition.axes.iter().map(slot).collect() };
        let mut generators = Generators { lines: Vec::new(), rays: vec![point] };
        let dearer = unit_vector(view.length(), view.cost_place());
        if self.priced {
            generators.rays.push(dearer)
        } else {
            generators.lines.push(dearer)
        }
        (cell, generators)
    }
}

/// The states of one cell that lie in a polyhedron.
pub struct Source<'a> {
    dynamics: &'a Dynamics<'a>,
    partition: &'a Partition,
    cell: Cell,
    states: Option<Piece>,
    budget: &'a Budget,
}

impl<'a> Source<'a> {
    pub fn new(
        dynamics: &'a Dynamics<'a>,
        partition: &'a Partition,
        cell: &Cell,
        polyhedron: &Polyhedron,
        budget: &'a Budget,
    ) -> Result<Self, TooLarge> {
        let states = Piece::whole(polyhedron).meet(&partition.walls(cell), budget)?;
        Ok(Self { dynamics, partition, cell: cell.clone(), states, budget })
    }

    pub fn goal_cost(&self) -> Result<GoalCost, TooLarge> {
        let Dynamics { view, rules, .. } = self.dynamics;
        let cost = unit_vector(view.length(), view.cost_place());
        let least =
            |piece: &Piece| minimum(piece.generators(), &cost).map_or(GoalCost::Unbounded, GoalCost::AtLeast);
        let goals = self.restrict(self.states.as_slice(), &rules.goal)?;
        Ok(goals.iter().map(least).min().unwrap_or(GoalCost::Unreachable))
    }

    /// Every application of the action to one of the states belongs to one of these.
    pub fn transitions(&self, rule: &'a Rule<Constraint, Update>) -> Result<Vec<Transition<'a>>, TooLarge> {
        let followed = &self.partition.facts;
        let applicable = self.restrict(self.states.as_slice(), &rule.precondition)?;
        let mut outcomes: Vec<(Vec<Piece>, Vec<&Change<Update>>)> = vec![(applicable, vec![&rule.change])];
        for branch in rule.branches.iter().filter(|branch| followed.notice(&branch.change)) {
            for (pieces, firing) in std::mem::take(&mut outcomes) {
                outcomes
                    .push((self.restrict(&pieces, &branch.when)?, [&firing[..], &[&branch.change]].concat()));
                outcomes.push((self.restrict(&pieces, &branch.unless)?, firing));
            }
            outcomes.retain(|outcome| !outcome.0.is_empty());
        }

        let mut transitions = Vec::new();
        for (pieces, firing) in outcomes {
            let updates: Vec<_> = firing.iter().flat_map(|change| &change.updates).collect();
            let map = || AffineMap { denominator: &self.dynamics.denominator, updates: updates.clone() };
            for piece in pieces {
                for (source, slots) in self.split_by_target(piece, &map())? {
                    let target = Cell { facts: followed.after(&self.cell.facts, &firing), slots };
                    transitions.push(Transition { source, map: map(), target });
                }
            }
        }
        Ok(transitions)
    }

    /// Pieces that cover the states in which the test may pass.
    fn restrict(&self, pieces: &[Piece], test: &Test<Constraint>) -> Result<Vec<Piece>, TooLarge> {
        self.budget.spend(1 + test.literals.len())?;
        let mut passing = Vec::new();
        if self.partition.facts.allow(&test.literals, &self.cell.facts) {
            for piece in pieces {
                passing.extend(piece.copy(self.budget)?.meet(&test.comparisons, self.budget)?);
            }
        }
        for branches in &test.disjunctions {
            let before = std::mem::take(&mut passing);
            for branch in branches {
                passing.extend(self.restrict(&before, branch)?);
            }
        }
        Ok(passing)
    }

    /// The parts of a piece that the map sends into one slot of each axis, with those slots.
    fn split_by_target(&self, piece: Piece, map: &AffineMap) -> Result<Vec<(Piece, Vec<usize>)>, TooLarge> {
        let mut parts = vec![(piece, self.cell.slots.clone())];
        for (at, axis) in self.partition.axes.iter().enumerate() {
            let mut places = axis.expression.variables().filter_map(|v| self.dynamics.view.place(v));
            if !places.any(|place| map.updates.iter().any(|update| update.place == place)) {
                continue;
            }
            // A binary search, in which each part lands in a slot from `first` to `last`.
            let mut open: Vec<_> = parts.drain(..).map(|part| (part, 0, axis.cuts.len())).collect();
            while let Some(((piece, mut slots), first, last)) = open.pop() {
                if first == last {
                    slots[at] = first;
                    parts.push((piece, slots));
                    continue;
                }
                let middle = first.midpoint(last);
                let cut = &axis.cuts[middle];
                let below = piece.copy(self.budget)?.meet(&[map.preimage(&cut.below)], self.budget)?;
                open.extend(below.map(|piece| ((piece, slots.clone()), first, middle)));
                let above = piece.meet(&[map.preimage(&cut.above)], self.budget)?;
                open.extend(above.map(|piece| ((piece, slots), middle + 1, last)));
            }
        }
        Ok(parts)
    }
}

impl AffineMap<'_> {
    pub fn image(&self, generators: &Generators, budget: &Budget) -> Result<Generators, TooLarge> {
        budget.spend(generators.len() * generators.rays[0].len() * (2 + self.updates.len()))?;
        let image = |vector: &Vector| {
            let mut image: Vector = vector.iter().map(|entry| entry * self.denominator).collect();
            self.updates.iter().for_each(|update| image[update.place] += dot(&update.amount, vector));
            primitive(image)
        };
        Ok(Generators {
            lines: generators.lines.iter().map(image).collect(),
            rays: generators.rays.iter().map(image).collect(),
        })
    }

    /// The constraint on a point under which its image satisfies this one.
    fn preimage(&self, constraint: &Constraint) -> Constraint {
        let mut normal: Vector = constraint.normal.iter().map(|entry| entry * self.denominator).collect();
        for update in self.updates.iter().filter(|update| !constraint.normal[update.place].is_zero()) {
            for (entry, amount) in normal.iter_mut().zip(&update.amount) {
                *entry += amount * &constraint.normal[update.place];
            }
        }
        Constraint { normal, strict: constraint.strict }
    }

    /// The direction in which it moves every point, if it adds only constants.
    pub fn shift(&self, length: usize) -> Option<Vector> {
        let mut shift = vec![IBig::ZERO; length];
        for update in &self.updates {
            if !update.amount[1..].iter().all(IBig::is_zero) {
                return None;
            }
            shift[update.place] += &update.amount[0];
        }
        Some(shift)
    }
}
