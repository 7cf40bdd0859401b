//! HiGHS, with the model stated through good_lp.
//!
//! HiGHS cannot pause, so it works on a thread of its own, in rounds of doubling length. Each starts
//! afresh under the latest cutoff. A search that is dropped leaves at most one round running.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use highs::{HighsModelStatus, HighsSolutionStatus};

use super::Referee;
use crate::milp::problem::{Problem, Variable};
use crate::milp::progress::{Progress, Verdict};
use crate::milp::stated::state;

const FIRST_ROUND: Duration = Duration::from_secs(2);

struct Round {
    status: HighsModelStatus,
    values: Option<Vec<f64>>,
    bound: f64,
    nodes: u64,
}

pub async fn solve(problem: Problem, progress: &Progress) -> Verdict {
    let (referee, mut length) = (Referee::new(problem, progress), FIRST_ROUND);
    loop {
        let (sender, receiver) = channel();
        let stated = referee.stated();
        let thread = std::thread::Builder::new().spawn(move || sender.send(run(stated, length)).is_ok());
        thread.map_err(|error| format!("HiGHS could not start: {error}"))?;
        let round = loop {
            match receiver.recv_timeout(progress.slice()) {
                Ok(round) => break round.map_err(|error| format!("HiGHS: {error}"))?,
                Err(RecvTimeoutError::Timeout) => progress.pause().await,
                Err(RecvTimeoutError::Disconnected) => return Err("HiGHS ended without an answer".into()),
            }
        };
        progress.count_nodes(round.nodes);
        if let Some(values) = round.values {
            referee.offer(values).await;
        }
        // good_lp would report "unbounded or infeasible" as infeasible, which is why we ask HiGHS itself.
        match round.status {
            HighsModelStatus::Optimal | HighsModelStatus::Infeasible => return referee.verdict(),
            HighsModelStatus::ReachedTimeLimit => referee.raise(round.bound),
            status => return Err(format!("HiGHS ended with the status {status:?}")),
        }
        length = length.saturating_mul(2);
    }
}

fn run(mut problem: Problem, length: Duration) -> Result<Round, String> {
    let column_count = problem.columns.len();
    // It makes sure that HiGHS has an integer program to bound.
    problem.columns.push(Variable { lower: 1.0, upper: 1.0, cost: 0.0, integer: true, time: None });
    let mut model = state(&problem, good_lp::highs).try_into_inner().map_err(|error| error.to_string())?;
    for (option, value) in [("time_limit", length.as_secs_f64()), ("mip_rel_gap", 0.0), ("mip_abs_gap", 0.0)]
    {
        model.try_set_option(option, value).map_err(|_| format!("it refused the option {option}"))?;
    }
    let solved = model.try_solve().map_err(|status| format!("{status:?}"))?;
    let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    Ok(Round {
        status: solved.status(),
        values: has_solution.then(|| solved.get_solution().columns()[..column_count].to_vec()),
        bound: solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY),
        nodes: solved.int_info_value(c"mip_node_count").map_or(0, |nodes| nodes.max(0).unsigned_abs()),
    })
}
