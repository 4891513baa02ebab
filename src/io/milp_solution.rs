//! The `.sol` files of MILP solvers: MIPLIB's, Gurobi's, SCIP's, CBC's, HiGHS's and CPLEX's.

use quick_xml::events::{BytesStart, Event};

use super::paths::extension;
use super::source::Source;
use super::text::{numbered_lines, shortened};
use crate::error::Result;

type Parsed<T> = std::result::Result<T, String>;

const NO_SOLUTION: &str = "it says that the solver found no solution";

/// What a solver says of a model's columns.
#[derive(Debug, Default)]
pub(crate) struct MilpSolution {
    /// Each column's name and value. Some solvers leave out those that are 0.
    pub values: Vec<(String, f64)>,
    pub objective: Option<f64>,
}

/// The words of a line that is not blank.
struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

impl Line<'_> {
    fn value(&self, word: &str) -> Parsed<f64> {
        finite_number(word).map_err(|cause| format!("line {}: {cause}", self.number))
    }

    fn unexpected(&self) -> String {
        let text = shortened(&self.words.join(" "), 60);
        format!("line {}: expected a column's name and its value, and found {text:?}", self.number)
    }
}

impl MilpSolution {
    pub fn is_in(source: &Source) -> bool {
        extension(&source.path) == "sol"
    }

    pub fn read(source: &Source) -> Result<Self> {
        Self::parse(&source.text()?).map_err(|cause| source.error(cause))
    }

    /// Tells the format by how the text begins.
    fn parse(text: &str) -> Parsed<Self> {
        let lines: Vec<Line<'_>> = numbered_lines(text)
            .map(|(number, line)| Line { number, words: line.split_whitespace().collect() })
            .filter(|line| !line.words.is_empty())
            .collect();
        let Some((first, rest)) = lines.split_first() else { return Err("it has only blank lines".to_owned()) };
        match first.words[..] {
            [word, ..] if word.starts_with('<') => Self::of_cplex(text),
            ["Model", "status"] => Self::of_highs(rest),
            ["Columns"] => Self::of_highs_table(rest),
            [.., "-", "objective", "value", _] => Self::of_cbc(first, rest),
            _ => Self::of_pairs(&lines),
        }
    }

    /// MIPLIB, Gurobi and SCIP put a name and a value on each line, and differ in how they state the objective.
    fn of_pairs(lines: &[Line<'_>]) -> Parsed<Self> {
        let mut solution = Self::default();
        for line in lines {
            match line.words[..] {
                ["=obj=", value] | ["#", "Objective", "value", "=", value] | ["objective", "value:", value] => {
                    solution.objective = Some(line.value(value)?);
                }
                ["=infeas="] | ["no", "solution", "available"] => return Err(NO_SOLUTION.to_owned()),
                ["solution", "status:", ..] => {}
                [word, ..] if word.starts_with('#') => {}
                [name, value] => solution.values.push((name.to_owned(), line.value(value)?)),
                [name, value, cost] if cost.starts_with("(obj:") => {
                    solution.values.push((name.to_owned(), line.value(value)?));
                }
                _ => return Err(line.unexpected()),
            }
        }
        Ok(solution)
    }

    /// HiGHS's usual format, whose sections each begin with a `#`. Its sparse form adds each column's index.
    fn of_highs(lines: &[Line<'_>]) -> Parsed<Self> {
        let start = lines.iter().position(|line| line.words.starts_with(&["#", "Columns"])).ok_or(NO_SOLUTION)?;
        let mut solution = Self::default();
        for line in &lines[..start] {
            match line.words[..] {
                ["Objective", value] => solution.objective = Some(line.value(value)?),
                ["Infeasible" | "None"] => return Err(NO_SOLUTION.to_owned()),
                _ => {}
            }
        }
        for line in lines[start + 1..].iter().take_while(|line| line.words[0] != "#") {
            let ([name, value] | [name, value, _]) = line.words[..] else { return Err(line.unexpected()) };
            solution.values.push((name.to_owned(), line.value(value)?));
        }
        Ok(solution)
    }

    /// HiGHS's pretty format. A column's value follows its index and two bounds, and its name comes last.
    fn of_highs_table(lines: &[Line<'_>]) -> Parsed<Self> {
        let mut solution = Self::default();
        for line in lines.iter().skip(1).take_while(|line| line.words != ["Rows"]) {
            let mut numbers = line.words.iter().filter(|word| word.parse::<f64>().is_ok());
            let value = numbers.nth(3).ok_or(NO_SOLUTION)?;
            let name = line.words[line.words.len() - 1];
            solution.values.push((name.to_owned(), line.value(value)?));
        }
        for line in lines {
            if let ["Objective", "value:", value] = line.words[..] {
                solution.objective = Some(line.value(value)?);
            }
        }
        Ok(solution)
    }

    /// CBC states its status and objective, and then each column's index, name, value and reduced cost.
    fn of_cbc(status: &Line<'_>, lines: &[Line<'_>]) -> Parsed<Self> {
        let verdict = status.words.join(" ").to_lowercase();
        if verdict.contains("infeasible") || verdict.contains("no integer solution") {
            return Err(NO_SOLUTION.to_owned());
        }
        let objective = status.value(status.words[status.words.len() - 1])?;
        let mut solution = Self { values: Vec::new(), objective: Some(objective) };
        let mut last_index = -1.0;
        for line in lines {
            // Two stars mark a value that is outside CBC's own tolerance.
            let (["**", index, name, value, _] | [index, name, value, _]) = line.words[..] else {
                return Err(line.unexpected());
            };
            // If the rows are listed too, they come first, and the columns are then counted from 0 again.
            if line.value(index)? <= last_index {
                solution.values.clear();
            }
            last_index = line.value(index)?;
            solution.values.push((name.to_owned(), line.value(value)?));
        }
        Ok(solution)
    }

    /// CPLEX's XML. Of a pool of solutions it takes the first, which is the best.
    fn of_cplex(text: &str) -> Parsed<Self> {
        let mut solution = Self::default();
        let mut reader = quick_xml::Reader::from_str(text);
        loop {
            match reader.read_event().map_err(|error| format!("it is not valid XML: {error}"))? {
                Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                    "header" => {
                        solution.objective =
                            attribute(&tag, "objectiveValue").ok().map(|text| finite_number(&text)).transpose()?
                    }
                    "variable" => {
                        let value = finite_number(&attribute(&tag, "value")?)?;
                        solution.values.push((attribute(&tag, "name")?, value));
                    }
                    _ => {}
                },
                Event::End(tag) if tag.local_name().as_ref() == "variables" => return Ok(solution),
                Event::Eof => return Err("it is XML without CPLEX's list of <variables>".to_owned()),
                _ => {}
            }
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Parsed<String> {
    let found = tag.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name);
    found.map(|attribute| attribute.value.into_owned()).ok_or_else(|| format!("a variable has no {name}"))
}

fn finite_number(text: &str) -> Parsed<f64> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{:?} is not a number", shortened(text, 40)))
}
