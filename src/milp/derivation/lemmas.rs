//! Notes on how deductions could be proved. Only those that are needed in the end become exact steps.

use std::rc::Rc;

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::check::{implies, is_contradiction};
use super::literal::{Literal, Signed};
use super::program::Program;
use super::weights::Weighted;
use super::{Case, Failure, Reason, Source};
use crate::limits::Limits;
use crate::milp::problem::Term;
use crate::milp::{Column, Expression};
use crate::task::{Exact, Id, Number};

/// A place among the lemmas. A lemma rests on earlier ones only.
pub type LemmaId = u32;

pub enum Lemma {
    Assumption(Literal),
    /// Two bounds on one column that exclude each other.
    Clash(LemmaId, LemmaId),
    /// What follows if the literal holds, and if it does not.
    Cases(Literal, [LemmaId; 2]),
    Sum(Box<Draft>),
}

/// Multiples of lines, in which bounds cancel the columns.
pub struct Draft {
    pub multipliers: Rc<[Term]>,
    /// Whether other drafts have the same multipliers, so that their sum is worth a step of its own.
    pub is_shared: bool,
    /// The bounds to use. Other columns get those that the root had when the draft was made.
    pub premises: Vec<(Signed, LemmaId)>,
    /// The column that is left to be bounded. With none, the sum is a dead end.
    pub target: Option<Signed>,
    /// How much weaker the sum may get.
    pub spare: f64,
}

#[derive(Default)]
pub struct Lemmas {
    all: Vec<Lemma>,
    assumptions: FxHashMap<Literal, LemmaId>,
    /// By signed column: each bound that the root has had, from the weakest on.
    facts: FxHashMap<Signed, Vec<(LemmaId, f64)>>,
    steps: FxHashMap<LemmaId, usize>,
    /// The sums that drafts share, by the address of their multipliers, which live as long as the lemmas.
    shared: FxHashMap<*const Term, usize>,
}

/// A draft's exact sum, and the bounds that have yet to cancel its columns, with their weights.
struct Outline {
    weighted: Weighted,
    bounds: Vec<(LemmaId, Number)>,
}

impl Lemmas {
    pub fn push(&mut self, lemma: Lemma) -> LemmaId {
        self.all.push(lemma);
        self.all.len() as LemmaId - 1
    }

    pub fn assume(&mut self, literal: Literal) -> LemmaId {
        if let Some(&known) = self.assumptions.get(&literal) {
            return known;
        }
        let lemma = self.push(Lemma::Assumption(literal));
        self.assumptions.insert(literal, lemma);
        lemma
    }

    pub fn cases(&mut self, literal: Literal, holds: LemmaId, fails: LemmaId) -> LemmaId {
        self.assume(literal);
        self.assume(literal.negated());
        self.push(Lemma::Cases(literal, [holds, fails]))
    }

    /// A dead end that rests on `bound` where `dead_end` assumed the weaker literal.
    pub fn substitute(&mut self, dead_end: LemmaId, literal: Literal, bound: LemmaId) -> LemmaId {
        let opposite = self.assume(literal.negated());
        let clash = self.push(Lemma::Clash(bound, opposite));
        self.cases(literal, dead_end, clash)
    }

    pub fn note_fact(&mut self, signed: Signed, lemma: LemmaId, most: f64) {
        self.facts.entry(signed).or_default().push((lemma, most));
    }

    /// The root's bound, unless that is the model's own.
    pub fn fact(&self, signed: Signed) -> Option<LemmaId> {
        Some(self.facts.get(&signed)?.last()?.0)
    }

    /// Makes a step of the lemma, and of all that it rests on.
    pub fn prove(&mut self, last: LemmaId, program: &mut Program, limits: &Limits) -> Result<usize, Failure> {
        let mut stack: Vec<(LemmaId, Option<Outline>)> = vec![(last, None)];
        while let Some((lemma, outline)) = stack.pop() {
            if self.steps.contains_key(&lemma) {
                continue;
            }
            limits.check()?;
            let outline = match (outline, &self.all[lemma as usize]) {
                (None, Lemma::Sum(_)) => Some(self.outline(lemma, program).ok_or(Failure::Imprecise)?),
                (outline, _) => outline,
            };
            let mut missing = self.grounds(lemma, outline.as_ref());
            missing.retain(|ground| !self.steps.contains_key(ground));
            if missing.is_empty() {
                let step = self.step(lemma, outline, program).ok_or(Failure::Imprecise)?;
                self.steps.insert(lemma, step);
            } else {
                stack.push((lemma, outline));
                stack.extend(missing.into_iter().rev().map(|ground| (ground, None)));
            }
        }
        Ok(self.steps[&last])
    }

