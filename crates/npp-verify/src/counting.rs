//! The bounds that the reason `counting` stands for. They hold with equal counts too, which only leave
//! fewer partitions.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use crate::certificate::Objective;

/// No partition has a better value.
pub(crate) fn bound(weights: &[BigUint], parts: usize, objective: Objective) -> BigUint {
    let mut descending: Vec<_> = weights.iter().collect();
    descending.sort_unstable_by(|a, b| b.cmp(a));
    let ranked = |rank: usize| descending.get(rank - 1).copied().cloned().unwrap_or_default();
    let total: BigUint = weights.iter().sum();

    // Some part has at least the mean, one has the largest weight, and one has two of the `parts` + 1
    // largest. Weights past the last count as zero.
    let highest =
        total.div_ceil(&parts.into()).max(ranked(1)).max(ranked(parts) + ranked(parts + 1));
    if objective == Objective::Makespan {
        return highest;
    }
    // Every sum is a multiple of the common divisor.
    let divisor = common_divisor(weights.iter());
    let highest = highest.next_multiple_of(&divisor);
    // Beside the highest part, the others share what it leaves.
    let mut lowest = if parts == 1 { total.clone() } else { (&total - &highest) / (parts - 1) };
    // The j largest weights are in j parts at most, so `parts` - j others share no more than the rest.
    let mut rest = total;
    for largest in 1..parts {
        rest -= ranked(largest);
        lowest = lowest.min(&rest / (parts - largest));
    }
    let lowest = lowest.prev_multiple_of(&divisor);
    if objective == Objective::MaxMin { lowest } else { highest - lowest }
}

/// The greatest; 1 if they are all zero.
pub(crate) fn common_divisor<'a>(numbers: impl Iterator<Item = &'a BigUint>) -> BigUint {
    let mut divisor = BigUint::ZERO;
    for number in numbers {
        if !divisor.is_one() && !number.is_multiple_of(&divisor) {
            divisor = divisor.gcd(number);
        }
    }
    divisor.max(BigUint::one())
}
