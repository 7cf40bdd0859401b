//! The part of a task that matters to a cheapest plan.
//!
//! Irrelevant actions go, then effects on what no remaining action or goal reads, then actions that
//! have become copies of one another.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::engines::search::pause_now_and_then;
use crate::limits::Stop;
use crate::run::RunContext;
use crate::task::{Action, ActionId, Id, IdVec, Task, VariableId};

/// The smaller task, whose actions have no names, and the id that each action had.
pub async fn reduce(context: &RunContext) -> Result<(Task, IdVec<ActionId, ActionId>), Stop> {
    let full = context.task();
    context.pause().await;
    let relevant = context.relevant()?;
    let mut task = Task {
        facts: full.facts.clone(),
        variables: full.variables.clone(),
        products: full.products.clone(),
        axioms: full.axioms.clone(),
        initial: full.initial.clone(),
        goal: full.goal.clone(),
        ..Task::default()
    };
    let mut read_facts = task.facts.map(|_| false);
    task.goal.all_literals().for_each(|literal| read_facts[literal.fact] = true);
    for axiom in full.all_axioms() {
        read_facts[axiom.head] = true;
        axiom.body.all_literals().for_each(|literal| read_facts[literal.fact] = true);
    }
    // Inferences stay, relevant or not, so that the smaller task still reaches every state that search meets.
    let ranges = context.ranges()?;
    let stays =
        |&id: &ActionId| relevant[id] || (full.is_inference(&full.actions[id]) && ranges.can_apply(id));
    let kept: Vec<ActionId> = full.actions.ids().filter(stays).collect();
    for &id in &kept {
        pause_now_and_then(context, task.actions.len()).await?;
        let Action { precondition, effect, conditional, .. } = full.actions[id].clone();
        let action = Action { name: String::new(), precondition, effect, conditional };
        action
            .conditions()
            .flat_map(|c| c.all_literals())
            .for_each(|literal| read_facts[literal.fact] = true);
        task.actions.push(action);
    }

    let read = task.read_variables();
    task.products.retain(|product| read[product.variable]);
    let mut actions = std::mem::take(&mut task.actions);
    let (mut origin, mut distinct) = (IdVec::default(), HashTable::<(u64, ActionId)>::new());
    for (action, id) in actions.iter_mut().zip(kept) {
        pause_now_and_then(context, id.index()).await?;
        for effect in
            action.conditional.iter_mut().map(|branch| &mut branch.effect).chain([&mut action.effect])
        {
            effect.adds.retain(|&fact| read_facts[fact]);
            effect.deletes.retain(|&fact| read_facts[fact]);
            effect.updates.retain(|update| read[update.variable]);
        }
        let hash = FxBuildHasher.hash_one(behaviour(action));
        if distinct.find(hash, |other| behaviour(&task.actions[other.1]) == behaviour(action)).is_none() {
            distinct.insert_unique(hash, (hash, task.actions.push(std::mem::take(action))), |other| other.0);
            origin.push(id);
        }
    }
    Ok((task, origin))
}

fn behaviour(action: &Action) -> impl std::hash::Hash + Eq {
    (&action.precondition, &action.effect, &action.conditional)
}

/// The variables of a reduced task that can change, in order.
pub fn live_variables(task: &Task) -> Vec<VariableId> {
    let mut live = task.variables.map(|_| false);
    let updates = task.actions.iter().flat_map(|action| action.effects()).flat_map(|effect| &effect.updates);
    updates
        .map(|update| update.variable)
        .chain(task.products.iter().map(|p| p.variable))
        .for_each(|v| live[v] = true);
    live.ids().filter(|&variable| live[variable]).collect()
}
