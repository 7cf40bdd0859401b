//! What the counting model consists of in one round. It only grows, so an earlier round can be written again.

use std::cell::RefCell;
use std::rc::Rc;

use super::cuts::{self, Cut};
use super::shares::{self, Share};
use crate::analysis::Landmarks;
use crate::encoding::counting::{Counted, Counting, Parts};
use crate::limits::{Limits, Stop};
use crate::milp::Model;
use crate::run::{Lane, Rebuilt, Recipe};
use crate::task::Task;

#[derive(Clone)]
pub struct Draft {
    task: Rc<Task>,
    pub counting: Rc<Counting>,
    landmarks: Rc<Landmarks>,
    pub parts: Parts,
    pub shares: Rc<[Share]>,
    /// The cuts of all rounds, of which this draft has the first `cut_count`.
    cuts: Rc<RefCell<Vec<Cut>>>,
    pub cut_count: usize,
}

impl Draft {
    pub fn new(lane: &Lane, counting: Counting, parts: Parts) -> Result<Self, Stop> {
        let landmarks = Rc::new(counting.landmarks(lane.task(), &lane.limits())?);
        let (task, counting) = (lane.task().clone(), Rc::new(counting));
        Ok(Self {
            task,
            counting,
            landmarks,
            parts,
            shares: Rc::default(),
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
        shares::write(&self.shares, &mut model, counting, &counted.tally);
        cuts::write(&self.cuts.borrow()[..self.cut_count], &mut model, counting, &counted.tally);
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
