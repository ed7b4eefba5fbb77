//! An answer for a person.

use npp_core::{BigUint, Scale};
use npp_formats::printable;
use num_traits::ToPrimitive;

use super::Answer;
use super::stacks::{Stack, side_by_side};

const BAR_CELLS: usize = 30;
/// The table lists the members of each part up to this many characters in all.
const MOST_LISTED: usize = 20_000;
pub(super) const LINE_WIDTH: usize = 100;

impl Answer<'_> {
    /// For a person: who is in each part, the parts' sums, then the value and how far it is from proven.
    pub fn table(&self) -> impl Iterator<Item = String> {
        let listing = self
            .listing()
            .unwrap_or_else(|| vec!["--format csv gives the part of each item.".to_owned()]);
        let sums: Box<dyn Iterator<Item = String>> = match &self.columns[..] {
            [_] if self.has_means() => {
                let mut stacks = self.first_stacks();
                stacks.push(self.stack_of_means(0, "mean"));
                Box::new(side_by_side(stacks))
            }
            [_] => Box::new(self.bars()),
            _ => Box::new(self.by_part().chain([String::new()]).chain(self.by_column())),
        };
        listing
            .into_iter()
            .chain([String::new()])
            .chain(sums)
            .chain([String::new()])
            .chain(self.remarks())
            .chain([self.verdict()])
    }

    /// `None` if it would be too long.
    fn listing(&self) -> Option<Vec<String>> {
        let (mut parts, mut length) = (std::collections::BTreeMap::<_, Vec<String>>::new(), 0);
        let unit = self.columns[0].heading.unit.as_ref();
        for (item, part) in self.placed() {
            let word = match self.names.map(|names| names.get(item)) {
                // Commas set the items apart.
                Some(name) if name.contains(',') => format!("\"{}\"", printable(name)),
                Some(name) if !name.is_empty() => printable(name),
                _ if self.columns.len() > 1 || self.columns[0].heading.is_count => {
                    format!("#{}", item + 1)
                }
                _ if self.has_means() => self.weight(0, item),
                _ if unit.is_some() => self.in_own_form(&self.instance.number(item), unit),
                _ => self.shown(&self.instance.number(item)),
            };
            length = Some(length + word.len() + 2).filter(|&length| length <= MOST_LISTED)?;
            let lines = parts.entry(part).or_default();
            match lines.last_mut() {
                None => lines.push(format!("part {}: {word}", printable(&self.part_name(part)))),
                Some(line) if line.chars().count() + word.chars().count() + 3 <= LINE_WIDTH => {
                    line.extend([", ", &word])
                }
                Some(line) => {
                    line.push(',');
                    lines.push(format!("  {word}"));
                }
            }
        }
        Some(parts.into_values().flatten().collect())
    }

    /// A row for each part. Its bar shows its level, so that a good split has even bars whatever the shares.
    fn bars(&self) -> impl Iterator<Item = String> {
        let (mut stacks, levels) = (self.first_stacks(), self.levels(0));
        let items = stacks.remove(1).at_least(self.instance.items().to_string().len());
        stacks.insert(1, items);
        stacks.extend(self.sums_and_targets(0, "sum"));
        if self.instance.shares().is_some() && self.instance.scale() == Scale::None {
            stacks.push(Stack::new(
                "level",
                levels.iter().map(|level| self.level_in_column(0, level)),
            ));
        }
        let largest = levels.iter().max().expect("there is a part");
        let bar = |level: &BigUint| {
            let cells = (level * (2 * BAR_CELLS) + largest) / (largest * 2u8).max(1u8.into());
            "█".repeat(cells.to_usize().unwrap_or(BAR_CELLS))
        };
        stacks.push(Stack::new("", levels.iter().map(bar)).unaligned());
        side_by_side(stacks)
    }

    /// Each part's name, its count of items, and any share.
    pub(super) fn first_stacks(&self) -> Vec<Stack> {
        let counts = self.counts();
        let mut stacks = vec![
            Stack::new("part", (0..counts.len()).map(|part| printable(&self.part_name(part)))),
            Stack::new("items", counts.iter().map(ToString::to_string)),
        ];
        stacks.extend(
            self.has_shares().then(|| Stack::new("share", self.parts.shares.iter().cloned())),
        );
        stacks
    }

    /// The sums in one column, and beside them any targets; or else the means.
    pub(super) fn sums_and_targets(&self, place: usize, heading: &str) -> Vec<Stack> {
        if self.has_means() {
            return vec![self.stack_of_means(place, heading)];
        }
        let sums = &self.columns[place].sums;
        let mut stacks =
            vec![Stack::new(heading, sums.iter().map(|sum| self.in_column(place, sum)))];
        let targets =
            (0..sums.len()).map(|part| self.fraction_in_column(place, &self.target(place, part)));
        stacks.extend(self.has_shares().then(|| Stack::new("target", targets)));
        stacks
    }
}
