//! Turns the names that a user gives into candidates, and sets apart those that sit the instance out.

use super::advice::SittingOut;
use super::method::Method;
use crate::error::Result;
use crate::family::interface::Family;
use crate::planning::control::Control;
use crate::planning::limits::Limits;
use crate::research::contender::Contender;
use crate::research::record::Configuration;
use crate::research::selector::Selector;
use crate::schema::ProblemKind;

pub(super) struct Candidate {
    pub name: String,
    pub method: Method,
    /// The name under which the selector knows it, if it does.
    pub trained_as: Option<String>,
}

/// All that was asked about, each once.
#[derive(Default)]
pub(super) struct Field {
    pub candidates: Vec<Candidate>,
    pub sitting_out: Vec<SittingOut>,
}

impl Field {
    /// The methods of these `names`, or the usual ones if there are none, and the control's outside programs.
    pub fn gather<F: Family>(selector: &Selector, names: &[String], control: &Control) -> Result<Self> {
        let names = if names.is_empty() { usual_names::<F>(selector, control) } else { names.to_vec() };
        let own_engines = control.own_engines(F::KIND);
        let mut field = Self::default();
        let mut contenders = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            let is_program = control.roster.program(name.split(':').next().unwrap_or_default()).is_some();
            let trained_names = if is_program { Vec::new() } else { selector.names_for(F::KIND, Some(name)) };
            if !trained_names.is_empty() {
                trained_names.into_iter().for_each(|name| field.add_trained::<F>(name, selector, control));
            } else if !is_program && is_of_another_family::<F>(name, selector, &own_engines) {
                field.set_apart(name, format!("it is not for {}", F::NAME));
            } else {
                contenders.push(Contender::engine(name)?);
            }
        }
        for program in control.roster.programs() {
            contenders.push(Contender::outside(&program.spelling()?)?);
        }
        for configuration in Contender::configurations_of(&contenders, &own_engines)? {
            let method = Method::new::<F>(&configuration, control)?;
            let trained_as = trained_name::<F>(&method, selector, control);
            field.add(Candidate { name: configuration.name, method, trained_as });
        }
        Ok(field)
    }

    /// Sets apart the candidates that say beforehand that they cannot take the problem.
    pub fn admit<F: Family>(&mut self, problem: &F, limits: &Limits, control: &Control) {
        for candidate in std::mem::take(&mut self.candidates) {
            match candidate.method.supports(problem, limits, control) {
                Ok(()) => self.candidates.push(candidate),
                Err(reason) => self.set_apart(&candidate.name, reason),
            }
        }
    }

    /// Adds the selector's configuration of this name. Several families may each have one.
    fn add_trained<F: Family>(&mut self, name: &str, selector: &Selector, control: &Control) {
        let mut reason = "the selector does not say how to run it".to_owned();
        for configuration in selector.configurations.iter().filter(|configuration| configuration.name == name) {
            match Method::new::<F>(configuration, control) {
                Ok(method) => {
                    return self.add(Candidate { name: name.to_owned(), method, trained_as: Some(name.to_owned()) });
                }
                Err(error) => reason = error.to_string(),
            }
        }
        self.set_apart(name, reason);
    }

    fn add(&mut self, candidate: Candidate) {
        if self.candidates.iter().all(|earlier| earlier.name != candidate.name) {
            self.candidates.push(candidate);
        }
    }

    fn set_apart(&mut self, name: &str, reason: String) {
        if self.sitting_out.iter().all(|earlier| earlier.configuration != name) {
            self.sitting_out.push(SittingOut { configuration: name.to_owned(), reason });
        }
    }
}

/// What the selector knows of the family, and the caller's own engines. If it knows nothing, they are all the engines.
fn usual_names<F: Family>(selector: &Selector, control: &Control) -> Vec<String> {
    let mut names: Vec<String> = selector.names_for(F::KIND, None).into_iter().map(str::to_owned).collect();
    let mut engines = control.own_engines(F::KIND);
    if !names.is_empty() {
        let built_in = F::engines();
        engines.retain(|name| built_in.iter().all(|entrant| entrant.engine().name() != name));
    }
    names.extend(engines);
    names
}

fn is_of_another_family<F: Family>(name: &str, selector: &Selector, own_engines: &[String]) -> bool {
    let is_known_elsewhere = ProblemKind::ALL.iter().any(|&kind| kind != F::KIND && selector.knows(kind, name));
    let fits = |configuration: &Configuration| {
        configuration.is_whole_race() || own_engines.iter().any(|engine| configuration.engine.as_ref() == Some(engine))
    };
    is_known_elsewhere && !selector.configurations.iter().filter(|other| other.name == name).any(fits)
}

/// The name of the selector's configuration that runs the same as the `method`. A program is known by its name.
fn trained_name<F: Family>(method: &Method, selector: &Selector, control: &Control) -> Option<String> {
    let is_same = |configuration: &&Configuration| {
        // A program that has taken an engine's name does not inherit that engine's record.
        let is_replaced = configuration.engine.as_ref().is_some_and(|name| control.roster.program(name).is_some());
        !is_replaced
            && selector.knows(F::KIND, &configuration.name)
            && Method::new::<F>(configuration, control).is_ok_and(|trained| trained == *method)
    };
    selector.configurations.iter().find(is_same).map(|configuration| configuration.name.clone())
}
