//! Uniform random instances, and the paper suite.

use std::fmt;

use npp_core::{BigUint, Instance, InstanceError, Stream};

use super::Suite;

/// A name in a stored file cannot ask for more numbers than this.
const MOST_NUMBERS_BY_NAME: usize = 100_000;

/// The range that numbers are drawn from.
#[derive(Clone, Copy, Debug)]
pub enum Width {
    /// Exactly this many decimal digits: from 10^(D−1) up to, but not including, 10^D.
    Digits(u16),
    /// At most this many bits: from 0 up to, but not including, 2^B.
    Bits(u16),
}

/// A numbered series of instances of one class. It displays as its flags of `npp generate`.
#[derive(Clone, Copy, Debug)]
pub struct Generator {
    items: usize,
    dimensions: usize,
    width: Width,
    seed: u64,
}

impl Generator {
    /// The seed of the built-in instances: the paper's year, fixed before any run.
    pub const SUITE_SEED: u64 = 2017;

    /// The series of instances with `items` numbers each.
    pub fn new(items: usize, width: Width, seed: u64) -> Self {
        Self { items, dimensions: 1, width, seed }
    }

    /// The series whose items have so many numbers each. With several, names begin like `n035x4`.
    pub fn with_dimensions(self, dimensions: usize) -> Self {
        Self { dimensions, ..self }
    }

    /// The built-in instances: five of each of the paper's sizes, with ten-digit numbers.
    pub fn suite() -> Vec<Instance> {
        Suite::PAPER.instances()
    }

    /// One instance of the series, named like `n035-2`. It does not depend on the others.
    pub fn instance(&self, index: u32) -> Result<Instance, InstanceError> {
        self.named(&format!("{}-{index}", self.shape()), index)
    }

    /// The same numbers, under a name that no other series has: `n035-d10-s2017-2`.
    pub fn distinct_instance(&self, index: u32) -> Result<Instance, InstanceError> {
        let (unit, width) = self.unit_and_width();
        self.named(&format!("{}-{}{width}-s{}-{index}", self.shape(), &unit[..1], self.seed), index)
    }

    /// The instance that [`Generator::distinct_instance`] gives this name, unless it is huge.
    #[doc(hidden)]
    pub fn instance_named(name: &str) -> Option<Instance> {
        let [shape, width, seed, index] = name.split('-').collect::<Vec<_>>().try_into().ok()?;
        let (items, dimensions) = shape.split_once('x').unwrap_or((shape, "1"));
        let items: usize = items.strip_prefix('n')?.parse().ok()?;
        let dimensions = dimensions.parse().ok()?;
        let (unit, width) = width.split_at_checked(1)?;
        let width = width.parse().ok().filter(|&width| u64::from(width) <= Instance::MAX_BITS)?;
        let series = Self::new(
            Some(items).filter(|items| items.saturating_mul(dimensions) <= MOST_NUMBERS_BY_NAME)?,
            if unit == "d" { Width::Digits(width) } else { Width::Bits(width) },
            seed.strip_prefix('s')?.parse().ok()?,
        )
        .with_dimensions(dimensions);
        series.distinct_instance(index.parse().ok()?).ok().filter(|made| made.name() == name)
    }

    fn shape(&self) -> String {
        match self.dimensions {
            1 => format!("n{:03}", self.items),
            dimensions => format!("n{:03}x{dimensions}", self.items),
        }
    }

    fn unit_and_width(&self) -> (&str, u16) {
        match self.width {
            Width::Digits(digits) => ("digits", digits),
            Width::Bits(bits) => ("bits", bits),
        }
    }

    pub(super) fn named(&self, name: &str, index: u32) -> Result<Instance, InstanceError> {
        Instance::check_size(self.items, self.dimensions)?;
        let (least, span) = match self.width {
            Width::Digits(digits) => {
                let least = BigUint::from(10u8).pow(digits.saturating_sub(1).into());
                (least.clone(), least * 9u8)
            }
            Width::Bits(bits) => (BigUint::ZERO, BigUint::from(1u8) << bits),
        };
        let mut stream = Stream::keyed(&[self.to_string().as_bytes(), &index.to_le_bytes()]);
        let bits = (&span - 1u8).bits();
        let draws = std::iter::repeat_with(|| {
            let bytes: Vec<_> =
                (0..bits.div_ceil(64)).flat_map(|_| stream.word().to_le_bytes()).collect();
            BigUint::from_bytes_le(&bytes) >> (bits.next_multiple_of(64) - bits)
        });
        let mut numbers = draws.filter(|draw| *draw < span).map(|draw| draw + &least);
        let columns = (0..self.dimensions).map(|_| numbers.by_ref().take(self.items).collect());
        Instance::from_columns(name, columns.collect())
    }
}

/// This text also keys the random stream, so it must not change.
impl fmt::Display for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, width) = self.unit_and_width();
        write!(formatter, "--n {} --{unit} {width} --seed {}", self.items, self.seed)?;
        match self.dimensions {
            1 => Ok(()),
            dimensions => write!(formatter, " --dimensions {dimensions}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distinct_name_gives_its_instance_back() {
        for (width, dimensions, name) in [
            (Width::Digits(7), 1, "n035-d7-s9-2"),
            (Width::Bits(70), 1, "n035-b70-s9-2"),
            (Width::Bits(9), 4, "n035x4-b9-s9-2"),
        ] {
            let series = Generator::new(35, width, 9).with_dimensions(dimensions);
            let made = series.distinct_instance(2).unwrap();
            assert_eq!((made.name(), made.items(), made.dimensions()), (name, 35, dimensions));
            assert_eq!(Generator::instance_named(name).unwrap().fingerprint(), made.fingerprint());
        }
        let shapes = ["n9999999", "n000", "n35", "n035x1", "n035x0", "n999x999", "n000x9999999999"];
        let misshapen = shapes.map(|shape| format!("{shape}-b9-s9-2"));
        for name in misshapen.iter().map(String::as_str).chain(["n035-2", "n035-x7-s9-2"]) {
            assert!(Generator::instance_named(name).is_none(), "{name}");
        }
    }

    #[test]
    fn numbers_fill_their_range_evenly() {
        for (width, range) in [(Width::Digits(1), 1u8..10), (Width::Bits(3), 0..8)] {
            let instance = Generator::new(1000 * range.len(), width, 1).instance(1).unwrap();
            let count = |number: u8| {
                (0..instance.items()).filter(|&item| instance.number(item) == number.into()).count()
            };
            let counts: Vec<_> = range.map(count).collect();
            assert_eq!(counts.iter().sum::<usize>(), instance.items());
            assert!(counts.iter().all(|count| (880..1120).contains(count)), "{counts:?}");
        }
    }
}
