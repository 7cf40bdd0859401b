//! Residue classes as a part of a cell, for proofs that need a remainder and an inequality together.
//!
//! Where `x + y` is even, `x + y ≤ 9` means `x + y ≤ 8`, and so a step of 2 cannot jump a wall at 10. As in
//! [`super::residues`], the class after an action follows from the class before it.

use dashu_base::RemEuclid;
use dashu_int::IBig;

use super::polyhedron::Constraint;
use super::view::{View, whole};
use crate::analysis::Grid;
use crate::task::{Effect, Exact, Linear, Number, VariableId};

/// For each variable, its count of steps from the initial value, modulo `m`.
pub type Class = Vec<IBig>;

/// The default has no variable, and so one class.
#[derive(Clone, Default)]
pub struct Classes {
    /// Those in view that lie on a lattice. Their changes read no others.
    variables: Vec<(VariableId, Grid)>,
    modulus: u32,
}

impl Classes {
    pub fn new(view: &View, modulus: u32) -> Self {
        let on_lattice = |&variable| Some((variable, view.ranges.lattice().variable(variable)?.clone()));
        Self { variables: view.variables.iter().filter_map(on_lattice).collect(), modulus }
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    pub fn initial(&self) -> Class {
        vec![IBig::ZERO; self.variables.len()]
    }

    /// The values that a variable takes in a class.
    fn grid(&self, variable: VariableId, class: &Class) -> Option<Grid> {
        let at = self.variables.iter().position(|entry| entry.0 == variable)?;
        let Grid { step, offset } = &self.variables[at].1;
        Some(Grid {
            offset: offset + step * Number::from(class[at].clone()),
            step: step * Number::from(self.modulus),
        })
    }

    /// The values that an expression takes in a class.
    fn values(&self, expression: &Linear, class: &Class) -> Option<Grid> {
        let mut sum = Grid { step: Number::ZERO, offset: expression.constant.clone() };
        for (variable, weight) in expression.terms() {
            let grid = self.grid(*variable, class)?;
            sum.step = sum.step.common_step(&(weight * grid.step));
            sum.offset += weight * grid.offset;
        }
        Some(sum)
    }

    pub fn after<'a>(&self, class: &Class, firing: impl Iterator<Item = &'a Effect>) -> Class {
        let mut next = class.clone();
        for update in firing.flat_map(|effect| &effect.updates) {
            let moves = |entry: &(VariableId, Grid)| entry.0 == update.variable && entry.1.step.is_positive();
            let Some(at) = self.variables.iter().position(moves) else { continue };
            let change = self
                .values(&update.change, class)
                .expect("a variable on a lattice changes by such variables");
            let count = &next[at] + whole(change.offset / &self.variables[at].1.step);
            next[at] = count.rem_euclid(IBig::from(self.modulus)).into();
        }
        next
    }

    /// A constraint on the variables, moved in to the first value that it takes in the class.
    pub fn tighten(&self, view: &View, constraint: &Constraint, class: &Class) -> Constraint {
        let mut expression = view.expression(&constraint.normal);
        match self.values(&expression, class) {
            Some(Grid { step, offset }) if step.is_positive() && !constraint.strict => {
                expression.constant -= &offset - offset.floor_to(&step);
                Constraint { normal: view.normal(&expression), strict: false }
            }
            _ => constraint.clone(),
        }
    }

    /// For people: `(x) divided by 3 leaves 1`, for each variable.
    pub fn statements(&self, view: &View, class: &Class) -> Vec<String> {
        let statement = |&(variable, _): &(VariableId, Grid)| {
            let Grid { step, offset } = self.grid(variable, class).filter(|grid| grid.step.is_positive())?;
            let (name, remainder) = (&view.task.variables[variable].name, &offset - offset.floor_to(&step));
            Some(format!("{name} divided by {} leaves {}", step.text(), remainder.text()))
        };
        self.variables.iter().filter_map(statement).collect()
    }
}
