//! Parses as much of the MPS format as MIPLIB's pre-pack models use.

use std::collections::{BTreeMap, HashMap};

/// The letters that name the model's variables. See the parent module for what each means.
const LETTERS: &str = "oqtuvwxy";

/// A message quotes at most this many characters of a line.
const LONGEST_QUOTE: usize = 40;

/// The error is the reason why the file is not one of the models.
pub(super) type Parsed<T> = Result<T, String>;

#[derive(Default)]
pub(super) struct Mps<'a> {
    pub name: &'a str,
    pub rows: Vec<Row>,
    row_by_name: HashMap<&'a str, usize>,
    pub columns: HashMap<&'a str, Column>,
}

#[derive(Default)]
pub(super) struct Row {
    /// `N` for the objective, and `E`, `L` or `G` for a constraint.
    pub sense: char,
    /// A bit for each of [`LETTERS`] that is among the row's columns.
    letter_bits: u8,
    pub right_side: f64,
}

/// A variable, whose name is a letter and two or more indices, as in `u(3,12)`.
#[derive(Default)]
pub(super) struct Column {
    pub letter: char,
    indices: Vec<usize>,
    pub cost: f64,
    pub upper_bound: Option<f64>,
    /// Kept only for `u` and `t`, which lead to the demand and the capacities.
    pub coefficients: Vec<Coefficient>,
}

pub(super) struct Coefficient {
    pub row: usize,
    pub value: f64,
}

/// The columns of one letter, by their first two indices.
pub(super) type ColumnsByIndex<'a> = BTreeMap<(usize, usize), &'a Column>;

impl Row {
    /// The letters of the row's columns, in alphabetical order.
    pub fn letters(&self) -> String {
        let present = LETTERS.char_indices().filter(|(bit, _)| self.letter_bits & (1 << bit) != 0);
        present.map(|(_, letter)| letter).collect()
    }
}

impl Column {
    /// A name of another form gives a column with the letter `?`, or with no indices.
    fn named(name: &str) -> Self {
        let (letter, indices) = name.strip_suffix(')').and_then(|name| name.split_once('(')).unwrap_or_default();
        let indices: Result<Vec<usize>, _> = indices.split(',').map(str::parse).collect();
        Self { letter: letter.parse().unwrap_or('?'), indices: indices.unwrap_or_default(), ..Self::default() }
    }
}

impl<'a> Mps<'a> {
    pub fn parse(text: &'a str) -> Parsed<Self> {
        let mut mps = Self::default();
        let mut section = "";
        let mut fields = Vec::new();
        for (number, line) in (1_usize..).zip(text.lines()) {
            if line.starts_with('*') || line.trim().is_empty() {
                continue;
            }
            fields.clear();
            fields.extend(line.split_ascii_whitespace());
            // A section's data is indented, and its heading is not.
            if line.starts_with([' ', '\t']) {
                mps.add_line(section, &fields).map_err(|cause| format!("line {number}: {cause}"))?;
                continue;
            }
            match fields.as_slice() {
                ["NAME", name @ ..] => mps.name = name.first().unwrap_or(&""),
                ["ENDATA"] => return Ok(mps),
                [heading @ ("ROWS" | "COLUMNS" | "RHS" | "BOUNDS")] => section = heading,
                _ => {
                    let quote: String = line.chars().take(LONGEST_QUOTE).collect();
                    return Err(format!("line {number}: the section {quote:?} is not expected"));
                }
            }
        }
        Err("it ends before ENDATA".to_owned())
    }

    pub fn columns_of(&self, letter: char) -> ColumnsByIndex<'_> {
        let chosen = self.columns.values().filter(|column| column.letter == letter);
        chosen.map(|column| ((column.indices[0], column.indices[1]), column)).collect()
    }

    fn add_line(&mut self, section: &str, fields: &[&'a str]) -> Parsed<()> {
        match (section, fields) {
            ("ROWS", [sense, name]) => {
                self.row_by_name.insert(name, self.rows.len());
                self.rows.push(Row { sense: sense.chars().next().unwrap_or('?'), ..Row::default() });
            }
            ("COLUMNS", [_, "'MARKER'", _]) => {}
            // Each pair is a row's name and a number.
            ("COLUMNS" | "RHS", [name, pairs @ ..]) if pairs.len() % 2 == 0 => {
                for pair in pairs.chunks(2) {
                    let row = *self.row_by_name.get(pair[0]).ok_or_else(|| format!("there is no row {:?}", pair[0]))?;
                    let value = parse_number(pair[1])?;
                    if section == "RHS" {
                        self.rows[row].right_side = value;
                    } else {
                        self.add_coefficient(name, row, value)?;
                    }
                }
            }
            ("BOUNDS", [kind, _, name, value @ ..]) => {
                let value = value.first().map(|value| parse_number(value)).transpose()?;
                self.add_bound(name, kind, value)?;
            }
            _ => return Err("this line is not understood".to_owned()),
        }
        Ok(())
    }

    fn add_coefficient(&mut self, column_name: &'a str, row: usize, value: f64) -> Parsed<()> {
        let column = self.columns.entry(column_name).or_insert_with(|| Column::named(column_name));
        let Some(bit) = LETTERS.find(column.letter).filter(|_| column.indices.len() >= 2) else {
            return Err(format!("the column {column_name:?} is not one of the model's"));
        };
        self.rows[row].letter_bits |= 1 << bit;
        if self.rows[row].sense == 'N' {
            column.cost = value;
        } else if matches!(column.letter, 'u' | 't') {
            column.coefficients.push(Coefficient { row, value });
        }
        Ok(())
    }

    /// Keeps an upper bound, and passes over a bound that the model always has. Any other is an error.
    fn add_bound(&mut self, column_name: &str, kind: &str, value: Option<f64>) -> Parsed<()> {
        let column = self.columns.get_mut(column_name).ok_or_else(|| format!("there is no column {column_name:?}"))?;
        match (kind, column.letter, value) {
            ("UP" | "UI", 'o' | 'y' | 't' | 'v', _) | ("FX", 'o', Some(0.0)) => column.upper_bound = value,
            ("LI" | "LO", _, Some(0.0)) | ("FR", 'x' | 'q', _) | ("BV", 't' | 'v', _) => {}
            _ => return Err(format!("the {kind} bound on {column_name} is not part of the model")),
        }
        Ok(())
    }
}

fn parse_number(text: &str) -> Parsed<f64> {
    text.parse().map_err(|_| format!("{text:?} is not a number"))
}
