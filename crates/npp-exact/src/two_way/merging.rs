//! `schroeppel-shamir` and `merge-tree`: the same tree, with whole lists or with cut ones.
//!
//! **Claim.** The bound that `schroeppel-shamir` raises is the optimum.
//!
//! **Argument.** It raises one only after an exhaustive round, which is optimal for its numbers by the claim of
//! [`tree`], and only if those numbers are the whole instance, with none differenced away.
//!
//! **Source.** Schroeppel and Shamir (1981).

use std::ops::ControlFlow::Continue;

use npp_core::{Run, Stop};

use super::approach::Approach;
use super::groups::{Groups, MOST_SEARCHED};
use super::pace::Pace;
use crate::tree::{self, Effort, Keys};

pub(crate) fn schroeppel_shamir(run: &mut Run) -> Result<(), Stop> {
    let instance = run.instance();
    let offsets = if instance.goal().equal_count() { instance.items() + 1 } else { 0 };
    let bits = (instance.total() * (1 + offsets)).bits();
    let groups =
        Groups::after_kk(run, tree::most_numbers(bits, run.remaining() / 2, run.limits().memory))?;
    let effort = Effort::lists_of(u64::MAX).with_any_matching();
    let mut offer =
        |run: &mut Run, minus: Vec<bool>| groups.offer(run, &minus).map(|_| Continue(()));
    let round = tree::round(run, groups.numbers(), effort, Keys::Exact, &mut offer)?;
    let is_exhausted = round.is_some_and(|round| round.exhausted.is_some());
    match run.best_value() {
        Some(best) if is_exhausted && groups.is_whole(run) => run.prove(best.clone()),
        _ => Ok(()),
    }
}

pub(crate) fn merge_tree(run: &mut Run) -> Result<(), Stop> {
    let groups = Groups::after_kk(run, MOST_SEARCHED)?;
    let mut approach = Some(Approach::of_items(run, &groups, groups.is_whole(run)));
    let mut pace = Pace::new();
    while let Some(current) = approach {
        approach = current.lead(run, &mut pace)?;
    }
    Ok(())
}
