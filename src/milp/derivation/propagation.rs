//! Tightens bounds by what single inequalities and learned nogoods imply. Floats err on the weak side.

use std::collections::VecDeque;
use std::rc::Rc;

use super::learning::Nogood;
use super::lemmas::{Draft, Lemma, Lemmas};
use super::literal::{Literal, Signed};
use super::program::Program;
use super::trail::{Cause, Trail};
use crate::milp::problem::Term;

/// What rounding errors may amount to: in any sum, and as a share of what is added up in it.
const ABSOLUTE_ERROR: f64 = 1e-7;
const RELATIVE_ERROR: f64 = 1e-9;
/// Rows can push a bound on without end, so one propagation tightens it only this often.
const MOST_TIGHTENINGS: u8 = 12;
/// A continuous column's bound must move by this share of its range.
const LEAST_SHARE: f64 = 0.02;
/// A larger bound is of no use, and would not be whole in a float for long.
const LARGEST_BOUND: f64 = 1e12;

/// `terms ≤ upper`, with positive factors. It is the sum of these multiples of lines.
pub struct Inequality {
    pub terms: Vec<(Signed, f64)>,
    pub upper: f64,
    pub multipliers: Rc<[Term]>,
}

/// A learned nogood, of which the first two literals are watched.
struct Watched {
    nogood: Rc<Nogood>,
    literals: Vec<Literal>,
}

pub struct Engine<'a> {
    pub program: Program<'a>,
    pub lemmas: Lemmas,
    pub trail: Trail,
    /// By column: how much it had to do with recent conflicts, and the value that it was last fixed to.
    pub activity: Vec<f64>,
    pub phases: Vec<f64>,
    pub work: u64,
    inequalities: Vec<(Rc<Inequality>, bool)>,
    nogoods: Vec<Watched>,
    /// These three are by signed column: what to visit when its bound tightens, and how often it just has.
    uses: Vec<Vec<u32>>,
    watches: Vec<Vec<(u32, i64)>>,
    tightenings: Vec<u8>,
    /// The bounds that this propagation has tightened, and how many of those it has followed up.
    changed: (Vec<Signed>, usize),
    queue: VecDeque<u32>,
}

impl Inequality {
    pub fn new(terms: impl Iterator<Item = Term>, upper: f64, multipliers: Rc<[Term]>) -> Self {
        let terms = terms.map(|(column, factor)| (Signed::new(column, factor < 0.0), factor.abs()));
        Self { terms: terms.collect(), upper, multipliers }
    }

    /// What the terms are sure not to rise by above their least values, and the terms that have none.
    #[inline]
    pub fn room(&self, most: impl Fn(Signed) -> f64) -> (f64, usize) {
        let (mut room, mut size, mut unbounded) = (self.upper, self.upper.abs(), 0);
        for &(signed, factor) in &self.terms {
            let term = factor * most(signed.opposite());
            if term.is_finite() {
                (room, size) = (room + term, size + term.abs());
            } else {
                unbounded += 1;
            }
        }
        (room + ABSOLUTE_ERROR + RELATIVE_ERROR * size, unbounded)
    }

    pub fn is_violated(&self, trail: &Trail) -> bool {
        matches!(self.room(|signed| trail.most(signed)), (room, 0) if room < 0.0)
    }
}

impl<'a> Engine<'a> {
    pub fn new(program: Program<'a>) -> Self {
        let count = program.stated.len();
        Self {
            trail: Trail::new(program.stated.iter().map(|bound| bound.0).collect()),
            program,
            lemmas: Lemmas::default(),
            activity: vec![0.0; count / 2],
            phases: vec![0.0; count / 2],
            work: 0,
            inequalities: Vec::new(),
            nogoods: Vec::new(),
            uses: vec![Vec::new(); count],
            watches: vec![Vec::new(); count],
            tightenings: vec![0; count],
            changed: (Vec::new(), 0),
            queue: VecDeque::new(),
        }
    }

    /// The line as one inequality, or as two if it is an equation.
    pub fn sides(&self, line: usize) -> Vec<Inequality> {
        let own = &self.program.lines[line];
        let side = |&sign: &f64| {
            let terms = own.row.terms.iter().map(|&(column, factor)| (column, sign * factor));
            Inequality::new(terms, sign * own.row.upper, Rc::new([(line, sign)]))
        };
        [1.0, -1.0][..1 + usize::from(own.is_equation())].iter().map(side).collect()
    }

    /// Propagates the inequality from now on.
    pub fn watch_inequality(&mut self, inequality: Inequality) {
        let index = self.inequalities.len() as u32;
        inequality.terms.iter().for_each(|term| self.uses[term.0.opposite().index()].push(index));
        self.inequalities.push((Rc::new(inequality), true));
        self.queue.push_back(index);
    }

    /// The first two literals are the last to have come true.
    pub fn watch_nogood(&mut self, nogood: &Rc<Nogood>) {
        if let [first, second, ..] = nogood.literals[..] {
            for literal in [first, second] {
                self.watches[literal.signed.index()].push((self.nogoods.len() as u32, literal.most));
            }
            self.nogoods.push(Watched { nogood: nogood.clone(), literals: nogood.literals.clone() });
        }
    }

