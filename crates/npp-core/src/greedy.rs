//! The paper's greedy construction (section 4.4).

use std::ops::AddAssign;

use num_bigint::BigUint;

use crate::{Instance, Numbers};

/// Puts each number, largest first, on the lighter side, in exact arithmetic.
///
/// Equal numbers go in input order, and part 0 takes the number when the sides are level.
pub fn greedy(instance: &Instance) -> Vec<u32> {
    match instance.numbers() {
        Numbers::Narrow(numbers) => place::<_, u128>(numbers.iter().map(|&n| u128::from(n))),
        Numbers::Wide(numbers) => place::<_, BigUint>(numbers.iter()),
    }
}

fn place<N: Ord, Sum: Default + Ord + AddAssign<N>>(numbers: impl Iterator<Item = N>) -> Vec<u32> {
    let mut order: Vec<_> = numbers.map(std::cmp::Reverse).zip(0u32..).collect();
    order.sort_unstable();
    let mut assignment = vec![0; order.len()];
    let mut sums = [Sum::default(), Sum::default()];
    for (number, item) in order {
        let lighter = sums[1] < sums[0];
        sums[usize::from(lighter)] += number.0;
        assignment[item as usize] = lighter.into();
    }
    assignment
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_example_puts_67_with_25() {
        let instance = Instance::new("", [34, 67, 25, 51, 13]).unwrap();
        assert_eq!(greedy(&instance), [1, 0, 0, 1, 1]);
    }

    #[test]
    fn the_lowest_bit_of_a_wide_number_counts() {
        let base = BigUint::from(1u8) << 200u8;
        let numbers = [&base + 0u8, &base + 1u8, 1u8.into()].into_iter().collect();
        assert_eq!(
            greedy(&Instance::from_numbers("", numbers).unwrap()),
            [1, 0, 1]
        );
    }
}
