//! The race's promises, on a toy problem whose plan is its own cost.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use prepack_race::*;

/// Valid plans are the numbers from the given one up.
struct AtLeast(i64);

impl Problem for AtLeast {
    type Plan = i64;
    const SENSE: Sense = Sense::Minimise;

    fn check(&self, plan: &i64) -> Result<Objective, Fault> {
        if *plan >= self.0 { Ok(*plan) } else { Err(Fault::new("below the floor")) }
    }

    fn bound(&self) -> Result<Objective, Fault> {
        Ok(0)
    }
}

/// An engine that runs a closure, which is given the seed and the context.
struct Script<F> {
    name: &'static str,
    body: F,
}

impl<P: Problem, F: Fn(u64, &mut Context<P>) -> Result<(), Halt> + Send + Sync + 'static> Engine<P> for Script<F> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&self, _: &P, seed: u64, context: &mut Context<P>) -> Result<(), Halt> {
        (self.body)(seed, context)
    }
}

fn script<P: Problem>(
    name: &'static str,
    body: impl Fn(u64, &mut Context<P>) -> Result<(), Halt> + Send + Sync + 'static,
) -> Entrant<P> {
    Entrant::new(Script { name, body })
}

/// Spends work until the race is over.
fn idle<P: Problem>(context: &mut Context<P>) -> Result<(), Halt> {
    loop {
        context.spend(100)?;
    }
}

/// An engine that offers one plan and then idles.
fn finder(name: &'static str, plan: i64) -> Entrant<AtLeast> {
    script(name, move |_, context| {
        context.offer(plan)?;
        idle(context)
    })
}

/// A repeatable race whose best plan is 5.
fn race(entrants: impl IntoIterator<Item = Entrant<AtLeast>>) -> Race<AtLeast> {
    Race::new(AtLeast(5), entrants).threads(1).work_limit(400_000)
}

#[test]
fn a_plan_that_meets_the_bound_ends_the_race() {
    let prover = script("prover", |_, context| {
        context.prove_bound(5);
        Ok(())
    });
    let outcome = race([finder("poor", 9), prover, finder("good", 5)]).run();
    assert_eq!((outcome.status, outcome.stop_reason), (Status::Optimal, StopReason::Proof));
    assert_eq!(outcome.standings.winner.as_deref(), Some("good"));
    assert_eq!(outcome.standings.engines[1].ending, Ending::Finished);
    let trace: Vec<_> = outcome.trace.iter().map(|step| (step.objective, step.bound)).collect();
    assert_eq!(trace, [(Some(9), 0), (Some(9), 5), (Some(5), 5)]);
}

#[test]
fn a_maximising_problem_keeps_the_highest_plan_and_the_lowest_bound() {
    struct Ceiling;
    impl Problem for Ceiling {
        type Plan = i64;
        const SENSE: Sense = Sense::Maximise;
        fn check(&self, plan: &i64) -> Result<Objective, Fault> {
            Ok(*plan)
        }
        fn bound(&self) -> Result<Objective, Fault> {
            Ok(100)
        }
    }
    let engine = script("both", |_, context| {
        for plan in [3, 8, 6] {
            context.offer(plan)?;
        }
        for bound in [50, 20, 30] {
            context.prove_bound(bound);
        }
        Ok(())
    });
    let standings = Race::new(Ceiling, [engine]).threads(1).run().standings;
    assert_eq!((standings.objective, standings.bound), (Some(8), Some(20)));
}

#[test]
fn every_bound_is_rounded_and_may_then_prove_the_best_plan() {
    struct Tens;
    impl Problem for Tens {
        type Plan = i64;
        const SENSE: Sense = Sense::Minimise;
        fn check(&self, tens: &i64) -> Result<Objective, Fault> {
            Ok(10 * tens)
        }
        fn bound(&self) -> Result<Objective, Fault> {
            Ok(1)
        }
        fn round_bound(&self, bound: Objective) -> Objective {
            (bound + 9) / 10 * 10
        }
    }
    let engine = script("both", |_, context| {
        context.offer(3)?;
        context.prove_bound(21);
        Ok(())
    });
    let outcome = Race::new(Tens, [engine]).threads(1).run();
    assert_eq!((outcome.status, outcome.stop_reason), (Status::Optimal, StopReason::Proof));
    assert_eq!(outcome.trace.iter().map(|step| step.bound).collect::<Vec<_>>(), [10, 30]);
}

