//! What the actions do to a polyhedron of states.
//!
//! The polyhedron is cut into pieces, on each of which the precondition holds, the same effects fire and
//! the next state lies in one cell. On a piece the action is an affine map, so the piece's generators
//! map to those of its image.

use super::budget::{Budget, TooLarge};
use super::cone::unit_vector;
use super::dynamics::{AffineMap, Dynamics, Update};
use super::partition::{Cell, Partition};
use super::polyhedron::{Constraint, Piece, Polyhedron, minimum};
use super::rules::{Change, Rule, Test};
use crate::task::Number;

/// The work of one expression in a residue class, which is in rationals.
const CLASS_WORK: usize = 200;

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
        let mut source = Self { dynamics, partition, cell: cell.clone(), states: None, budget };
        source.states = source.meet(Piece::whole(polyhedron), &partition.walls(cell))?;
        Ok(source)
    }

    fn meet(&self, piece: Piece, guards: &[Constraint]) -> Result<Option<Piece>, TooLarge> {
        let (classes, class) = (&self.partition.classes, &self.cell.class);
        if classes.is_empty() {
            return piece.meet(guards, self.budget);
        }
        self.budget.spend(guards.len() * CLASS_WORK)?;
        let tight: Vec<_> =
            guards.iter().map(|guard| classes.tighten(self.dynamics.view, guard, class)).collect();
        piece.meet(&tight, self.budget)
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
            let map = self.dynamics.map(&firing);
            let class =
                self.partition.classes.after(&self.cell.class, firing.iter().map(|change| change.effect));
            self.budget.spend(class.len() * CLASS_WORK)?;
            for piece in pieces {
                for (source, slots) in self.split_by_target(piece, &map)? {
                    let target = Cell {
                        facts: followed.after(&self.cell.facts, &firing),
                        class: class.clone(),
                        slots,
                    };
                    transitions.push(Transition { source, map: map.clone(), target });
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
                passing.extend(self.meet(piece.copy(self.budget)?, &test.comparisons)?);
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
            if !places.any(|place| map.writes(place)) {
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
