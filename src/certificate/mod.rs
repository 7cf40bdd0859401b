//! The certificate of a verdict: the model that closed the gap, and an exact derivation of its bound.

mod header;

use std::time::Duration;

use crate::diagnostic::{Error, ErrorKind};
use crate::encoding::Refusal;
use crate::limits::{Limits, Stop};
use crate::milp::derivation::{Claim, Failure, Request, Style, derive};
use crate::options::Engine;
use crate::planner::{Planner, Progress};
use crate::run::{Record, Shared};

/// How long the second run works between two looks at the limits.
const SLICE: Duration = Duration::from_millis(50);

impl Planner {
    /// A certificate of the verdict in the VIPR format, which other programs can check in exact arithmetic.
    ///
    /// It holds the model that closed the gap, and proves that this has no solution below the plan's cost, or
    /// none at all. That the model holds every plan is explained in its header, and is not checked.
    /// The model is solved again for it, for at most `time`. If no model closed the gap, the MILP engines
    /// first look for one that does. An error says why there is no certificate, and leaves the verdict as it is.
    pub fn certificate(&self, time: Duration) -> Result<String, Error> {
        let shared = self.shared();
        if shared.ledger.borrow().proof().is_none() {
            return Err(gave_up("the run has proved neither that a plan is optimal nor that there is none"));
        }
        let mut options = shared.options.clone();
        options.time_limit = Some(time);
        let limits = options.limits(Duration::ZERO);
        if let Some(certificate) = from_model(shared, &limits) {
            return certificate;
        }
        if !matches!(options.engine, Engine::Auto | Engine::Search) {
            return Err(gave_up(NO_MODEL));
        }
        (options.engine, options.solver) = (Engine::Milp, Default::default());
        let mut second =
            self.rerun(options).ok_or_else(|| gave_up("the task is not linear, so it has no model"))?;
        let unfinished = |stop| stopped(stop, "before the MILP engines had a model that proves the verdict");
        while second.advance(SLICE) != Progress::Done {
            limits.check().map_err(unfinished)?;
        }
        let (first, again) = (shared.ledger.borrow(), second.shared().ledger.borrow());
        if again.proof().is_none() {
            limits.check().map_err(unfinished)?;
            return Err(gave_up("the MILP engines found no model that proves the verdict"));
        } else if again.upper() != first.upper() {
            return Err(gave_up(
                "the MILP engines contradict the verdict, which is a fault in milplan: please report it",
            ));
        }
        from_model(second.shared(), &limits).unwrap_or_else(|| Err(gave_up(NO_MODEL)))
    }
}

const NO_MODEL: &str = "the verdict follows from an analysis of the task, and rests on no model";

/// `None` if the verdict of this run rests on no model.
fn from_model(shared: &Shared, limits: &Limits) -> Option<Result<String, Error>> {
    let ledger = shared.ledger.borrow();
    let record = ledger.argument()?.record.as_ref()?;
    Some(write(record, ledger.upper().cloned().map_or(Claim::NoSolution, Claim::AtLeast), limits))
}

fn write(record: &Record, claim: Claim, limits: &Limits) -> Result<String, Error> {
    let unfinished = |stop| stopped(stop, "before the model's solve was written out");
    let rebuilt = record.rebuild(limits).map_err(|refusal| match refusal {
        Refusal::Stopped(stop) => unfinished(stop),
        _ => gave_up("the model could not be written again"),
    })?;
    let stepped = match &claim {
        Claim::AtLeast(bound) => rebuilt.model().with_stated_step(bound),
        Claim::NoSolution => None,
    };
    let model = stepped.as_ref().unwrap_or(rebuilt.model());
    let header = header::paragraphs(&record.recipe, &rebuilt, model, &claim);
    match derive(model, &Request::new(claim, Style::Strong), limits) {
        Ok(derivation) => derivation.vipr(model, &header, limits).map_err(unfinished),
        Err(Failure::Stopped(stop)) => Err(unfinished(stop)),
        Err(Failure::Solution(_) | Failure::Imprecise | Failure::TooManyConflicts) => {
            Err(gave_up("the simplex was not precise enough to suggest every step of an exact derivation"))
        }
    }
}

fn gave_up(why: &str) -> Error {
    Error::new(ErrorKind::GaveUp, why)
}

fn stopped(stop: Stop, when: &str) -> Error {
    let error = Error::from(stop);
    Error::new(error.kind, format!("{} {when}", error.primary().message))
}
