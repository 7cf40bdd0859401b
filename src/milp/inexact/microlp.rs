//! microlp's own branch-and-bound.
//!
//! It takes 32-bit bounds for integer columns. Where the model has none, its answer is a proof only
//! after a linear program has shown that no wanted solution lies beyond them.

use microlp_tree::{ComparisonOp, Error, OptimizationDirection, ResumeOptions, SolveOptions, SolveOutcome};

use super::Referee;
use crate::milp::problem::{Problem, Row, Variable, dot};
use crate::milp::progress::{Progress, Verdict};

const CAP: f64 = i32::MAX as f64;
/// A value past this is there because of the cap.
const FAR: f64 = CAP / 4.0;
/// About what microlp needs.
const BYTES_PER_TERM: usize = 200;

pub async fn solve(problem: Problem, progress: &Progress) -> Verdict {
    let referee = Referee::new(problem, progress);
    let stated = referee.stated();
    let capped = stated.columns.iter().any(is_capped);
    let mut outcome = start(&stated, progress).await;
    loop {
        let state = match outcome {
            Ok(state) => state,
            Err(Error::Infeasible) => break,
            Err(error) => return Err(format!("microlp: {error}")),
        };
        let stats = state.stats();
        progress.nodes.set(stats.nodes_solved);
        if let Some(values) =
            values(&state).filter(|values| progress.wants(&referee.problem.objective(values)))
        {
            referee.offer(drawn_in(&stated, values, progress).await).await;
        }
        let bound = stats.best_bound.unwrap_or(f64::NEG_INFINITY);
        if !capped {
            referee.raise(bound);
        }
        if state.is_optimal()
            || referee.lowered(bound) > referee.objective.ceiling(progress.cutoff().as_ref())
        {
            break;
        }
        outcome = resume(state, progress).await;
    }
    if capped {
        check_caps(referee.stated(), progress).await?;
    }
    referee.verdict()
}

fn is_capped(column: &Variable) -> bool {
    column.integer && (column.lower < -CAP || column.upper > CAP)
}

/// The bound from which a capped column runs out to its cap, and the direction. `None` if it has neither.
fn near_end(column: &Variable) -> Option<(f64, f64)> {
    [(column.lower, 1.0), (column.upper, -1.0)].into_iter().find(|end| end.0.abs() < FAR)
}

/// microlp leaves a column that costs nothing at its cap. This finds a solution that is as cheap, with
/// such columns as near their own bound as they can be.
async fn drawn_in(stated: &Problem, far: Vec<f64>, progress: &Progress) -> Vec<f64> {
    if far.iter().all(|value| value.abs() < FAR) {
        return far;
    }
    let (mut problem, costs) = (stated.clone(), stated.cost_terms());
    problem.rows.push(Row::at_most(costs.clone(), dot(&costs, &far)));
    for column in &mut problem.columns {
        column.cost = near_end(column).filter(|_| is_capped(column)).map_or(0.0, |end| end.1);
    }
    finish(&problem, progress).await.ok().as_ref().and_then(values).unwrap_or(far)
}

/// Maximises the distance of all capped columns from their other bound, over the relaxation.
async fn check_caps(mut problem: Problem, progress: &Progress) -> Verdict {
    let (mut has_free, mut origin) = (false, 0.0);
    for column in &mut problem.columns {
        let (end, direction) =
            if is_capped(column) { near_end(column).unwrap_or_default() } else { (0.0, 0.0) };
        has_free |= is_capped(column) && direction == 0.0;
        origin += direction * end;
        (column.cost, column.integer) = (-direction, false);
    }
    match finish(&problem, progress).await {
        Err(Error::Infeasible) => Ok(()),
        Ok(SolveOutcome::Solution(far)) if !has_free && far.objective() + origin > -FAR => Ok(()),
        _ => Err("microlp cannot rule out integers beyond 32 bits".into()),
    }
}

fn values(state: &SolveOutcome) -> Option<Vec<f64>> {
    Some(state.solution()?.iter().map(|(_, value)| value).collect())
}

async fn start(problem: &Problem, progress: &Progress) -> Result<SolveOutcome, Error> {
    progress.reserve(BYTES_PER_TERM * (problem.term_count() + problem.columns.len())).await;
    let mut options = SolveOptions::default();
    options.time_limit = Some(progress.slice());
    translate(problem).solve_with(options)
}

fn translate(problem: &Problem) -> microlp_tree::Problem {
    let mut target = microlp_tree::Problem::new(OptimizationDirection::Minimize);
    let add = |column: &Variable| match column.integer {
        true => target.add_integer_var(column.cost, (column.lower as i32, column.upper as i32)),
        false => target.add_var(column.cost, column.range()),
    };
    let columns: Vec<_> = problem.columns.iter().map(add).collect();
    for row in problem.rows.iter().flat_map(Row::plain_rows) {
        let terms = row.terms.iter().map(|&(column, factor)| (columns[column], factor));
        let relation = if row.lower == row.upper { ComparisonOp::Eq } else { ComparisonOp::Le };
        target.add_constraint(terms, relation, row.upper);
    }
    target
}

async fn resume(state: SolveOutcome, progress: &Progress) -> Result<SolveOutcome, Error> {
    progress.pause().await;
    let mut options = ResumeOptions::default();
    options.time_limit = Some(progress.slice());
    state.resume_with(options)
}

async fn finish(problem: &Problem, progress: &Progress) -> Result<SolveOutcome, Error> {
    let mut state = start(problem, progress).await?;
    while !state.is_optimal() {
        state = resume(state, progress).await?;
    }
    Ok(state)
}
