//! Gomory's mixed integer cut in exact numbers, proved by two cases.
//!
//! A sum of lines gives the equation `Σ a t = b` over distances `t ≥ 0` from bounds and sides. Let `f` be the
//! fraction of `b`. Each whole distance gets a whole `p` near its `a`, and the others get 0. With `g = a − p`,
//! the case `Σ p t ≤ ⌊b⌋` has `Σ g t ≥ f`, and the other case has `Σ −g t ≥ 1 − f`. So both have
//! `Σ max(g / f, −g / (1 − f)) t ≥ 1`, which is the cut.

use dashu_base::Abs;

use super::cuts::LEAST_FRACTION;
use super::literal::Signed;
use super::search::Search;
use super::weights::{exact, simple_fractions};
use super::{Case, Multiple, Reason, Source};
use crate::milp::divisors::power_of_two_below;
use crate::milp::problem::Term;
use crate::milp::scaling::common_step;
use crate::task::{Exact, Id, Number};

/// A cut with a larger whole coefficient is weakened to about this size. The simplex copes badly with more.
const LARGEST_FACTOR: f64 = (1u64 << 17) as f64;
/// Multipliers that are no simple fractions keep this many parts of the largest.
const PRECISION: f64 = (1u64 << 36) as f64;
/// What one exact term costs, in units of work.
const WORK_PER_TERM: u64 = 150;

/// `t = −scale · excess`
struct Distance {
    source: Source,
    scale: Number,
    factor: Number,
    is_whole: bool,
    is_zero: bool,
}

