//! Conflict analysis. Each resolution is a split into two cases, both of which are known to be dead ends.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::lemmas::{Draft, Lemma, LemmaId};
use super::literal::{Literal, Signed};
use super::propagation::{Engine, Inequality};
use super::trail::Cause;
use crate::sorting::Arrange;

/// The share of a sum's spare room that may go to weaker premises. The rest covers rounding errors.
const USABLE: f64 = 0.999;
/// How much of its activity a column keeps from one conflict to the next.
const DECAY: f64 = 0.95;

/// A lemma, and the literals that it assumes. Most are dead ends, so that the literals cannot all hold.
pub struct Nogood {
    pub lemma: LemmaId,
    pub literals: Vec<Literal>,
}

/// A dead end while it is being resolved. Its literals are by the entry that makes each true.
struct Resolvent {
    lemma: LemmaId,
    literals: BTreeMap<usize, Literal>,
}

impl Draft {
    pub fn new(
        sum: &Inequality,
        premises: Vec<(Signed, LemmaId)>,
        target: Option<Signed>,
        spare: f64,
    ) -> Self {
        let is_shared = target.is_some() && sum.multipliers.len() > 1;
        Self { multipliers: sum.multipliers.clone(), is_shared, premises, target, spare: USABLE * spare }
    }
}

