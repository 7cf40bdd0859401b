//! Long work that is written once, and runs either inside an engine or straight through.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use crate::limits::{Limits, Stop};

pub trait Checkpoint {
    /// Lets other work run if its turn has come, and then checks the limits.
    async fn pass(&self) -> Result<Limits, Stop>;
}

impl Checkpoint for Limits {
    async fn pass(&self) -> Result<Limits, Stop> {
        self.check().map(|()| self.clone())
    }
}

/// For loops that cannot pause: checks the limits on every few turns.
pub(super) fn check_now_and_then(turn: usize, limits: &Limits) -> Result<(), Stop> {
    if turn.is_multiple_of(256) { limits.check() } else { Ok(()) }
}

/// Runs work with checkpoints to its end.
pub fn at_once<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}
