//! Convex polyhedra of points `(1, variables, cost so far)`, as cones over them.
//!
//! The leading 1 makes constraints and affine maps linear. A ray that starts with a positive number is a
//! point, and one that starts with 0 is a direction in which the polyhedron has no end.

use dashu_int::IBig;

use super::budget::{Budget, TooLarge};
use super::cone::{Cone, Generators, Vector, dot, onto_boundary, opposite, unit_vector};
use crate::task::Number;

/// `normal · x ≥ 0`, or `> 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    pub normal: Vector,
    pub strict: bool,
}

/// A closed polyhedron, both as its generators and as its constraints.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    points: Cone,
    /// The normals of its constraints. An equality is two of them.
    pub faces: Vec<Vector>,
}

impl Polyhedron {
    /// The least one that holds all the generators: their convex hull.
    pub fn around(generators: &Generators, length: usize, budget: &Budget) -> Result<Self, TooLarge> {
        let dual = Cone::within(&generators.as_rays(), length, budget)?;
        Self::within(reduced(dual.generators().clone())?.as_rays(), length, budget)
    }

    pub fn within(mut faces: Vec<Vector>, length: usize, budget: &Budget) -> Result<Self, TooLarge> {
        let leading = unit_vector(length, 0);
        faces.retain(|face| *face != leading);
        let mut points = Cone::within(&faces, length, budget)?;
        points.cut(&leading, budget)?;
        Ok(Self { points, faces })
    }

    pub fn generators(&self) -> &Generators {
        self.points.generators()
    }

    pub fn contains(&self, generators: &Generators, budget: &Budget) -> Result<bool, TooLarge> {
        budget.spend(generators.len() * self.faces.iter().map(Vec::len).sum::<usize>())?;
        Ok(self.faces.iter().all(|face| generators.satisfy(face)))
    }

    /// How many of its faces are halves of equalities.
    pub fn flat_faces(&self) -> usize {
        self.faces.iter().filter(|face| self.generators().satisfy(&opposite(face))).count()
    }
}

/// The same constraints, with each equality's last variable substituted out of all the others. Where
/// `x = 3`, that turns `3·y ≥ 2·x` into `y ≥ 2`.
fn reduced(mut constraints: Generators) -> Result<Generators, TooLarge> {
    for at in 0..constraints.lines.len() {
        let line = &constraints.lines[at];
        let Some(last) = line.iter().rposition(|entry| !entry.is_zero()) else { continue };
        let equality = if line[last] > IBig::ZERO { line.clone() } else { opposite(line) };
        for (place, other) in constraints.lines.iter_mut().chain(&mut constraints.rays).enumerate() {
            if place != at && !other[last].is_zero() {
                *other = onto_boundary((other, &other[last]), (&equality, &equality[last]))?;
            }
        }
    }
    Ok(constraints)
}

/// The tightest constraint in a direction whose first entry is 0, if the polyhedron has an end that way.
pub fn supporting_face(generators: &Generators, direction: &Vector) -> Option<Vector> {
    let least = minimum(generators, direction)?;
    let mut face: Vector = direction.iter().map(|entry| entry * least.denominator()).collect();
    face[0] = -least.numerator();
    Some(face)
}

/// The least value of `direction · x` on a polyhedron that is not empty. `None` if it falls without end.
pub fn minimum(generators: &Generators, direction: &Vector) -> Option<Number> {
    let (points, ways): (Vec<_>, Vec<_>) = generators.rays.iter().partition(|ray| !ray[0].is_zero());
    let falls = generators.lines.iter().any(|line| !dot(line, direction).is_zero())
        || ways.iter().any(|way| dot(way, direction) < IBig::ZERO);
    let values =
        points.iter().map(|point| Number::from(dot(point, direction)) / Number::from(point[0].clone()));
    if falls { None } else { values.min() }
}

/// The part of a polyhedron that satisfies some guards. It is never empty.
#[derive(Clone)]
pub struct Piece {
    /// Its closure, in which strict guards count as weak ones.
    closure: Cone,
    pub guards: Vec<Constraint>,
}

impl Piece {
    /// The polyhedron must not be empty.
    pub fn whole(polyhedron: &Polyhedron) -> Self {
        Self { closure: polyhedron.points.clone(), guards: Vec::new() }
    }

    pub fn generators(&self) -> &Generators {
        self.closure.generators()
    }

    /// Gives nothing if no point is left. By convexity, some point meets all strict guards at once if each
    /// is met somewhere in the closure.
    pub fn meet(mut self, guards: &[Constraint], budget: &Budget) -> Result<Option<Self>, TooLarge> {
        for guard in guards {
            self.closure.cut(&guard.normal, budget)?;
            if self.generators().rays.iter().all(|ray| ray[0].is_zero()) {
                return Ok(None);
            }
        }
        self.guards.extend_from_slice(guards);
        let is_unmet =
            |guard: &Constraint| guard.strict && self.generators().satisfy(&opposite(&guard.normal));
        Ok(if self.guards.iter().any(is_unmet) { None } else { Some(self) })
    }

    /// A copy, for which the budget pays.
    pub fn copy(&self, budget: &Budget) -> Result<Self, TooLarge> {
        let length = self.generators().rays[0].len();
        budget.spend((self.generators().len() + self.guards.len()) * length)?;
        Ok(self.clone())
    }
}
