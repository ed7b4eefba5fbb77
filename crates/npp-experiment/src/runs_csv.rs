//! Records as `runs.csv`.

use std::path::Path;
use std::str::FromStr;

use csv::{ReaderBuilder, StringRecord, Trim};
use npp_formats::{FileError, parse_integer, read_text, write_whole};

use crate::{Key, Record};

const VERSION: &str = "1";
const HEADER: &str = "instance,n,parts,algorithm,seed,budget,status,value,evaluations,seconds,assignment,error,instance_hash,format\n";
/// A spreadsheet takes a cell that starts with one of these for a formula. The apostrophe that
/// disarms them is listed too, so that reading can always remove one.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// Replaces `path` with these records, whole or not at all.
pub fn write_runs<'a>(
    path: &Path,
    records: impl IntoIterator<Item = &'a Record>,
) -> Result<(), FileError> {
    let mut bytes = HEADER.as_bytes().to_vec();
    bytes.extend(records.into_iter().flat_map(row));
    write_whole(path, &bytes)
}

pub(crate) fn row(record: &Record) -> Vec<u8> {
    let text = |cell: &str| {
        if cell.starts_with(GUARDED) {
            format!("'{cell}")
        } else {
            cell.to_owned()
        }
    };
    let (status, value, error) = match &record.value {
        Ok(value) => ("ok", value.to_string(), ""),
        Err(error) => ("failed", String::new(), error.as_str()),
    };
    let parts: Vec<_> = record.assignment.iter().map(u32::to_string).collect();
    let cells = [
        &text(&record.key.instance),
        &record.items.to_string(),
        "2",
        &text(&record.key.algorithm),
        &record.key.seed.to_string(),
        &record.key.budget.to_string(),
        status,
        &value,
        &record.evaluations.to_string(),
        &format!("{:.6}", record.seconds),
        &parts.join(" "),
        &text(error),
        // The letter keeps a spreadsheet from reading the hash as a number.
        &format!("x{}", record.instance_hash),
        VERSION,
    ];
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer
        .write_record(cells)
        .expect("memory takes every write");
    writer.into_inner().expect("memory takes every write")
}

/// Reads records. Columns are found by name, and unknown ones are ignored.
pub fn read_runs(path: &Path) -> Result<Vec<Record>, FileError> {
    parse_runs(path, &read_text(path)?)
}

pub(crate) fn parse_runs(path: &Path, text: &str) -> Result<Vec<Record>, FileError> {
    let first_line = text.trim_start().lines().next().unwrap_or_default();
    let delimiter = b",;\t"
        .iter()
        .find(|delimiter| first_line.as_bytes().contains(delimiter));
    let mut reader = (ReaderBuilder::new().flexible(true).trim(Trim::Headers))
        .delimiter(*delimiter.unwrap_or(&b','))
        .from_reader(text.as_bytes());
    let header = reader
        .headers()
        .map_err(|cause| FileError::new(path, cause))?
        .clone();
    let mut records = Vec::new();
    for cells in reader.records() {
        let cells = cells.map_err(|cause| FileError::new(path, cause))?;
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            let line = cells
                .position()
                .map_or(0, |position| first_line_at(text, position));
            let record = Row {
                header: &header,
                cells: &cells,
                line,
            }
            .record();
            records.push(record.map_err(|cause| FileError::at_line(path, line, cause))?);
        }
    }
    Ok(records)
}

/// The reader's position for a record lies before the empty lines that it skipped.
fn first_line_at(text: &str, position: &csv::Position) -> u64 {
    let skipped = text.as_bytes()[position.byte() as usize..]
        .iter()
        .take_while(|&&byte| byte == b'\n');
    position.line() + skipped.count() as u64
}

struct Row<'a> {
    line: u64,
    header: &'a StringRecord,
    cells: &'a StringRecord,
}

