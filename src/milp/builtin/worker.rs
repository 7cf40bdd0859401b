//! One line of search: bounds under decisions, with the linear relaxation as one more propagator.
//!
//! A method that returns `Err(Refuted)` has shown that no wanted solution is left.

use std::cell::Cell;

use super::board::Board;
use super::{IMPRECISE, UNBOUNDED};
use crate::limits::give_way;
use crate::milp::cliques::Cliques;
use crate::milp::directed::add_up;
use crate::milp::lp::Lp;
use crate::milp::problem::Row;
use crate::milp::proof::Proof;
use crate::milp::propagation::{Engine, Inequality, Literal, Refuted, View};
use crate::milp::simplex::Status;

/// The work between two returns to the scheduler: about half a millisecond.
const BREATH: u64 = 150_000;
/// A value this close to a whole number is taken for one.
const INTEGRALITY: f64 = 1e-6;
/// A proved bound that is this far under the simplex's is worth another try, with the true costs.
const WEAKNESS: f64 = 1e-3;
/// The simplex goes this far past the cutoff before it stops, so that the exact proof gets past it too.
const OVERSHOOT: f64 = 0.02;
/// A simplex value beyond this stands for a missing bound, and says nothing about where to branch.
const FAR_OUT: f64 = 1e12;

#[derive(Clone, Copy)]
pub enum Node {
    /// The decisions allow no wanted solution. The engine has taken some of them back.
    Closed,
    /// `bound` is proved. `objective` is the simplex's word for it.
    Open { bound: f64, objective: f64 },
    /// The simplex gave no answer.
    Unsolved,
}

pub struct Worker<'a> {
    pub board: &'a Board<'a>,
    pub engine: Engine,
    pub lp: Lp<'a>,
    clock: &'a Cell<u64>,
    seen_version: u64,
    is_perturbed: bool,
}

impl<'a> Worker<'a> {
    pub async fn new(board: &'a Board<'a>, clock: &'a Cell<u64>) -> Result<Self, Refuted> {
        let (engine, lp) = (Engine::new(&board.columns), Lp::new(&board.problem, &board.objective));
        let mut worker =
            Self { board, engine, lp, clock, seen_version: u64::MAX, is_perturbed: board.objective.is_whole };
        let mut cliques = Cliques::new(&board.problem);
        for (index, row) in board.problem.rows.iter().enumerate() {
            // Propagation cannot pause, so that of a large problem comes in pieces.
            if index % 2000 == 1999 {
                worker.engine.settle()?;
            }
            worker.engine.add_row(row);
            worker.add_projections(row, &mut cliques);
            worker.breathe().await;
        }
        worker.engine.add_inequality(worker.below_objective(&board.objective.row, board.objective.divisor));
        worker.restart()?;
        if worker.is_perturbed {
            worker.lp.simplex.perturb_costs();
        }
        Ok(worker)
    }

    /// What a row says about its other columns whatever the cliques in it do. The relaxation knows
    /// this already, but propagation does not.
    fn add_projections(&mut self, row: &Row, cliques: &mut Cliques) {
        for (side, sign) in
            [(row.upper, 1.0), (row.lower, -1.0)].into_iter().filter(|side| side.0.is_finite())
        {
            let cover = cliques.cover(&row.terms, sign);
            if cover.gain > 0.0 {
                let rest: Vec<_> = row.terms.iter().copied().filter(|term| !cover.holds(term.0)).collect();
                let side = sign * add_up(sign * side, -cover.least);
                self.engine.add_inequality(Inequality::new(&rest, side, sign));
            }
        }
    }

    pub fn work(&self) -> u64 {
        self.engine.work + self.lp.work()
    }

    /// Lets the other workers and the caller have their turn, if it is time.
    pub async fn breathe(&mut self) {
        if self.work() >= self.clock.get() + BREATH {
            self.clock.set(self.work());
            give_way().await;
        }
    }

