//! The race's opening shares, from the built-in selector's instances.

use std::sync::LazyLock;

use prepack_race::Entrant;
use serde::Deserialize;

use super::examples::{BUILT_IN, Example, Predictor, features_of};
use crate::family::interface::Racing;

/// The opening share of an engine that had the quickest proof on all the nearest training instances.
const FULL_SHARE: f64 = 48.0;

/// Proofs that differ by less than this part of the time limit are about as quick.
const NOISE: f64 = 0.01;

#[derive(Default, Deserialize)]
struct Trained {
    examples: Vec<Example>,
}

static TRAINED: LazyLock<Trained> = LazyLock::new(|| serde_json::from_str(BUILT_IN).unwrap_or_default());

/// Starts an engine with more of the race's time if it quickly proved training instances like this one.
pub(crate) fn with_opening_shares<F: Racing>(entrants: Vec<Entrant<F>>, instance: &F) -> Vec<Entrant<F>> {
    if entrants.len() == 1 || instance.is_large() {
        return entrants;
    }
    let examples: Vec<&Example> = TRAINED.examples.iter().filter(|example| example.problem == F::KIND).collect();
    let predictor = Predictor::new(&examples, &features_of(instance));
    let with_its_share = |entrant: Entrant<F>| match share(&predictor, entrant.engine().name()) {
        Some(share) => entrant.with_opening_share(share),
        None => entrant,
    };
    entrants.into_iter().map(with_its_share).collect()
}

/// An engine's opening share, or `None` if the selector does not know the engine.
fn share(predictor: &Predictor<'_>, engine: &str) -> Option<f64> {
    let neighbours = predictor.predict(engine)?.neighbours;
    // An engine's speed is 1 where it had the quickest proof, and 0 where it had none.
    let speed = |example: &&Example| {
        // On a proven instance, a score below 1 is the part of the time limit that the engine's proof took.
        let score = example.score(engine);
        let has_proved_it = example.proven && score < 1.0;
        if has_proved_it { (example.best_score() + NOISE) / (score + NOISE) } else { 0.0 }
    };
    Some(FULL_SHARE * neighbours.iter().map(speed).sum::<f64>() / neighbours.len() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::generate::generate;

    fn opening(arguments: &str, engine: &str) -> Option<f64> {
        let instance = generate(&arguments.parse().unwrap(), 999).unwrap();
        let examples: Vec<&Example> =
            TRAINED.examples.iter().filter(|example| example.problem == instance.kind()).collect();
        share(&Predictor::new(&examples, &features_of(&*instance.typed::<prepack_retail::Instance>())), engine)
    }

    #[test]
    fn an_engine_opens_high_only_where_it_proves() {
        assert!(opening("chain --stores 1 --max-pack-types 2 --depth 150 --cover", "copies") > Some(24.0));
        assert!(opening("chain --stores 50 --sizes 4 --max-types-per-store 1", "lagrangian") > Some(12.0));
        let [easy, hard] =
            [2, 8].map(|types| opening(&format!("chain --sizes 5 --max-pack-types {types}"), "bounds").unwrap());
        assert!(easy > 2.0 * hard, "{easy} against {hard}");
        assert_eq!(opening("chain", "guess"), None);
    }
}
