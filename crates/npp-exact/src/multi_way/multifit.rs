//! MULTIFIT: a binary search for the least capacity at which first-fit decreasing needs only k bins.
//!
//! It proves nothing, as first-fit decreasing can fail where a packing exists.
//!
//! **Source.** Coffman, Garey and Johnson, "An application of bin-packing to multiprocessor scheduling" (1978).

use std::cmp::Reverse;

use npp_core::{Run, Stop};

use super::problem::heaviest_first;
use crate::word::Word;

/// Each packing is one evaluation. The search goes on until it is down to one unit.
pub(super) fn search<W: Word>(run: &mut Run) -> Result<(), Stop> {
    let instance = run.instance().clone();
    let (parts, unit) = (instance.goal().parts(), instance.common_divisor());
    let items = heaviest_first::<W>(&instance);
    let (mean, Reverse(largest)) =
        (W::from_big(&(instance.total() / unit)).over_up(parts), items[0].0);
    // At twice the mean, any two bins that first fit opens hold more than that together, so k are enough.
    let (mut low, mut high) = (mean.max(largest), mean.times(2).max(largest));
    let mut capacity = high;
    loop {
        run.spend(1)?;
        match first_fit(&items, parts, capacity) {
            Some(assignment) => {
                run.report(assignment)?;
                high = capacity;
            }
            None => low = capacity + W::ONE,
        }
        if low >= high {
            return Ok(());
        }
        run.watch().check()?;
        capacity = (low + high).over(2);
    }
}

/// Each item goes into the first bin with room, which a tree of the most room below each node finds.
pub(super) fn first_fit<W: Word>(
    items: &[(Reverse<W>, u32)],
    bins: usize,
    capacity: W,
) -> Option<Vec<u32>> {
    let leaves = bins.next_power_of_two();
    let (mut rooms, mut assignment) = (vec![capacity; 2 * leaves], vec![0; items.len()]);
    for &(Reverse(weight), item) in items {
        let mut node = 1;
        while node < leaves {
            node = 2 * node + usize::from(rooms[2 * node] < weight);
        }
        if node - leaves >= bins || rooms[node] < weight {
            return None;
        }
        (assignment[item as usize], rooms[node]) = ((node - leaves) as u32, rooms[node] - weight);
        while node > 1 {
            node /= 2;
            rooms[node] = rooms[2 * node].max(rooms[2 * node + 1]);
        }
    }
    Some(assignment)
}