impl Row<'_> {
    fn record(&self) -> Result<Record, String> {
        if self.cells.len() != self.header.len() {
            return Err(format!(
                "{} cells, where the header on the first line has {}",
                self.cells.len(),
                self.header.len()
            ));
        }
        if let Some(version) = self
            .optional("format")
            .filter(|version| *version != VERSION)
        {
            return Err(format!(
                "format {version:?} is unknown; this npp reads format {VERSION}"
            ));
        }
        if let Some(parts) = self.optional("parts").filter(|parts| *parts != "2") {
            return Err(format!("parts must be 2, not {parts:?}"));
        }
        let value = match self.cell("status")?.trim().to_lowercase().as_str() {
            "ok" => Ok(parse_integer(self.cell("value")?.trim())
                .map_err(|cause| format!("value: {cause}"))?),
            "failed" => Err(self.text("error").unwrap_or_default()),
            other => return Err(format!("status must be ok or failed, not {other:?}")),
        };
        let seconds = self.optional("seconds").unwrap_or("0").replace(',', ".");
        let parts = self
            .optional("assignment")
            .unwrap_or_default()
            .split_whitespace();
        Ok(Record {
            key: Key {
                instance: self.text("instance")?,
                algorithm: self.text("algorithm")?.trim().to_owned(),
                seed: number("seed", self.cell("seed")?)?,
                budget: number("budget", self.cell("budget")?)?,
            },
            items: number("n", self.cell("n")?)?,
            value,
            evaluations: number("evaluations", self.optional("evaluations").unwrap_or("0"))?,
            seconds: number("seconds", &seconds)?,
            assignment: parts
                .map(|part| number("assignment", part))
                .collect::<Result<_, _>>()?,
            line: Some(self.line),
            instance_hash: self
                .optional("instance_hash")
                .unwrap_or_default()
                .trim_start_matches('x')
                .to_owned(),
        })
    }

    fn cell(&self, column: &str) -> Result<&str, String> {
        let place = self
            .header
            .iter()
            .position(|name| name.eq_ignore_ascii_case(column));
        place
            .map(|place| &self.cells[place])
            .ok_or_else(|| format!("the header has no column {column:?}"))
    }

    fn optional(&self, column: &str) -> Option<&str> {
        self.cell(column)
            .ok()
            .map(str::trim)
            .filter(|cell| !cell.is_empty())
    }

    fn text(&self, column: &str) -> Result<String, String> {
        let cell = self.cell(column)?;
        Ok(cell.strip_prefix('\'').unwrap_or(cell).to_owned())
    }
}

fn number<T: FromStr>(column: &str, cell: &str) -> Result<T, String> {
    cell.trim()
        .parse()
        .map_err(|_| format!("{column}: expected a number in plain digits, found {cell:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Vec<Record>, FileError> {
        parse_runs(Path::new("runs.csv"), text)
    }

    #[test]
    fn format_one_reads_and_writes_back_with_formulas_disarmed() {
        let rows = "\"'=a,b\",2,2,sa,1,10,ok,2,9,0.500000,0 1,,x00ff,1\n''q,2,2,ts,1,10,failed,,0,0.000000,,'-boom,x00ff,1\n";
        let records = parse(&format!("{HEADER}{rows}")).unwrap();
        assert_eq!(
            [&records[0].key.instance, &records[1].key.instance],
            ["=a,b", "'q"]
        );
        assert_eq!(
            [&records[0].value, &records[1].value],
            [&Ok(2u8.into()), &Err("-boom".into())]
        );
        assert_eq!(
            records.iter().flat_map(row).collect::<Vec<_>>(),
            rows.as_bytes()
        );
    }

    #[test]
    fn columns_are_found_by_name_and_faults_by_line() {
        let header = "Value;note;status;budget;seed;algorithm;n;instance\n";
        assert_eq!(
            parse(&format!("{header}7;hi;ok;10;3;sa;2;a\n;;\n")).unwrap()[0].value,
            Ok(7u8.into())
        );
        for bad in [
            "7.5;;ok;10;3;sa;2;a",
            "7;;fine;10;3;sa;2;a",
            "7;;ok;10;-3;sa;2;a",
            "7;;ok",
        ] {
            assert!(
                parse(&format!("{header}{bad}"))
                    .unwrap_err()
                    .to_string()
                    .starts_with("runs.csv: line 2: ")
            );
        }
        assert!(
            parse(&format!("{HEADER}a,2,2,sa,1,10,ok,2,9,0,0 1,,,2"))
                .unwrap_err()
                .to_string()
                .contains("format")
        );
    }
}