impl Search<'_> {
    /// The cut from these multiples of lines, with each column measured from the bound nearer to its value.
    pub fn split_cut(&mut self, multipliers: &[Term], values: &[f64]) -> Option<Source> {
        let (distances, side) = self.equation(multipliers, values)?;
        let fraction = &side - Number::from(side.floor());
        if !(LEAST_FRACTION / 2.0..=1.0 - LEAST_FRACTION / 2.0).contains(&fraction.float()) {
            return None;
        }
        // The cut is scaled by `f (1 − f)` and by the denominators, since whole numbers are much faster.
        let denominator = Number::ONE / common_step(distances.iter().map(|it| &it.factor).chain([&fraction]));
        let (under, over) = (&fraction * &denominator, (Number::ONE - &fraction) * &denominator);
        let (mut whole, mut cases): (Vec<Multiple>, [Vec<Multiple>; 2]) = Default::default();
        for Distance { source, scale, factor, is_whole, is_zero } in distances {
            let mut near = if is_whole && !is_zero { Number::from(factor.floor()) } else { Number::ZERO };
            let mut rest = (factor - &near) * &denominator;
            if is_whole && !is_zero && rest > under {
                (near, rest) = (near + Number::ONE, rest - &denominator);
            }
            let needs = [&rest * &over, -&rest * &under];
            let weight = if is_zero { Number::ZERO } else { (&needs[0]).max(&needs[1]).clone() };
            for (case, need) in cases.iter_mut().zip(needs).filter(|pair| pair.1 != weight) {
                case.push((source, (&weight - need) * &scale));
            }
            whole.extend((!near.is_zero()).then(|| (source, -near * scale)));
        }
        let log = &mut self.engine.program.log;
        let below = log.add_up(&whole) - &Number::from(side.floor()).into();
        if below.terms().is_empty() {
            return None;
        }
        let assumptions = [log.assume(below.clone()), log.assume(below.complement())];
        let [mut down, mut up] = cases;
        down.push((Source::Step(assumptions[0]), over * &denominator));
        up.push((Source::Step(assumptions[1]), under * &denominator));
        // Both sums are the same, as the final check confirms.
        let excess = log.add_up(&down);
        let sums = [down, up].map(|multiples| log.push(excess.clone(), Reason::Sum(multiples)));
        let cut = log.cases([0, 1].map(|at| Case { assumption: assumptions[at], conclusion: sums[at] }))?;
        self.engine.work += 4 * WORK_PER_TERM * log.steps[cut].excess.terms().len() as u64;
        self.tamed(cut)
    }

    /// The distances with their factors, and the side.
    fn equation(&mut self, multipliers: &[Term], values: &[f64]) -> Option<(Vec<Distance>, Number)> {
        let factors = simple_fractions(multipliers).unwrap_or_else(|| {
            let unit = power_of_two_below(multipliers.iter().map(|term| term.1.abs()).fold(0.0, f64::max))
                / PRECISION;
            multipliers.iter().map(|term| exact((term.1 / unit).round() * unit)).collect()
        });
        let (mut distances, mut multiples) = (Vec::new(), Vec::new());
        for (&(line, _), factor) in multipliers.iter().zip(factors) {
            let line = &self.engine.program.lines[line];
            self.engine.work += WORK_PER_TERM * line.row.terms.len() as u64;
            let (source, scale) = (line.source?, Number::ONE / &line.unit);
            multiples.push((source, &factor * &scale));
            distances.push(Distance {
                source,
                scale,
                factor,
                is_whole: line.is_whole,
                is_zero: line.is_equation(),
            });
        }
        let sum = self.engine.program.log.add_up(&multiples);
        let mut side = -&sum.constant;
        for (column, weight) in sum.terms() {
            let (signed, _) = self.nearer_bound(column.index(), values[column.index()]);
            let source = self.source_at_root(signed)?;
            let factor = if signed.is_negative() { weight.clone() } else { -weight };
            side -= &factor * self.engine.program.log.excess(source).constant;
            let is_whole = self.engine.program.is_integer[column.index()];
            distances.push(Distance { source, scale: Number::ONE, factor, is_whole, is_zero: false });
        }
        Some((distances, side))
    }

    fn source_at_root(&mut self, signed: Signed) -> Option<Source> {
        let engine = &mut self.engine;
        match engine.lemmas.fact(signed).filter(|_| engine.program.is_integer[signed.column()]) {
            Some(fact) => engine.lemmas.prove(fact, &mut engine.program, self.limits).ok().map(Source::Step),
            None => engine.program.stated[signed.index()].1,
        }
    }

    /// The cut, or one with small whole coefficients that follows from it and the model's bounds.
    fn tamed(&mut self, cut: usize) -> Option<Source> {
        let program = &mut self.engine.program;
        let excess = program.log.steps[cut].excess.clone();
        let line = program.line(&excess, None);
        if line.row.extremes().1 <= LARGEST_FACTOR && line.row.terms.iter().all(|term| term.1.fract() == 0.0)
        {
            return Some(Source::Step(cut));
        }
        let scale = exact(power_of_two_below(LARGEST_FACTOR / (line.row.extremes().1 * line.unit.float())));
        let mut multiples = vec![(Source::Step(cut), scale.clone())];
        for (column, weight) in excess.terms() {
            let step =
                program.log.model.grids.get(column).map_or(Number::ONE, |grid| Number::ONE / &grid.step);
            let weight = weight * &scale;
            let [upper, lower] = Signed::both(column.index()).map(|signed| program.stated[signed.index()].1);
            let (down, up) = (&weight - weight.floor_to(&step), weight.ceil_to(&step) - &weight);
            // Most columns stand at their lower bound, where lowering a coefficient costs nothing.
            let is_noise = weight.clone().abs() < &step / Number::from(2) && weight.is_negative();
            match (lower, upper) {
                _ if down.is_zero() => {}
                (Some(lower), _) if !(is_noise && upper.is_some()) => multiples.push((lower, down)),
                _ => multiples.push((upper?, up)),
            }
        }
        let sum = program.log.add_up(&multiples);
        Some(Source::Step(program.log.push(sum, Reason::Sum(multiples))))
    }
}