    /// `weight * objective >= row.terms - row.upper`
    fn below_objective(&self, row: &Row, weight: f64) -> Inequality {
        let mut inequality = Inequality::new(&row.terms, row.upper, 1.0);
        inequality
            .terms
            .extend((weight > 0.0).then_some((View::new(self.board.objective_column(), true), weight)));
        inequality
    }

    /// Whether there is something new to take in at the root.
    pub fn is_behind(&self) -> bool {
        self.seen_version != self.board.version.get()
            || self.has_stale_ceiling()
            || self.engine.is_cluttered()
    }

    pub fn has_stale_ceiling(&self) -> bool {
        self.board.ceiling() < self.engine.domain.root_range(self.board.objective_column()).1
    }

    /// Goes back to the root, and exchanges what holds there with the board.
    pub fn restart(&mut self) -> Result<(), Refuted> {
        self.engine.backtrack(0);
        let objective = self.board.objective_column();
        self.engine.assert(Literal::at_most(objective, self.board.ceiling()))?;
        self.engine.assert(Literal::at_least(objective, self.board.floor()))?;
        if self.seen_version != self.board.version.get() {
            for (index, &value) in self.board.bounds.borrow().iter().enumerate() {
                self.engine.assert(Literal { view: View::at(index), value })?;
            }
            self.engine.work += 2 * objective as u64;
        }
        self.engine.settle()?;
        self.publish();
        self.seen_version = self.board.version.get();
        if self.engine.is_cluttered() { self.engine.tidy() } else { Ok(()) }
    }

    /// Tells the board what the root's bounds have gained.
    pub fn publish(&mut self) {
        let (board, domain) = (self.board, &mut self.engine.domain);
        board.raise(domain.root_range(board.objective_column()).0);
        for view in std::mem::take(&mut domain.root_news) {
            let (bound, shared) = (domain.root_bound(view), &mut board.bounds.borrow_mut()[view.index()]);
            if bound > *shared
                && view.column() != board.objective_column()
                && domain.is_integer(view.column())
            {
                *shared = bound;
                self.seen_version += u64::from(self.seen_version == board.version.get());
                board.version.set(board.version.get() + 1);
            }
        }
    }

    /// Adds a decision. Returns false if that leaves no wanted solution.
    pub fn assume(&mut self, literal: Literal) -> Result<bool, Refuted> {
        if self.engine.domain.is_true(literal) || self.engine.domain.is_false(literal) {
            return Ok(self.engine.domain.is_true(literal));
        }
        self.engine.decide(literal);
        self.engine.settle()
    }

    /// Solves the relaxation under the decisions, and propagates what it proves, until the two agree.
    /// If that takes more than `pivots`, the answer is only a bound.
    pub async fn relax(&mut self, pivots: u64) -> Result<Node, Refuted> {
        while self.lp.load_more() {
            self.breathe().await;
        }
        let last_pivot = self.lp.simplex.pivots.saturating_add(pivots);
        let (mut setbacks, mut is_limited) = (0, true);
        while setbacks < 3 {
            let status = self.run_simplex(is_limited, last_pivot).await;
            match status {
                Status::Unbounded => {
                    self.board.give_up(UNBOUNDED);
                    return Err(Refuted);
                }
                Status::Infeasible | Status::Trouble => {
                    let proof =
                        (status == Status::Infeasible).then(|| self.lp.prove_infeasible(&self.engine.domain));
                    if let Some(Proof { row, .. }) = proof.flatten()
                        && !self.engine.apply(Inequality::new(&row.terms, row.upper, 1.0))?
                    {
                        return Ok(Node::Closed);
                    }
                    if setbacks == 0 {
                        self.lp.simplex.restore_costs()
                    } else {
                        self.lp.simplex.forget_basis()
                    }
                    setbacks += 1;
                }
                Status::Optimal | Status::AboveLimit | Status::Unfinished => {
                    let (objective, Proof { row, weight, bound }) =
                        (self.lp.objective(), self.lp.prove_bound(&self.engine.domain));
                    if !self.engine.apply(self.below_objective(&row, weight))? {
                        return Ok(Node::Closed);
                    }
                    let round_up = |bound| self.board.objective.round_up(bound);
                    let is_weak = round_up(bound) < round_up(objective - WEAKNESS);
                    if status == Status::AboveLimit {
                        is_limited = false;
                    } else if status == Status::Optimal && is_weak && (self.is_perturbed || setbacks == 0) {
                        self.lp.simplex.restore_costs();
                        (self.is_perturbed, setbacks) = (false, 1);
                    } else if status == Status::Unfinished || self.lp_is_within_bounds() {
                        return Ok(Node::Open { bound, objective });
                    }
                }
            }
        }
        Ok(Node::Unsolved)
    }

