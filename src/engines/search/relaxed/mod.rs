//! The relaxation that the heuristics share: whatever has been true once stays available.
//!
//! An *atom* is a literal, an inequality or a disjunction. An *operator* is one effect of an action,
//! with the atoms that must have held before it fires. An *edge* says that an operator brings an atom
//! nearer, and by how much at most. Every real plan is a relaxed plan: before an atom first holds, the
//! operators on its edges have fired often enough to close its gap, each after its own atoms held.
//!
//! That stays true in floats, since gaps and prices are rounded down, and gains and rates up.

mod build;
mod explore;
pub mod rounding;

use std::ops::Range;

use super::space::{FlatState, Space, Sum};
use crate::task::{ActionId, Exact, Id, IdVec, Literal, Relation, id_type};
pub use explore::{Combine, Exploration};
use rounding::{div_down, mul_down, ratio_down, ratio_up};

id_type!(AtomId);
id_type!(OperatorId);
id_type!(EdgeId);
id_type!(RateId);
id_type!(
    /// What pays for an edge: an action, the meter of an action, or nothing.
    AccountId
);

impl AccountId {
    /// The first accounts are the actions, by id.
    #[inline]
    pub fn of(action: ActionId) -> Self {
        Self::new(action.index())
    }
}

/// Floats are kept inside this size, so that no product of two overflows.
const HUGE: f64 = 1e100;

pub struct Relaxed {
    pub atoms: IdVec<AtomId, Atom>,
    pub operators: IdVec<OperatorId, Operator>,
    pub edges: IdVec<EdgeId, Edge>,
    pub rates: IdVec<RateId, Rate>,
    /// In cost units. An action's price is its least cost, or 0 if its meter pays for it.
    pub prices: IdVec<AccountId, f64>,
    pub literals: Vec<(AtomId, Literal)>,
    pub inequalities: Vec<Inequality>,
    /// The atom that holds in every state, and the one that stands for the goal.
    pub always: AtomId,
    pub goal: AtomId,
}

#[derive(Default)]
pub struct Atom {
    pub users: Vec<OperatorId>,
    pub achievers: Vec<EdgeId>,
}

pub struct Operator {
    /// None for an operator that only derives a disjunction or the goal.
    pub action: Option<ActionId>,
    /// Never empty.
    pub needs: Box<[AtomId]>,
    pub edges: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub operator: OperatorId,
    pub atom: AtomId,
    pub account: AccountId,
    /// The most that one application adds to the inequality. It is infinite for other atoms.
    pub gain: f64,
    pub gain_kind: GainKind,
}

/// How the gain of an edge depends on the state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GainKind {
    Fixed,
    Varying(RateId),
    /// A second-order effect: only constant effects of actions that are no achievers change the rate.
    Boosted(RateId),
    /// The action costs in proportion to what it gains. The edge's gain is then per unit of cost.
    Metered(RateId),
}

/// What an effect adds to an inequality, where that depends on the state.
pub struct Rate {
    pub sum: Sum,
    /// The actions that raise the rate, and by how much, if all its variables change by constants.
    pub boosters: Option<Vec<(AccountId, f64)>>,
}

impl Rate {
    /// Its value in a state, rounded up.
    #[inline]
    pub fn at_most(&self, space: &Space, state: &FlatState) -> f64 {
        let divisor = self.sum.divisor.unsigned_abs();
        match self.sum.numerator(&state.values) {
            Some(numerator) if numerator < 0 => -ratio_down(numerator.unsigned_abs(), divisor),
            Some(numerator) => ratio_up(numerator.unsigned_abs(), divisor),
            None => space.exact(&self.sum.exact, state).float_above().max(-HUGE),
        }
    }
}

pub struct Inequality {
    pub atom: AtomId,
    pub sum: Sum,
    pub relation: Relation,
    /// Every gain, times the sum's divisor, is a multiple of this. It is 0 if there is no such number.
    stride: i64,
}

impl Inequality {
    /// How much the sum must still rise, rounded down, or nothing if the inequality holds.
    #[inline]
    pub fn gap(&self, space: &Space, state: &FlatState) -> Option<f64> {
        let Some(numerator) = self.sum.numerator(&state.values) else {
            let value = space.exact(&self.sum.exact, state);
            let holds = value.is_positive() || (value.is_zero() && self.relation == Relation::AtLeast);
            return (!holds).then(|| tamed((-value).float_below()));
        };
        let missing = i64::from(self.relation == Relation::Above) - numerator;
        (missing > 0).then(|| {
            let missing = match self.stride {
                0 => -numerator,
                1 => missing,
                stride => (missing + stride - 1) / stride * stride,
            };
            ratio_down(missing.unsigned_abs(), self.sum.divisor.unsigned_abs())
        })
    }
}

impl Edge {
    /// An edge that gives its atom with one application.
    fn at_once(operator: OperatorId, atom: AtomId, account: AccountId) -> Self {
        Self { operator, atom, account, gain: f64::INFINITY, gain_kind: GainKind::Fixed }
    }

    /// A lower bound on what the account is charged, in multiples of its price, if this edge alone
    /// closes the gap. Where several share the work, their shares of these amounts add up to 1 or more.
    #[inline]
    pub fn times(&self, gap: f64) -> f64 {
        if gap <= self.gain && !matches!(self.gain_kind, GainKind::Metered(_)) {
            1.0
        } else {
            div_down(gap, self.gain)
        }
    }

    /// A lower bound on what it costs to close the gap by this edge alone, at this price.
    #[inline]
    pub fn weight(&self, price: f64, gap: f64) -> f64 {
        mul_down(price, self.times(gap))
    }
}

/// A cost or a gap, rounded down to a size that is safe to multiply.
fn tamed(amount: f64) -> f64 {
    if amount < 1.0 / HUGE { 0.0 } else { amount.min(HUGE) }
}
