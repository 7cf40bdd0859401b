//! A session's explanations and its certificate. Each call takes about `seconds` at most.

use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::{Answer, Session, duration, from_js, refusal, to_js};
use crate::Planner;

/// What to explain. With no field, the verdict, as the command line does.
#[derive(Deserialize)]
struct Question {
    /// Leaves out the conflict of a short horizon, which the page asks for apart.
    #[serde(default)]
    brief: bool,
    horizon: Option<usize>,
    iteration: Option<usize>,
}

#[wasm_bindgen]
impl Session {
    pub fn explain(&self, question: JsValue, seconds: f64) -> Answer {
        let (planner, time) = (self.planner()?, duration(seconds));
        let limits = planner.limits_of_explanation(time);
        to_js(&match from_js(question)? {
            Question { horizon: Some(horizon), .. } => planner.explain_horizon(horizon, &limits),
            Question { iteration: Some(position), .. } => planner.explain_iteration(position, &limits),
            Question { brief: true, .. } => planner.explain_verdict(&limits),
            Question { .. } => planner.explain(time),
        })
    }

    pub fn certificate(&self, seconds: f64) -> Result<String, JsError> {
        self.planner()?.certificate(duration(seconds)).map_err(refusal)
    }

    fn planner(&self) -> Result<&Planner, JsError> {
        self.0.as_ref().map_err(|error| refusal(error.clone()))
    }
}
