//! Exact numbers in the caller's units.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use npp_core::{BigUint, Instance, with_point};

use crate::Unfit;

/// An exact decimal number of zero or more: a sum, a value, a bound, or a weight parsed from text.
///
/// ```
/// let quantity: npp_solver::Quantity = "1.250".parse()?;
/// assert_eq!((quantity.to_string(), quantity.to_f64()), ("1.25".into(), 1.25));
/// # Ok::<(), npp_solver::Unfit>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Quantity {
    pub(crate) digits: BigUint,
    /// As few as can be.
    pub(crate) decimals: u16,
}

impl Quantity {
    pub(crate) fn new(mut digits: BigUint, mut decimals: u16) -> Self {
        while decimals > 0 && (&digits % 10u8).bits() == 0 {
            (digits, decimals) = (digits / 10u8, decimals - 1);
        }
        Self { digits, decimals }
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().expect("plain digits are a float")
    }

    /// `None` if it is no whole number, or does not fit the type: `value.to_integer::<u64>()`.
    pub fn to_integer<T: TryFrom<BigUint>>(&self) -> Option<T> {
        (self.decimals == 0).then(|| self.digits.clone().try_into().ok())?
    }
}

impl FromStr for Quantity {
    type Err = Unfit;

    /// Reads the likes of `12`, `0.25` and `1.5e-7`.
    fn from_str(text: &str) -> Result<Self, Unfit> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (all, exponent) = ([whole, fraction].concat(), exponent.parse::<i64>());
        let is_plain = !all.is_empty() && all.bytes().all(|byte| byte.is_ascii_digit());
        let exponent = exponent.ok().filter(|_| is_plain).ok_or(Unfit::NotFinite)?;
        let leading = all.trim_end_matches('0');
        let digits = leading.trim_start_matches('0');
        if digits.is_empty() {
            return Ok(Self::new(BigUint::ZERO, 0));
        }
        if text.starts_with('-') {
            return Err(Unfit::Negative);
        }
        let power = exponent.saturating_add(whole.len() as i64 - leading.len() as i64);
        let (zeros, decimals) = (power.max(0).unsigned_abs(), power.min(0).unsigned_abs());
        if (digits.len() as u64 + zeros).max(decimals) > Instance::MAX_DIGITS as u64 {
            return Err(Unfit::TooWide);
        }
        let digits =
            digits.parse::<u64>().map(BigUint::from).or_else(|_| digits.parse::<BigUint>());
        let digits = digits.expect("they are plain digits") * BigUint::from(10u8).pow(zeros as u32);
        Ok(Self { digits, decimals: decimals as u16 })
    }
}

impl Ord for Quantity {
    fn cmp(&self, other: &Self) -> Ordering {
        let scaled =
            |own: &Self, by: &Self| &own.digits * BigUint::from(10u8).pow(by.decimals.into());
        scaled(self, other).cmp(&scaled(other, self))
    }
}

impl PartialOrd for Quantity {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Quantity {
    /// Every digit, whatever the precision asked for.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad_integral(true, "", &with_point(&self.digits, self.decimals))
    }
}

impl fmt::Debug for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