    async fn run_simplex(&mut self, is_limited: bool, last_pivot: u64) -> Status {
        self.lp.follow(&self.engine.domain);
        let ceiling = self.engine.domain.range(self.board.objective_column()).1;
        let limit =
            if is_limited { ceiling - self.board.objective.constant() + OVERSHOOT } else { f64::INFINITY };
        loop {
            let status = self.lp.simplex.solve(limit, last_pivot.saturating_sub(self.lp.simplex.pivots));
            self.breathe().await;
            if status != Status::Unfinished || self.lp.simplex.pivots >= last_pivot {
                return status;
            }
        }
    }

    pub fn integer_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.board.objective_column()).filter(|&column| self.engine.domain.is_integer(column))
    }

    fn lp_is_within_bounds(&self) -> bool {
        self.integer_columns().all(|column| {
            let ((lower, upper), value) = (self.engine.domain.range(column), self.lp.simplex.value(column));
            let room = INTEGRALITY + 1e-11 * value.abs();
            lower - room <= value && value <= upper + room
        })
    }

    /// The integer columns that are not whole in the relaxation's optimum, with their values.
    pub fn fractional(&mut self) -> Vec<(usize, f64)> {
        self.engine.work += 4 * self.board.objective_column() as u64;
        let open = self.integer_columns().filter(|&column| !self.engine.domain.is_fixed(column));
        let values = open.map(|column| (column, self.lp.simplex.value(column)));
        let is_inside = |column: usize, value: f64| {
            let (lower, upper) = self.engine.domain.range(column);
            lower + INTEGRALITY < value && value < upper - INTEGRALITY
        };
        values
            .filter(|&(column, value)| {
                is_inside(column, value) && (value - value.round()).abs() > INTEGRALITY
            })
            .collect()
    }

    /// A decision for a node that is open though its relaxation has nothing fractional to show. It
    /// moves towards fixing the column that is furthest from whole, where a big-M may be leaking.
    pub fn last_resort(&self) -> Option<Literal> {
        let value =
            |column| Some(self.lp.simplex.value(column)).filter(|value| value.abs() < FAR_OUT).unwrap_or(0.0);
        let distance = |column| (value(column) - value(column).round()).abs();
        let open = self.integer_columns().filter(|&column| !self.engine.domain.is_fixed(column));
        open.max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .map(|column| self.towards(column, value(column)))
    }

    /// A decision that brings a column, which is not fixed, closer to being fixed at `value`.
    pub fn towards(&self, column: usize, value: f64) -> Literal {
        let (lower, upper) = self.engine.domain.range(column);
        let value = value.round().clamp(-FAR_OUT, FAR_OUT).clamp(lower, upper);
        if value < upper { Literal::at_most(column, value) } else { Literal::at_least(column, value) }
    }

    /// Rounds the integer columns, and hands the result over if it is a wanted solution.
    pub async fn offer(&mut self, values: Vec<f64>) -> bool {
        let problem = &self.board.problem;
        let values = problem.rounded(values);
        self.engine.work += (values.len() + 2 * problem.rows.len()) as u64;
        if !problem.is_solved_by(&values) || !self.board.progress.wants(&problem.objective(&values)) {
            return false;
        }
        self.board.best.replace(values);
        self.board.is_best_new.set(true);
        give_way().await;
        true
    }

    /// Drops a node that is neither solved nor refuted. The search goes on, but proves nothing.
    pub fn abandon(&mut self) -> Result<(), Refuted> {
        self.board.give_up(IMPRECISE);
        self.engine.reject_decisions()
    }
}
