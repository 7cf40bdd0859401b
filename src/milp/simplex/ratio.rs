//! The dual ratio test, with bound flips and Harris's tolerance.
//!
//! As the dual step grows, the reduced costs of the candidates reach zero one by one. A candidate that
//! is passed flips to its other bound and removes part of the violation. The one that would remove
//! the rest enters the basis, unless a near neighbour makes a much larger pivot.

use super::DUAL_TOLERANCE;

/// A pivot below this share of one that was passed is too unstable, and an earlier candidate enters.
const LEAST_PIVOT_SHARE: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub variable: usize,
    /// The size of its entry in the pivot row.
    pub size: f64,
    /// The dual step at which its reduced cost is zero.
    pub ratio: f64,
    /// How much of the violation a flip removes.
    pub relief: f64,
}

impl Candidate {
    fn tolerated_ratio(&self) -> f64 {
        self.ratio.max(0.0) + DUAL_TOLERANCE / self.size
    }
}

/// Returns the entering variable and leaves in `candidates` those that flip. There is none if all
/// flips together leave some of the violation.
pub fn choose_entering(candidates: &mut Vec<Candidate>, violation: f64) -> Option<usize> {
    let blocking = candidates.iter().filter(|candidate| candidate.relief >= violation);
    let furthest = blocking.map(Candidate::tolerated_ratio).fold(f64::INFINITY, f64::min);
    candidates.retain(|candidate| candidate.ratio <= furthest);
    candidates.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio).then(b.size.total_cmp(&a.size)));
    let mut left = violation;
    let last = candidates.iter().position(|candidate| {
        left -= candidate.relief;
        left <= 0.0
    })?;
    let (mut chosen, mut furthest) = (last, f64::INFINITY);
    for (at, candidate) in candidates.iter().enumerate().skip(last) {
        if candidate.ratio > furthest {
            break;
        }
        furthest = furthest.min(candidate.tolerated_ratio());
        if candidate.size > candidates[chosen].size {
            chosen = at;
        }
    }
    let enough = LEAST_PIVOT_SHARE
        * candidates[..last].iter().map(|candidate| candidate.size).fold(0.0, f64::max).min(1.0);
    if candidates[chosen].size < enough {
        chosen = candidates[..last].iter().rposition(|candidate| candidate.size >= enough)?;
    }
    let entering = candidates[chosen];
    candidates.truncate(last.min(chosen));
    // A flip that the step does not call for would only stir the primal values.
    candidates.retain(|candidate| candidate.tolerated_ratio() < entering.ratio);
    Some(entering.variable)
}
