//! Whether a plan fits in one horizon, for the exercise that asks for the first such horizon.
//!
//! A run cannot answer that: it starts at an estimate, and never tries the horizons below.

use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use crate::engines::horizon;
use crate::options::Options;
use crate::run::{Exit, Iteration, RunContext, Shared};
use crate::task::Task;

/// Nothing else wants the thread, so any length will do.
const TURN: Duration = Duration::from_secs(1);

/// The first iteration of the paper's loop, started at `steps`. A plan in it has been replayed exactly.
pub fn solve_horizon(task: Rc<Task>, steps: usize, options: &Options) -> Result<Iteration, Exit> {
    let shared = Rc::new(Shared::new(task, options.clone(), Duration::ZERO));
    let context = RunContext::new(shared.clone());
    let mut engine = pin!(horizon::paper(context.clone(), steps));
    loop {
        let poll = context.take_turn(TURN, || engine.as_mut().poll(&mut Context::from_waker(Waker::noop())));
        if let Some(iteration) = shared.iterations.borrow().first() {
            return Ok(iteration.clone());
        }
        if let Poll::Ready(result) = poll {
            result?;
            return Err(Exit::GaveUp("The paper's loop ended before it had solved a model.".into()));
        }
    }
}