impl Engine<'_> {
    /// The nogood of an inequality that the current bounds violate.
    pub fn explain_violation(&mut self, inequality: &Inequality) -> Rc<Nogood> {
        self.explain(inequality, self.trail.entries.len(), None, None)
    }

    /// Uses the bounds from before the entry `end`, as few and as early as will do. With a `target` the lemma
    /// bounds that column. Otherwise it is a dead end, with `extra` as one more literal.
    fn explain(
        &mut self,
        inequality: &Inequality,
        end: usize,
        extra: Option<Literal>,
        target: Option<Signed>,
    ) -> Rc<Nogood> {
        self.work += 50 + 6 * inequality.terms.len() as u64;
        let trail = &self.trail;
        let own = |signed: Signed| extra.filter(|literal| literal.signed == signed);
        let most = |signed| {
            own(signed).map_or(trail.most_at(signed, trail.before(signed, end)), |it| it.most as f64)
        };
        let mut spare = if target.is_some() { 0.0 } else { (-inequality.room(most).0).max(0.0) };
        let mut tightened = Vec::new();
        for &(signed, factor) in inequality.terms.iter().filter(|term| Some(term.0) != target) {
            let entry = trail.before(signed.opposite(), end).filter(|_| own(signed.opposite()).is_none());
            let gain = |at: usize| factor * (trail.root[signed.opposite().index()] - trail.entries[at].most);
            tightened.extend(entry.map(|at| (gain(at), at, factor)));
        }
        tightened.arrange_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut needed = Vec::new();
        for (_, at, factor) in tightened {
            let mut entry = Some(at);
            while let Some(later) = entry.map(|at| &trail.entries[at]) {
                let loss = factor * (trail.most_at(later.signed, later.previous) - later.most);
                if loss > USABLE * spare {
                    break;
                }
                (entry, spare) = (later.previous, spare - loss);
            }
            needed.extend(entry);
        }
        let (mut premises, mut literals) = (Vec::new(), Vec::from_iter(extra));
        premises.extend(extra.map(|literal| (literal.signed, self.lemmas.assume(literal))));
        for at in needed {
            let (signed, literal) = (self.trail.entries[at].signed, self.trail.entries[at].literal());
            if self.program.is_integer[signed.column()] {
                premises.push((signed, self.lemmas.assume(literal)));
                literals.push(literal);
            } else {
                let bound = self.explain_continuous(at);
                premises.push((signed, bound.lemma));
                literals.extend(&bound.literals);
            }
        }
        literals.arrange_by_key(|literal| (literal.signed.index(), literal.most));
        literals.dedup();
        let mut draft = Draft::new(inequality, premises, target, spare);
        draft.is_shared |= extra.is_some() && inequality.multipliers.len() > 1;
        Rc::new(Nogood { lemma: self.lemmas.push(Lemma::Sum(Box::new(draft))), literals })
    }

    /// There are no cases on a continuous column, so its bound is derived from literals of integer ones.
    fn explain_continuous(&mut self, last: usize) -> Rc<Nogood> {
        let mut stack = vec![last];
        loop {
            let at = stack[stack.len() - 1];
            let entry = &self.trail.entries[at];
            if let Some(known) = &entry.explanation {
                if at == last {
                    return known.clone();
                }
                stack.pop();
                continue;
            }
            let (Cause::Inequality(inequality), signed) = (entry.cause.clone(), entry.signed) else {
                unreachable!("only an inequality bounds a continuous column")
            };
            let others = inequality.terms.iter().map(|term| term.0.opposite());
            let continuous =
                others.filter(|&it| it != signed.opposite() && !self.program.is_integer[it.column()]);
            let entries = continuous.filter_map(|other| self.trail.before(other, at));
            let height = stack.len();
            stack.extend(entries.filter(|&earlier| self.trail.entries[earlier].explanation.is_none()));
            if stack.len() == height {
                self.trail.entries[at].explanation = Some(self.explain(&inequality, at, None, Some(signed)));
            }
        }
    }

    /// The dead end of denying an entry's literal, unless the entry is a decision.
    fn reason(&mut self, at: usize) -> Option<Rc<Nogood>> {
        let entry = &self.trail.entries[at];
        match (entry.cause.clone(), &entry.explanation) {
            (Cause::Decision, _) => None,
            (Cause::Nogood(nogood), _) => Some(nogood),
            (_, Some(known)) => Some(known.clone()),
            (Cause::Inequality(inequality), None) => {
                let nogood = self.explain(&inequality, at, Some(entry.literal().negated()), None);
                self.trail.entries[at].explanation = Some(nogood.clone());
                Some(nogood)
            }
        }
    }

    /// The same dead end, without assuming a literal that holds at the root.
    pub fn discharge(&mut self, dead_end: LemmaId, literal: Literal) -> LemmaId {
        let fact = self.lemmas.fact(literal.signed).expect("a literal is tighter than the model's bound");
        self.lemmas.substitute(dead_end, literal, fact)
    }

    fn include(&mut self, resolvent: &mut Resolvent, literal: Literal) {
        let Some(at) = self.trail.support(literal) else {
            resolvent.lemma = self.discharge(resolvent.lemma, literal);
            return;
        };
        let kept = resolvent.literals.entry(at).or_insert(literal);
        if *kept != literal {
            let (strong, weak) = if kept.most < literal.most { (*kept, literal) } else { (literal, *kept) };
            let bound = self.lemmas.assume(strong);
            (*kept, resolvent.lemma) = (strong, self.lemmas.substitute(resolvent.lemma, weak, bound));
        }
    }

    /// Replaces the literal at an entry by the other literals of the entry's reason.
    fn resolve(&mut self, resolvent: &mut Resolvent, at: usize, reason: &Nogood) {
        let own = self.trail.entries[at].literal();
        if let Some(weaker) = resolvent.literals.remove(&at).filter(|literal| *literal != own) {
            let bound = self.lemmas.assume(own);
            resolvent.lemma = self.lemmas.substitute(resolvent.lemma, weaker, bound);
        }
        resolvent.lemma = self.lemmas.cases(own, resolvent.lemma, reason.lemma);
        self.work += 20 * reason.literals.len() as u64;
        for &literal in reason.literals.iter().filter(|literal| **literal != own.negated()) {
            self.include(resolvent, literal);
        }
    }

    /// Resolves up to the first unique implication point, jumps back, and refutes that literal there.
    /// Levels up to `floor` have no decision. Returns the dead end that assumes nothing, once there is one.
    pub fn learn(&mut self, conflict: &Nogood, floor: usize) -> Option<LemmaId> {
        let mut resolvent = Resolvent { lemma: conflict.lemma, literals: BTreeMap::new() };
        conflict.literals.iter().for_each(|&literal| self.include(&mut resolvent, literal));
        self.activity.iter_mut().for_each(|activity| *activity *= DECAY);
        self.work += self.activity.len() as u64;
        loop {
            let mut latest = resolvent.literals.keys().rev().copied();
            let Some(at) = latest.next() else { return Some(resolvent.lemma) };
            let level = self.trail.entries[at].level;
            if level > floor && latest.next().is_none_or(|next| self.trail.entries[next].level < level) {
                break;
            }
            self.activity[self.trail.entries[at].signed.column()] += 1.0;
            let reason = self.reason(at).expect("a decision is the first entry of its level");
            self.resolve(&mut resolvent, at, &reason);
        }
        self.minimise(&mut resolvent);
        let level = resolvent.literals.keys().rev().nth(1).map_or(floor, |&at| self.trail.entries[at].level);
        let literals: Vec<Literal> = resolvent.literals.into_values().rev().collect();
        literals.iter().for_each(|literal| self.activity[literal.signed.column()] += 1.0);
        let nogood = Rc::new(Nogood { lemma: resolvent.lemma, literals });
        self.backtrack(level.max(floor));
        self.watch_nogood(&nogood);
        self.refute(nogood.literals[0], &nogood);
        None
    }

    /// Resolves away the literals that follow from the others in one step.
    fn minimise(&mut self, resolvent: &mut Resolvent) {
        for at in resolvent.literals.keys().rev().skip(1).copied().collect::<Vec<_>>() {
            let Some(reason) = self.reason(at) else { continue };
            let denied = self.trail.entries[at].literal().negated();
            let is_there = |literal: &Literal| {
                *literal == denied
                    || self.trail.support(*literal).is_none_or(|it| resolvent.literals.contains_key(&it))
            };
            if reason.literals.iter().all(is_there) {
                self.resolve(resolvent, at, &reason);
            }
        }
    }
}