#[test]
fn faulty_engines_lose_their_own_lanes_only() {
    let liar = script("liar", |_, context| {
        context.prove_bound(8);
        idle(context)
    });
    let outcome = race([script("panics", |_, _| panic!("oops")), finder("cheat", 1), liar, finder("sound", 7)]).run();
    let endings: Vec<_> = outcome.standings.engines.iter().map(|engine| engine.ending.to_string()).collect();
    assert_eq!(endings[0], "failed: panicked: oops");
    assert_eq!(endings[1], "failed: it offered an invalid plan: below the floor");
    assert_eq!(endings[2], "failed: a plan of 7 refutes its bound of 8");
    assert_eq!(endings[3], "stopped");
    assert_eq!((outcome.status, outcome.standings.objective), (Status::Feasible, Some(7)));
    assert_eq!(outcome.standings.bound, Some(0));
}

#[test]
fn an_unsupported_instance_is_skipped_with_the_reason() {
    struct Picky;
    impl Engine<AtLeast> for Picky {
        fn name(&self) -> &str {
            "picky"
        }
        fn supports(&self, _: &AtLeast, _: u64) -> Result<(), String> {
            Err("too dull".to_owned())
        }
        fn run(&self, _: &AtLeast, _: u64, context: &mut Context<AtLeast>) -> Result<(), Halt> {
            context.offer(5).map(drop)
        }
    }
    let outcome = race([Entrant::new(Picky)]).run();
    assert_eq!(outcome.status, Status::Unknown);
    assert_eq!(outcome.standings.engines[0].ending, Ending::Skipped("too dull".to_owned()));
}

/// An engine that reads the best plan once, and offers it again lowered by `gain`.
fn copycat(gain: i64) -> Entrant<AtLeast> {
    script("copycat", move |_, context| {
        if let Some((_, plan)) = context.best() {
            context.offer(*plan - gain)?;
        }
        idle(context)
    })
}

#[test]
fn credit_goes_to_the_finder_and_not_to_an_adopter() {
    let standings = race([finder("finder", 9), copycat(0)]).run().standings;
    assert_eq!((standings.winner.as_deref(), standings.engines[1].objective), (Some("finder"), None));
    let standings = race([finder("finder", 9), copycat(1)]).run().standings;
    assert_eq!((standings.winner.as_deref(), standings.engines[1].objective), (Some("copycat"), Some(8)));
}

#[test]
fn independent_engines_get_equal_work_and_see_nothing() {
    let standings = race([finder("finder", 9), copycat(1)]).independent(true).run().standings;
    assert_eq!(standings.engines[1].objective, None);
    assert_eq!(standings.engines[0].work, standings.engines[1].work);
}

#[test]
fn a_starting_plan_is_checked_and_credited_to_nobody() {
    assert!(race([]).start_from(1).is_err());
    let standings = race([copycat(0)]).start_from(6).unwrap().run().standings;
    assert_eq!((standings.objective, standings.winner), (Some(6), None));
}

#[test]
fn no_more_lanes_run_at_once_than_there_are_threads() {
    let busy = Arc::new(AtomicUsize::new(0));
    let most_busy = Arc::new(AtomicUsize::new(0));
    let entrants = ["a", "b", "c", "d", "e"].map(|name| {
        let busy = Arc::clone(&busy);
        let most_busy = Arc::clone(&most_busy);
        script(name, move |_, context| {
            loop {
                most_busy.fetch_max(busy.fetch_add(1, SeqCst) + 1, SeqCst);
                std::thread::sleep(Duration::from_micros(200));
                busy.fetch_sub(1, SeqCst);
                context.spend(1000)?;
            }
        })
    });
    let standings = race(entrants).threads(2).run().standings;
    assert_eq!(most_busy.load(SeqCst), 2);
    assert!(standings.engines.iter().all(|engine| engine.work > 0), "no engine starves");
}

