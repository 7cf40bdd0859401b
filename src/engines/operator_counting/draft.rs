//! What the counting model consists of in one round. It only grows, so an earlier round can be written again.

use std::cell::RefCell;
use std::rc::Rc;

use super::order_cuts::{self, Cut};
use super::projections::{self, ProjectionBound};
use crate::analysis::Landmarks;
use crate::encoding::operator_counting::{Counted, Counting, Parts};
use crate::limits::{Limits, Stop};
use crate::milp::Model;
use crate::options::Technique;
use crate::run::{Rebuilt, Recipe, RunContext};
use crate::task::Task;

#[derive(Clone)]
pub struct Draft {
    task: Rc<Task>,
    pub counting: Rc<Counting>,
    landmarks: Rc<Landmarks>,
    pub parts: Parts,
    pub projections: Rc<[ProjectionBound]>,
    /// The cuts of all rounds, of which this draft has the first `cut_count`.
    cuts: Rc<RefCell<Vec<Cut>>>,
    pub cut_count: usize,
}

impl Draft {
    pub fn new(context: &RunContext, counting: Counting, parts: Parts) -> Result<Self, Stop> {
        let landmarks = Rc::new(if context.options().uses(Technique::Landmarks) {
            counting.landmarks(context.task(), &context.limits())?
        } else {
            Landmarks::default()
        });
        let (task, counting) = (context.task().clone(), Rc::new(counting));
        Ok(Self {
            task,
            counting,
            landmarks,
            parts,
            projections: Rc::default(),
            cuts: Rc::default(),
            cut_count: 0,
        })
    }

    pub fn add_cut(&mut self, cut: Cut) {
        debug_assert_eq!(self.cut_count, self.cuts.borrow().len(), "only the latest draft grows");
        self.cuts.borrow_mut().push(cut);
        self.cut_count += 1;
    }

    pub fn model(&self, limits: &Limits) -> Result<(Model, Counted), Stop> {
        let counting = &self.counting;
        let (mut model, counted) = counting.model(&self.task.initial, &self.parts, limits)?;
        counting.landmarks_run(&mut model, &counted.tally, &self.landmarks);
        projections::write(&self.projections, &mut model, counting, &counted.tally);
        order_cuts::write(&self.cuts.borrow()[..self.cut_count], &mut model, counting, &counted.tally);
        Ok((model, counted))
    }

    pub fn recipe(&self) -> Recipe {
        let named = Self { parts: Parts { named: true, ..self.parts.clone() }, ..self.clone() };
        Recipe::Counting(Box::new(move |limits| {
            let (model, counted) = named.model(limits)?;
            Ok(Rebuilt::Counting(model, counted, named.counting.clone()))
        }))
    }
}
