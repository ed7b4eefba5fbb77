//! Free items of weight zero in every column, which a search leaves wherever they fell.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use npp_core::{Instance, Numbers, sorting};

/// Moves each to the part that has the fewest items by then, which changes no sum. An item counts for its `size`.
pub(super) fn spread_zeros(
    instance: &Instance,
    assignment: &mut [u32],
    size: impl Fn(usize) -> usize,
) {
    let columns: Vec<_> = instance.columns().collect();
    let columns: Vec<_> = columns.iter().map(Instance::numbers).collect();
    let is_zero = |item: usize| {
        instance.pin(item).is_none()
            && columns.iter().all(|numbers| match numbers {
                Numbers::Narrow(numbers) => numbers[item] == 0,
                Numbers::Wide(numbers) => numbers[item].bits() == 0,
            })
    };
    let mut zeros: Vec<_> = (0..instance.items()).filter(|&item| is_zero(item)).collect();
    if zeros.is_empty() || instance.goal().equal_count() {
        return;
    }
    let mut counts = vec![0; instance.goal().parts()];
    (0..instance.items())
        .filter(|&item| !is_zero(item))
        .for_each(|item| counts[assignment[item] as usize] += size(item));
    let mut fewest: BinaryHeap<_> = counts.into_iter().zip(0u32..).map(Reverse).collect();
    sorting::sort_by_key(&mut zeros, |&item| Reverse(size(item)));
    for item in zeros {
        let Reverse((count, part)) = &mut *fewest.peek_mut().expect("there is a part");
        (assignment[item], *count) = (*part, *count + size(item));
    }
}
