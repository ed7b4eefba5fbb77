//! Lists of integers of any width, and exact arithmetic on them.

use std::ops::AddAssign;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::Instance;
use crate::decimal::power_of_ten;

/// A list of non-negative integers, in the smallest form that holds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// Every number fits 64 bits. Their sum may not.
    Narrow(Vec<u64>),
    /// At least one number is wider.
    Wide(Vec<BigUint>),
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Narrow(Vec::new())
    }
}

impl Numbers {
    /// Appends a number, and widens the list if it must.
    #[inline]
    pub fn push(&mut self, number: BigUint) {
        match (&mut *self, number.to_u64()) {
            (Self::Narrow(numbers), Some(narrow)) => numbers.push(narrow),
            (Self::Narrow(numbers), None) => {
                *self = Self::Wide(numbers.iter().map(|&n| n.into()).chain([number]).collect());
            }
            (Self::Wide(numbers), _) => numbers.push(number),
        }
    }

    /// How many numbers there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(numbers) => numbers.len(),
            Self::Wide(numbers) => numbers.len(),
        }
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number at a position. Panics past the end.
    pub fn get(&self, item: usize) -> BigUint {
        match self {
            Self::Narrow(numbers) => numbers[item].into(),
            Self::Wide(numbers) => numbers[item].clone(),
        }
    }

    /// Each number as a big integer.
    #[doc(hidden)]
    pub fn to_vec(&self) -> Vec<BigUint> {
        (0..self.len()).map(|item| self.get(item)).collect()
    }

    /// The sum of the numbers at the chosen positions.
    pub fn sum_where(&self, chosen: impl Fn(usize) -> bool) -> BigUint {
        match self {
            Self::Narrow(numbers) => numbers
                .iter()
                .enumerate()
                .map(|(item, &number)| u128::from(number * u64::from(chosen(item))))
                .sum::<u128>()
                .into(),
            Self::Wide(numbers) => numbers
                .iter()
                .enumerate()
                .filter_map(|(item, number)| chosen(item).then_some(number))
                .sum(),
        }
    }

    /// Numbers that each have their own count of decimals, in units of the last place that any of them has,
    /// and that count. Fails with the position of one that this makes too wide.
    #[doc(hidden)]
    pub fn on_one_scale(self, decimals: &[u16]) -> Result<(Self, u16), usize> {
        let most = decimals.iter().copied().max().unwrap_or(0);
        if decimals.iter().all(|&own| own == most) {
            return Ok((self, most));
        }
        if let Some(scaled) = self.narrow_on_one_scale(decimals, most) {
            return Ok((Self::Narrow(scaled), most));
        }
        let powers: Vec<_> = (0..=most).map(power_of_ten).collect();
        let scaled = decimals.iter().enumerate().map(|(item, own)| {
            let number = self.get(item) * &powers[usize::from(most - own)];
            if number.bits() <= Instance::MAX_BITS { Ok(number) } else { Err(item) }
        });
        Ok((scaled.collect::<Result<_, _>>()?, most))
    }

    fn narrow_on_one_scale(&self, decimals: &[u16], most: u16) -> Option<Vec<u64>> {
        let Self::Narrow(numbers) = self else { return None };
        let scaled = |(number, own): (&u64, &u16)| {
            number.checked_mul(10u64.checked_pow((most - own).into())?)
        };
        let mut all = Vec::with_capacity(numbers.len());
        for number in numbers.iter().zip(decimals).map(scaled) {
            all.push(number?);
        }
        Some(all)
    }

    /// The sum of each part.
    #[doc(hidden)]
    pub fn sums(&self, assignment: &[u32], parts: usize) -> Vec<BigUint> {
        fn add_up<N, Sum: Clone + Default + AddAssign<N>>(
            numbers: impl Iterator<Item = N>,
            assignment: &[u32],
            parts: usize,
        ) -> Vec<Sum> {
            let mut sums = vec![Sum::default(); parts];
            numbers.zip(assignment).for_each(|(number, &part)| sums[part as usize] += number);
            sums
        }
        match self {
            Self::Narrow(numbers) => {
                let sums: Vec<u128> =
                    add_up(numbers.iter().map(|&n| u128::from(n)), assignment, parts);
                sums.into_iter().map(BigUint::from).collect()
            }
            Self::Wide(numbers) => add_up(numbers.iter(), assignment, parts),
        }
    }

    pub(crate) fn common_divisor(&self) -> BigUint {
        fn fold<N: Integer>(numbers: &[N]) -> N {
            let mut divisor = N::zero();
            for number in numbers {
                if !number.is_multiple_of(&divisor) {
                    divisor = divisor.gcd(number);
                }
                if divisor.is_one() {
                    break;
                }
            }
            divisor
        }
        match self {
            Self::Narrow(numbers) => fold(numbers).into(),
            Self::Wide(numbers) => fold(numbers),
        }
    }

    pub(crate) fn largest(&self) -> Option<BigUint> {
        match self {
            Self::Narrow(numbers) => numbers.iter().max().map(|&largest| largest.into()),
            Self::Wide(numbers) => numbers.iter().max().cloned(),
        }
    }

    /// The first among equals.
    #[doc(hidden)]
    pub fn place_of_largest(&self) -> Option<usize> {
        fn first<N: Ord>(numbers: &[N]) -> Option<usize> {
            let largest = numbers.iter().max()?;
            numbers.iter().position(|number| number == largest)
        }
        match self {
            Self::Narrow(numbers) => first(numbers),
            Self::Wide(numbers) => first(numbers),
        }
    }
}

impl FromIterator<BigUint> for Numbers {
    fn from_iter<I: IntoIterator<Item = BigUint>>(numbers: I) -> Self {
        let mut list = Self::default();
        numbers.into_iter().for_each(|number| list.push(number));
        list
    }
}
