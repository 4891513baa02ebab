//! Ranks methods for one instance: first by a selector's training instances, and then by probes of the instance itself.

mod advice;
mod candidates;
mod method;
mod probes;
mod reason;
mod rounds;
mod standing;

pub use advice::{RankedMethod, Recommendation, SittingOut, Training};
pub use probes::Probe;

use self::candidates::{Candidate, Field};
use self::rounds::Schedule;
use self::standing::Standing;
use super::selector::Selector;
use crate::error::Result;
use crate::family::dispatch::with_family;
use crate::family::interface::Family;
use crate::planning::control::Control;
use crate::planning::instance::Instance;
use crate::planning::limits::{Limits, check_seconds};
use crate::planning::selection::examples::{Features, features_of};
use crate::schema::ProblemKind;

/// What to choose among, and for how long a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RecommendOptions {
    /// The candidates, such as `cp`, `matheuristic:strategy=fast` or `race:engines=search+bounds`. If there are none,
    /// they are the methods that the selector knows for the family, or else the family's engines.
    pub engines: Vec<String>,
    /// The limits of the run that the method is for.
    pub limits: Limits,
    /// The seconds of the longest probe, and 0 runs none. The default suits the limits.
    pub probe: Option<f64>,
}

/// Ranks the candidates for this instance, best first. The control's [programs](Control::with_programs) are candidates
/// too. If it is stopped, it goes by the rounds of probes that had ended.
pub fn recommend(
    instance: &Instance,
    selector: &Selector,
    options: &RecommendOptions,
    control: &Control,
) -> Result<Recommendation> {
    options.limits.validate()?;
    if let Some(seconds) = options.probe {
        check_seconds("probe", seconds)?;
    }
    with_family!(instance.kind(), F => recommend_for::<F>(instance, selector, options, control))
}

impl Selector {
    /// Chooses among these `engines` or configurations, or among all if none is named. It runs no probes.
    pub fn recommend(&self, instance: &Instance, engines: &[String], control: &Control) -> Result<Recommendation> {
        self.recommend_after_probes(instance, engines, 0.0, control)
    }

    /// Like [`Selector::recommend`], after probes: short runs of the engines on the instance. No probe takes more than
    /// `seconds`, and 0 runs none.
    pub fn recommend_after_probes(
        &self,
        instance: &Instance,
        engines: &[String],
        seconds: f64,
        control: &Control,
    ) -> Result<Recommendation> {
        let options = RecommendOptions { engines: engines.to_vec(), probe: Some(seconds), ..Default::default() };
        recommend(instance, self, &options, control)
    }
}

fn recommend_for<F: Family>(
    instance: &Instance,
    selector: &Selector,
    options: &RecommendOptions,
    control: &Control,
) -> Result<Recommendation> {
    let problem = &*instance.typed::<F>();
    let features = features_of(problem);
    let mut field = Field::gather::<F>(selector, &options.engines, control)?;
    field.admit(problem, &options.limits, control);
    let Field { candidates, mut sitting_out } = field;
    let mut standings = by_training(candidates, selector, F::KIND, &features);
    let favourite = standings.first().filter(|first| first.training.is_some()).map(|first| first.name().to_owned());
    if let Some(schedule) = Schedule::new(&options.limits, options.probe, problem.time_factor()) {
        sitting_out.extend(schedule.run(instance, &mut standings, control)?);
    }
    if standings.is_empty() {
        return Err(SittingOut::refusal(&sitting_out));
    }

    let mut reason = reason::why_first(&standings, favourite.as_deref(), F::OBJECTIVE);
    if control.is_stopped() {
        reason += " The probes were cut short.";
    }
    let mut ranking = Vec::new();
    for standing in standings {
        ranking.push(RankedMethod {
            command: standing.candidate.method.command_line(&options.limits),
            configuration: standing.name().to_owned(),
            engine: standing.candidate.method.engine.clone(),
            evidence: reason::evidence(&standing, F::OBJECTIVE),
            probes: standing.probes,
            training: standing.training,
        });
    }
    let RankedMethod { command, configuration, engine, .. } = ranking[0].clone();
    Ok(Recommendation { command, configuration, engine, features, reason, ranking, sitting_out })
}

/// The candidates in the selector's order. Those of which it can say nothing come last, in the order given.
fn by_training(
    mut candidates: Vec<Candidate>,
    selector: &Selector,
    kind: ProblemKind,
    features: &Features,
) -> Vec<Standing> {
    let trained_names: Vec<String> = candidates.iter().filter_map(|candidate| candidate.trained_as.clone()).collect();
    let names: Vec<&str> = trained_names.iter().map(String::as_str).collect();
    let Some(ranking) = Selector::rank(&selector.examples_of(kind), features, &names) else {
        return candidates.into_iter().map(|candidate| Standing::new(candidate, None)).collect();
    };
    let position_of = |candidates: &[Candidate], trained_name: &str| {
        let position = candidates.iter().position(|candidate| candidate.trained_as.as_deref() == Some(trained_name));
        position.expect("only the candidates' names are ranked")
    };
    let against = candidates[position_of(&candidates, ranking.usual_best)].name.clone();
    let mut standings = Vec::new();
    for ranked in ranking.best_first {
        let candidate = candidates.remove(position_of(&candidates, ranked.name));
        let training = Training {
            against: against.clone(),
            excess: ranked.prediction.excess,
            instances: ranked.prediction.neighbours.iter().map(|example| example.name.clone()).collect(),
        };
        standings.push(Standing::new(candidate, Some(training)));
    }
    standings.extend(candidates.into_iter().map(|candidate| Standing::new(candidate, None)));
    standings
}