#[test]
fn spare_cores_run_more_seeds() {
    let seeds = Arc::new(Mutex::new(std::collections::BTreeSet::new()));
    let seen = Arc::clone(&seeds);
    let engine = script("seeded", move |seed, _| {
        seen.lock().unwrap().insert(seed);
        Ok(())
    });
    assert_eq!(race([engine]).threads(3).run().stop_reason, StopReason::EnginesDone);
    assert_eq!(seeds.lock().unwrap().len(), 3);
}

#[test]
fn an_interrupt_ends_the_race_even_if_an_engine_never_calls_back() {
    let flag = Arc::new(AtomicBool::new(false));
    let raise = Arc::clone(&flag);
    let deaf = script("deaf", move |_, context| {
        context.offer(6)?;
        raise.store(true, SeqCst);
        loop {
            std::thread::park();
        }
    });
    let outcome = Race::new(AtLeast(5), [deaf]).threads(1).interrupt(flag).run();
    assert_eq!((outcome.stop_reason, outcome.plan.as_deref()), (StopReason::Interrupted, Some(&6)));
}

#[test]
fn a_target_ends_the_race_without_claiming_optimality() {
    let outcome = race([finder("finder", 9)]).target(9).run();
    assert_eq!((outcome.status, outcome.stop_reason), (Status::Feasible, StopReason::Target));
}

#[test]
fn a_gap_ends_the_race_once_the_plan_is_that_near_the_bound() {
    for (gap, reason) in [(0.1, StopReason::Gap), (0.09, StopReason::WorkLimit)] {
        let prover = script("prover", |_, context| {
            context.prove_bound(9);
            Ok(())
        });
        let outcome = race([finder("finder", 10), prover]).gap(gap).run();
        assert_eq!((outcome.status, outcome.stop_reason), (Status::Feasible, reason));
    }
}

#[test]
fn a_stall_ends_the_race_only_once_there_is_a_plan() {
    let late = script("late", |_, context| {
        std::thread::sleep(Duration::from_millis(100));
        context.offer(9)?;
        idle(context)
    });
    let outcome = Race::new(AtLeast(5), [late]).stall(Duration::ZERO).run();
    assert_eq!((outcome.standings.objective, outcome.stop_reason), (Some(9), StopReason::Stall));
}

#[test]
#[cfg(target_os = "linux")]
fn a_memory_hungry_engine_loses_its_lane() {
    let evicted = Arc::new(AtomicBool::new(false));
    let announce = Arc::clone(&evicted);
    let hungry = script("hungry", move |_, context| {
        let mut hoard = Vec::new();
        let result = (0..2000).try_for_each(|_| {
            hoard.push(std::hint::black_box(vec![1_u8; 1 << 20]));
            context.spend(1000)
        });
        announce.store(true, SeqCst);
        result
    });
    let modest = script("modest", move |_, context| {
        while !evicted.load(SeqCst) {
            context.spend(1000)?;
        }
        context.offer(5).map(drop)
    });
    let standings = Race::new(AtLeast(5), [hungry, modest]).threads(2).memory_limit(100 << 20).run().standings;
    assert_eq!(standings.engines[0].ending.to_string(), "failed: it outgrew the memory limit");
    assert_eq!(standings.winner.as_deref(), Some("modest"));
}

#[test]
fn settings_are_validated_against_the_parameters() {
    struct Tunable;
    impl Engine<AtLeast> for Tunable {
        fn name(&self) -> &str {
            "tunable"
        }
        fn parameters(&self) -> Vec<Parameter> {
            vec![Parameter::integer("answer", 9, 5..=20, "the plan to offer")]
        }
        fn run(&self, _: &AtLeast, _: u64, context: &mut Context<AtLeast>) -> Result<(), Halt> {
            context.offer(context.settings().get("answer")).map(drop)
        }
    }
    let error = |key, value| Entrant::new(Tunable).set(key, value).err().unwrap().to_string();
    assert_eq!(error("anser", "6"), "unknown parameter `anser`; did you mean `answer`?");
    assert_eq!(error("answer", "4"), "`answer` must be a whole number from 5 to 20, not `4`");
    assert_eq!(race([Entrant::new(Tunable).set("answer", "6").unwrap()]).run().standings.objective, Some(6));
}
