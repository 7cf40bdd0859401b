//! The steps that end a derivation with no search, or after it.

use super::check::implies;
use super::program::Program;
use super::{Case, Source};
use crate::task::{Exact, Number};

/// The step for a claim that needs no row: a constant objective meets it, or a column has no value.
pub fn at_a_glance(program: &mut Program) -> Option<usize> {
    if program.claim.as_constant().is_some_and(|excess| !excess.is_positive()) {
        return Some(program.log.sum(Vec::new()));
    }
    let crossed = program.stated.chunks(2).find(|bounds| bounds[0].0 < -bounds[1].0)?;
    let multiples = vec![(crossed[0].1?, Number::ONE), (crossed[1].1?, Number::ONE)];
    Some(program.log.sum(multiples))
}

/// Either the objective is below the claim, which is refuted, or it is not.
pub fn without_cutoff(program: &mut Program, last: usize) -> Option<usize> {
    let log = &mut program.log;
    let Some(cutoff) = program.cutoff.filter(|&cutoff| log.needed_for(last)[cutoff]) else {
        return Some(last);
    };
    let other = log.assume(log.steps[cutoff].excess.complement());
    let claim = log.sum(vec![(Source::Step(other), log.model.step_of(&log.model.objective)?)]);
    debug_assert!(implies(&log.steps[claim].excess, &program.claim));
    log.cases([Case { assumption: cutoff, conclusion: last }, Case { assumption: other, conclusion: claim }])
}
