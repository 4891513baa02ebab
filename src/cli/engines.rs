//! The `engines` command, which lists each family's engines with their parameters.

use clap::builder::PossibleValuesParser;

use super::client::Client;
use super::terminal::print;
use crate::error::Result;
use crate::planning::{Control, ProblemKind};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// List one family's engines only
    #[arg(long, value_name = "FAMILY", value_parser = PossibleValuesParser::new(ProblemKind::ALL.iter().map(|kind| kind.name())))]
    problem: Option<String>,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let mut text = String::new();
        for &kind in ProblemKind::ALL {
            if self.problem.as_ref().is_none_or(|chosen| kind.name() == chosen) {
                text += &list_engines(kind, &client.silent_control);
            }
        }
        print(format!("{text}MILP back end: {}\n", prepack_mip::BACKEND))
    }
}

/// The family's name, a line for each of its engines and for each of their parameters, and a blank line.
fn list_engines(kind: ProblemKind, control: &Control) -> String {
    let mut text = format!("{}\n", kind.name());
    for engine in control.engines(kind) {
        text += &format!("  {}: {}\n", engine.name, engine.summary);
        for parameter in engine.parameters {
            let setting = format!("{}={}", parameter.name, parameter.default);
            text += &format!("      {setting:26} {} ({})\n", parameter.help, parameter.domain);
        }
    }
    text + "\n"
}