    pub fn decide(&mut self, literal: Literal) {
        self.trail.open_level();
        self.tighten(literal.signed, literal.most as f64, Cause::Decision);
    }

    pub fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.forget_changes();
        }
        self.trail.backtrack(level, |entry| {
            self.phases[entry.signed.column()] =
                if entry.signed.is_negative() { -entry.most } else { entry.most };
        });
    }

    fn forget_changes(&mut self) {
        self.changed.0.drain(..).for_each(|signed| self.tightenings[signed.index()] = 0);
        self.changed.1 = 0;
        self.queue.drain(..).for_each(|index| self.inequalities[index as usize].1 = false);
    }

    fn tighten(&mut self, signed: Signed, most: f64, cause: Cause) {
        self.trail.tighten(signed, most, cause);
        self.tightenings[signed.index()] = self.tightenings[signed.index()].saturating_add(1);
        self.changed.0.push(signed);
    }

    /// Makes the literal false, where all others of the nogood hold.
    pub fn refute(&mut self, literal: Literal, nogood: &Rc<Nogood>) {
        let Literal { signed, most } = literal.negated();
        if self.trail.level() == 0 {
            let others = nogood.literals.iter().filter(|other| **other != literal);
            let dead_end = others.fold(nogood.lemma, |lemma, &other| self.discharge(lemma, other));
            let bound = self.lemmas.assume(literal.negated());
            let fact = self.lemmas.cases(literal, dead_end, bound);
            self.lemmas.note_fact(signed, fact, most as f64);
        }
        self.tighten(signed, most as f64, Cause::Nogood(nogood.clone()));
    }

    /// Follows up every change. An error is a nogood whose literals all hold.
    pub fn propagate(&mut self) -> Result<(), Rc<Nogood>> {
        loop {
            if let Some(&signed) = self.changed.0.get(self.changed.1) {
                self.changed.1 += 1;
                for &index in &self.uses[signed.index()] {
                    if !std::mem::replace(&mut self.inequalities[index as usize].1, true) {
                        self.queue.push_back(index);
                    }
                }
                self.visit_nogoods(signed)?;
            } else if let Some(index) = self.queue.pop_front() {
                self.inequalities[index as usize].1 = false;
                self.apply(&self.inequalities[index as usize].0.clone())?;
            } else {
                self.forget_changes();
                return Ok(());
            }
        }
    }

    fn visit_nogoods(&mut self, signed: Signed) -> Result<(), Rc<Nogood>> {
        let mut at = 0;
        while let Some(&(index, most)) = self.watches[signed.index()].get(at) {
            at += 1;
            self.work += 2;
            let (trail, Watched { nogood, literals }) = (&self.trail, &mut self.nogoods[index as usize]);
            if !trail.holds(Literal { signed, most }) {
                continue;
            }
            if literals[0] == (Literal { signed, most }) {
                literals.swap(0, 1);
            }
            let other = literals[0];
            if trail.holds(other.negated()) {
                continue;
            }
            self.work += literals.len() as u64;
            if let Some(open) = (2..literals.len()).find(|&open| !trail.holds(literals[open])) {
                literals.swap(1, open);
                at -= 1;
                self.watches[signed.index()].swap_remove(at);
                self.watches[literals[1].signed.index()].push((index, literals[1].most));
            } else if trail.holds(other) {
                return Err(nogood.clone());
            } else {
                let nogood = nogood.clone();
                self.refute(other, &nogood);
            }
        }
        Ok(())
    }

    /// Tightens the bounds that this one inequality can.
    pub fn apply(&mut self, inequality: &Rc<Inequality>) -> Result<(), Rc<Nogood>> {
        self.work += 10 + 3 * inequality.terms.len() as u64;
        let (room, unbounded) = inequality.room(|signed| self.trail.most(signed));
        if unbounded == 0 && room < 0.0 {
            return Err(self.explain_violation(inequality));
        }
        for &(signed, factor) in inequality.terms.iter().take_while(|_| unbounded <= 1) {
            let (least, old) = (-self.trail.most(signed.opposite()), self.trail.most(signed));
            if (unbounded == 1 && least.is_finite()) || (unbounded == 0 && factor * (old - least) <= room) {
                continue;
            }
            let exact = room / factor + if least.is_finite() { least } else { 0.0 };
            let (most, least_gain) = match self.program.is_integer[signed.column()] {
                true => (exact.floor(), 0.5),
                false if (old - least).is_finite() => (exact, LEAST_SHARE * (old - least).max(1.0)),
                false => (exact, LEAST_SHARE * exact.abs().max(1.0)),
            };
            let is_worth_it = most + least_gain < old && most.abs() <= LARGEST_BOUND;
            if !is_worth_it || self.tightenings[signed.index()] >= MOST_TIGHTENINGS {
                continue;
            }
            if self.trail.level() == 0 {
                let spare = if self.program.is_integer[signed.column()] { most + 1.0 - exact } else { 0.0 };
                let draft = Draft::new(inequality, Vec::new(), Some(signed), spare * factor);
                let fact = self.lemmas.push(Lemma::Sum(Box::new(draft)));
                self.lemmas.note_fact(signed, fact, most);
            }
            self.tighten(signed, most, Cause::Inequality(inequality.clone()));
        }
        Ok(())
    }
}