    fn grounds(&self, lemma: LemmaId, outline: Option<&Outline>) -> Vec<LemmaId> {
        match self.all[lemma as usize] {
            Lemma::Assumption(_) => Vec::new(),
            Lemma::Clash(one, other) => vec![one, other],
            Lemma::Cases(literal, [holds, fails]) => {
                vec![self.assumptions[&literal], holds, self.assumptions[&literal.negated()], fails]
            }
            Lemma::Sum(_) => outline.iter().flat_map(|own| &own.bounds).map(|bound| bound.0).collect(),
        }
    }

    fn outline(&mut self, lemma: LemmaId, program: &mut Program) -> Option<Outline> {
        let Lemma::Sum(draft) = &self.all[lemma as usize] else { return None };
        let mut weighted = if draft.is_shared {
            let step = *self.shared.entry(draft.multipliers.as_ptr()).or_insert_with(|| {
                let Weighted { multiples, sum, .. } = program.weigh(&draft.multipliers);
                program.log.push(sum, Reason::Sum(multiples))
            });
            let sum = program.log.steps[step].excess.clone();
            Weighted { multiples: vec![(Source::Step(step), Number::ONE)], sum, objective: Number::ZERO }
        } else {
            program.weigh(&draft.multipliers)
        };
        let premises: FxHashMap<Signed, LemmaId> = draft.premises.iter().copied().collect();
        let (mut bounds, mut spare) = (Vec::new(), draft.spare);
        for (column, factor) in weighted.sum.terms() {
            if draft.target.is_some_and(|target| target.column() == column.index()) {
                continue;
            }
            let (signed, weight) = (Signed::new(column.index(), factor.is_positive()), factor.clone().abs());
            let (stated, source) = program.stated[signed.index()];
            let facts = self.facts.get(&signed).map_or(&[][..], Vec::as_slice);
            let facts = &facts[..facts.partition_point(|fact| fact.0 < lemma)];
            let bound = premises.get(&signed).copied().or_else(|| {
                // The weaker the bound, the shorter its own proof.
                let (best, size) = (facts.last()?.1, weight.float() * program.grid(column.index()).0);
                let mut choices =
                    [(None, stated)].into_iter().chain(facts.iter().map(|it| (Some(it.0), it.1)));
                let (choice, most) = choices.find(|choice| size * (choice.1 - best) <= spare.max(0.0))?;
                spare -= size * (most - best);
                choice
            });
            match bound {
                Some(bound) => bounds.push((bound, weight)),
                None => weighted.multiples.push((source?, weight)),
            }
        }
        Some(Outline { weighted, bounds })
    }

    /// All that the lemma rests on has its steps already.
    fn step(&self, lemma: LemmaId, outline: Option<Outline>, program: &mut Program) -> Option<usize> {
        let (log, source) = (&mut program.log, |lemma: LemmaId| Source::Step(self.steps[&lemma]));
        match &self.all[lemma as usize] {
            Lemma::Assumption(literal) => Some(log.assume(literal.excess())),
            Lemma::Clash(one, other) => {
                let step = log.sum(vec![(source(*one), Number::ONE), (source(*other), Number::ONE)]);
                is_contradiction(&log.steps[step].excess).then_some(step)
            }
            Lemma::Cases(literal, [holds, fails]) => {
                log.cases([(*literal, holds), (literal.negated(), fails)].map(|(literal, lemma)| Case {
                    assumption: self.steps[&self.assumptions[&literal]],
                    conclusion: self.steps[lemma],
                }))
            }
            Lemma::Sum(draft) => {
                let Outline { weighted: Weighted { mut multiples, sum, objective }, bounds } = outline?;
                multiples.extend(bounds.into_iter().map(|(bound, weight)| (source(bound), weight)));
                let divisor = match draft.target {
                    Some(target) => sum.weight(Column::new(target.column()))?.clone().abs(),
                    None => objective,
                };
                if !divisor.is_zero() && !divisor.is_one() {
                    multiples.iter_mut().for_each(|multiple| multiple.1 /= &divisor);
                }
                let sum: Expression = log.add_up(&multiples);
                if draft.target.is_none() && implies(&sum, &program.claim) {
                    return Some(log.push(sum, Reason::Sum(multiples)));
                }
                let step = log.rounded(sum, multiples);
                (draft.target.is_some() || implies(&log.steps[step].excess, &program.claim)).then_some(step)
            }
        }
    }
}
