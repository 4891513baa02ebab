//! Models and solutions as text that other solvers read: MPS, the LP format, and MIPLIB's solution format.

use std::fmt::{self, Write};
use std::ops::RangeInclusive;

use crate::model::{Column, Model, Relation, Row};

/// How far a solution may be outside a bound or a row.
const TOLERANCE: f64 = 1e-6;

/// Readers of the LP format limit the length of a line.
const TERMS_PER_LINE: usize = 6;

/// A model with a name for each column. Names must have no spaces.
pub struct Named<'a> {
    /// The model.
    pub model: &'a Model,
    /// The columns' names.
    pub names: Vec<String>,
    /// The objective is divided by this when written.
    pub objective_scale: f64,
}

/// A row's relation as the two formats spell it.
struct Spelling {
    mps_type: char,
    lp_operator: &'static str,
    right_hand_side: f64,
}

impl Spelling {
    fn of(row: &Row) -> Self {
        match row.relation() {
            Relation::AtMost(most) => Self { mps_type: 'L', lp_operator: "<=", right_hand_side: most },
            Relation::AtLeast(least) => Self { mps_type: 'G', lp_operator: ">=", right_hand_side: least },
            Relation::Equal(value) => Self { mps_type: 'E', lp_operator: "=", right_hand_side: value },
        }
    }
}

/// A column's coefficient in one row.
#[derive(Clone)]
struct Nonzero {
    row: usize,
    coefficient: f64,
}

impl Named<'_> {
    /// Free-format MPS.
    pub fn to_mps(&self) -> String {
        text_of(|text| self.write_mps(text))
    }

    /// The CPLEX LP format.
    pub fn to_lp(&self) -> String {
        text_of(|text| self.write_lp(text))
    }

    /// A solution in MIPLIB's format, or none if the values break a bound or a row.
    pub fn to_solution(&self, values: &[f64]) -> Option<String> {
        is_feasible(self.model, values).then(|| text_of(|text| self.write_solution(text, values)))
    }

    /// Each column with its name.
    fn columns(&self) -> impl Iterator<Item = (&Column, &String)> {
        self.model.columns().iter().zip(&self.names)
    }

    fn write_mps(&self, text: &mut String) -> fmt::Result {
        writeln!(text, "NAME prepack\nROWS\n N cost")?;
        for (index, row) in self.model.rows().iter().enumerate() {
            writeln!(text, " {} r{index}", Spelling::of(row).mps_type)?;
        }
        writeln!(text, "COLUMNS")?;
        self.write_mps_columns(text)?;
        writeln!(text, "RHS")?;
        for (index, row) in self.model.rows().iter().enumerate() {
            let value = Spelling::of(row).right_hand_side;
            if value != 0.0 {
                writeln!(text, "    rhs r{index} {value}")?;
            }
        }
        writeln!(text, "BOUNDS")?;
        for (column, name) in self.columns() {
            if *column.range.start() != 0.0 {
                writeln!(text, " LO bound {name} {}", column.range.start())?;
            }
            writeln!(text, " UP bound {name} {}", column.range.end())?;
        }
        writeln!(text, "ENDATA")
    }

    /// Writes the matrix column by column, with markers round each run of integer columns.
    fn write_mps_columns(&self, text: &mut String) -> fmt::Result {
        let mut nonzeros_by_column = vec![Vec::new(); self.model.columns().len()];
        for (index, row) in self.model.rows().iter().enumerate() {
            for &(var, coefficient) in &row.terms {
                nonzeros_by_column[var.index()].push(Nonzero { row: index, coefficient });
            }
        }
        let mut is_in_integers = false;
        for ((column, name), nonzeros) in self.columns().zip(nonzeros_by_column) {
            if column.integer != is_in_integers {
                writeln!(text, "    MARKER 'MARKER' '{}'", if column.integer { "INTORG" } else { "INTEND" })?;
                is_in_integers = column.integer;
            }
            writeln!(text, "    {name} cost {}", column.cost / self.objective_scale)?;
            for Nonzero { row, coefficient } in nonzeros {
                writeln!(text, "    {name} r{row} {coefficient}")?;
            }
        }
        if is_in_integers {
            writeln!(text, "    MARKER 'MARKER' 'INTEND'")?;
        }
        Ok(())
    }

    fn write_lp(&self, text: &mut String) -> fmt::Result {
        write!(text, "Minimize\n cost:")?;
        for (position, (column, name)) in self.columns().enumerate() {
            write_lp_term(text, position, column.cost / self.objective_scale, name)?;
        }
        writeln!(text, "\nSubject To")?;
        for (index, row) in self.model.rows().iter().enumerate() {
            write!(text, " r{index}:")?;
            for (position, &(var, coefficient)) in row.terms.iter().enumerate() {
                write_lp_term(text, position, coefficient, &self.names[var.index()])?;
            }
            let Spelling { lp_operator, right_hand_side, .. } = Spelling::of(row);
            writeln!(text, " {lp_operator} {right_hand_side}")?;
        }
        writeln!(text, "Bounds")?;
        for (column, name) in self.columns() {
            writeln!(text, " {} <= {name} <= {}", column.range.start(), column.range.end())?;
        }
        writeln!(text, "General")?;
        for (column, name) in self.columns() {
            if column.integer {
                writeln!(text, " {name}")?;
            }
        }
        writeln!(text, "End")
    }

    fn write_solution(&self, text: &mut String, values: &[f64]) -> fmt::Result {
        writeln!(text, "=obj= {}", self.model.objective(values) / self.objective_scale)?;
        for (name, value) in self.names.iter().zip(values) {
            // Adding 0 turns -0 into 0.
            writeln!(text, "{name} {}", value + 0.0)?;
        }
        Ok(())
    }
}

/// Writes the term at `position` in a sum, on a new line if one is due.
fn write_lp_term(text: &mut String, position: usize, coefficient: f64, name: &str) -> fmt::Result {
    if (position + 1).is_multiple_of(TERMS_PER_LINE) {
        writeln!(text)?;
    }
    write!(text, " {coefficient:+} {name}")
}

/// Whether the values keep to every bound and row. It does not check that integer columns are whole.
fn is_feasible(model: &Model, values: &[f64]) -> bool {
    let is_within = |range: &RangeInclusive<f64>, value: f64| {
        (range.start() - TOLERANCE..=range.end() + TOLERANCE).contains(&value)
    };
    let activity = |row: &Row| row.terms.iter().map(|&(var, coefficient)| coefficient * values[var.index()]).sum();
    model.columns().iter().zip(values).all(|(column, &value)| is_within(&column.range, value))
        && model.rows().iter().all(|row| is_within(&row.range, activity(row)))
}

/// The text that `write` produces.
fn text_of(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    write(&mut text).expect("a string takes any write");
    text
}
