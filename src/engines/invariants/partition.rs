//! A partition of the states into *cells*, by facts, residue classes and the values of linear expressions.
//!
//! A polyhedron is convex, so it cannot leave out a wall or tell the two sides of a toll apart. One
//! polyhedron for each cell can. Any partition is sound, and finer ones prove more.

use std::collections::BTreeMap;

use super::classes::{Class, Classes};
use super::cone::Vector;
use super::polyhedron::Constraint;
use super::rules::Followed;
use super::view::{View, sorted};
use crate::analysis::Interval;
use crate::task::{Comparison, Condition, Exact, FactId, Linear, Number, Relation, VariableId};

/// A variable is not cut at values longer than this.
const MAX_VALUE_BITS: usize = 128;
/// No more of a variable's effects than this suggest its values.
const MAX_CHANGES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    /// The followed facts that hold.
    pub facts: Vec<FactId>,
    pub class: Class,
    /// For each axis, how many of its cuts lie below the cell.
    pub slots: Vec<usize>,
}

/// Every reachable state satisfies exactly one of the two.
pub struct Cut {
    pub below: Constraint,
    pub above: Constraint,
}

pub struct Axis {
    pub expression: Linear,
    /// In rising order.
    pub cuts: Vec<Cut>,
}

pub struct Partition {
    pub facts: Followed,
    pub classes: Classes,
    pub axes: Vec<Axis>,
}

impl Partition {
    /// Each cell lies on one side of each comparison.
    pub fn new(view: &View, facts: Followed, classes: Classes, comparisons: &[Comparison]) -> Self {
        // A level is a value, and whether that value itself lies below the cut.
        let mut levels: BTreeMap<Linear, Vec<(Number, bool)>> = BTreeMap::new();
        for side in comparisons.iter().flat_map(|comparison| view.ranges.lattice().inequalities(comparison)) {
            let Some((_, first)) = side.expression.terms().first() else { continue };
            let mut axis = side.expression.times(&(Number::ONE / first));
            let value = -std::mem::take(&mut axis.constant);
            let level = (value, (side.relation == Relation::Above) == first.is_positive());
            levels.entry(axis).or_default().push(level);
        }
        let axis = |(expression, levels): (Linear, Vec<_>)| {
            let mut cuts: Vec<_> =
                sorted(levels).iter().map(|level| Cut::new(view, &expression, level)).collect();
            cuts.dedup_by(|later, kept| later.above == kept.above);
            Axis { expression, cuts }
        };
        Self { facts, classes, axes: levels.into_iter().map(axis).collect() }
    }

    /// The constraints that the states of a cell satisfy.
    pub fn walls(&self, cell: &Cell) -> Vec<Constraint> {
        let mut walls = Vec::new();
        for (axis, &slot) in self.axes.iter().zip(&cell.slots) {
            walls.extend(axis.cuts[..slot].last().map(|cut| cut.above.clone()));
            walls.extend(axis.cuts.get(slot).map(|cut| cut.below.clone()));
        }
        walls
    }
}

impl Cut {
    fn new(view: &View, axis: &Linear, (value, is_below): &(Number, bool)) -> Self {
        let side = |expression, strict| {
            let relation = if strict { Relation::Above } else { Relation::AtLeast };
            view.constraints(&Comparison { expression, relation }).remove(0)
        };
        let excess = axis.minus(&value.clone().into());
        Self { below: side(excess.negated(), !is_below), above: side(excess, *is_below) }
    }
}

/// Where the task's behaviour turns: its own comparisons, and where an amount changes sign. An amount
/// is 0 at the limit that a variable approaches, such as the room's temperature for a cooling cup.
pub fn turning_points(view: &View) -> Vec<Comparison> {
    let mut points: Vec<_> = view.conditions().flat_map(Condition::all_comparisons).cloned().collect();
    points.extend(
        amounts(view).map(|amount| Comparison { expression: amount.clone(), relation: Relation::Equal }),
    );
    points.retain(|point| view.sees(&point.expression) && point.expression.as_constant().is_none());
    sorted(points)
}

/// The variables that a cost or a change depends on. Where each has one value, all effects are constant.
pub fn rates(view: &View) -> Vec<VariableId> {
    sorted(
        amounts(view)
            .flat_map(Linear::variables)
            .filter(|&variable| view.place(variable).is_some())
            .collect(),
    )
}

fn amounts<'a>(view: &View<'a>) -> impl Iterator<Item = &'a Linear> {
    view.effects().flat_map(|effect| {
        let seen = effect.updates.iter().filter(|update| view.place(update.variable).is_some());
        seen.map(|update| &update.change).chain([&effect.cost])
    })
}

/// Equalities for up to `count` values that the variable's effects lead to soonest, whatever their conditions.
pub fn early_values(view: &View, variable: VariableId, count: usize) -> Vec<Comparison> {
    let mut changes = Vec::new();
    for update in
        view.effects().flat_map(|effect| &effect.updates).filter(|update| update.variable == variable)
    {
        if update.change.variables().all(|input| input == variable) {
            changes.push(update.change.clone());
        } else if let Some(grid) = view.ranges.lattice().variable(variable) {
            changes.extend([grid.step.clone().into(), (-&grid.step).into()]);
        }
    }
    let mut changes = sorted(changes);
    changes.truncate(MAX_CHANGES);
    let mut values = vec![view.task.initial.values[variable].clone()];
    let mut seen = rustc_hash::FxHashSet::from_iter(values.clone());
    let mut next = 0;
    while next < values.len() && values.len() < count {
        for change in &changes {
            let scaled = change.weight(variable).map_or(Number::ZERO, |weight| weight * &values[next]);
            let value = &values[next] + scaled + &change.constant;
            let is_possible =
                value.bits() <= MAX_VALUE_BITS && view.ranges.variable(variable).contains(&value);
            if is_possible && seen.insert(value.clone()) {
                values.push(value);
            }
        }
        next += 1;
    }
    let equality = |value: Number| Comparison {
        expression: Linear::from(variable).minus(&value.into()),
        relation: Relation::Equal,
    };
    values.into_iter().map(equality).collect()
}

/// Cuts between the lattice points around a corner that lies off the lattice. No state is there, and cells
/// on both sides leave it out, as branching does in an integer program.
pub fn around_corner(view: &View, corner: &Vector) -> Vec<Comparison> {
    let mut cuts = Vec::new();
    for (&variable, entry) in view.variables.iter().zip(&corner[1..]).filter(|_| !corner[0].is_zero()) {
        let value = Number::from(entry.clone()) / Number::from(corner[0].clone());
        if view.ranges.lattice().round(variable, Interval::point(value.clone()), false).is_empty() {
            let beyond = Comparison {
                expression: Linear::from(variable).minus(&value.into()),
                relation: Relation::AtLeast,
            };
            cuts.extend(view.ranges.lattice().inequalities(&beyond));
        }
    }
    cuts
}
