//! The lane that stands in for a running program. It offers the program's plans, and pauses the program whenever the
//! lane has no core.

use std::collections::VecDeque;
use std::process::ExitStatus;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use prepack_platform::process::describe_failure;
use prepack_race::{Context, Halt, Objective, Problem, Sense};

use super::failure::Failure;
use super::listener::Listener;
use super::message::Offer;
use super::pipes::Pipes;
use super::reader::{Dated, Reader};
use crate::error::ErrorKind;
use crate::family::interface::Exchanging;
use crate::io::numbers::Real;

/// The longest wait for output before the lane attends to the race. Output ends the wait at once.
const TICK: Duration = Duration::from_millis(2);
/// The same for a lane that has no rival to give its core to. Each waking takes a little from the program.
const TICK_ALONE: Duration = Duration::from_millis(10);
/// The same once the program has closed its output, and so is about to end.
const TICK_CLOSING: Duration = Duration::from_micros(200);

/// The core time in which a program must end after it has closed its output.
const TIME_TO_END: Duration = Duration::from_millis(500);
/// How long the pipes of a program that has ended may stay silent before they count as closed.
const TIME_TO_DRAIN: Duration = Duration::from_millis(50);

/// Once packs have waited this long for their allocation, the newest go first, since they are likely the best.
const LONGEST_LAG: Duration = Duration::from_millis(50);
/// While this many sets of packs wait, no more output is read.
const MOST_WAITING: usize = 1_000;

/// Packs that wait for their allocation.
struct Waiting<Plan> {
    packs: Plan,
    arrived: Instant,
}

pub(super) struct Lane<'a, F: Exchanging> {
    instance: &'a F,
    context: &'a mut Context<F>,
    pipes: Pipes,
    reader: Reader,
    listener: Option<Listener>,
    waiting: VecDeque<Waiting<F::Plan>>,
    /// When the time that has not been charged to the race began.
    uncharged_since: Instant,
    /// The core time that the program has had since it closed its output.
    closed_for: Duration,
    has_offered_plan: bool,
    has_offered_packs: bool,
    has_claimed: bool,
}

/// The seconds until a limit ends the race, if it has any.
pub(super) fn seconds_left<P: Problem>(context: &Context<P>) -> Option<f64> {
    let by_time = context.time_left().map(|time| time.as_secs_f64());
    let busy_cores = context.threads().min(context.lane_count());
    let work_left = context.work_left().filter(|_| is_time_work(context));
    let by_work = work_left.map(|work| work as f64 / 1e6 / busy_cores as f64);
    [by_time, by_work].into_iter().flatten().reduce(f64::min)
}

/// Whether each microsecond of a program's time is a unit of work. A program counts no work itself, so that stands in,
/// unless the program is alone and a time limit binds it.
fn is_time_work<P: Problem>(context: &Context<P>) -> bool {
    context.lane_count() > 1 || context.time_left().is_none()
}

impl<'a, F: Exchanging> Lane<'a, F> {
    pub fn new(instance: &'a F, context: &'a mut Context<F>, pipes: Pipes, instance_bytes: usize) -> Self {
        Self {
            instance,
            context,
            pipes,
            reader: Reader::new(instance_bytes),
            listener: None,
            waiting: VecDeque::new(),
            uncharged_since: Instant::now(),
            closed_for: Duration::ZERO,
            has_offered_plan: false,
            has_offered_packs: false,
            has_claimed: false,
        }
    }

    /// Follows the program until it or the race ends. Nothing that the program started is left running.
    pub fn run(mut self) -> Result<(), Halt> {
        let followed = self.follow();
        self.pipes.process.kill();
        // Packs count even if the program failed after it printed them.
        while !self.waiting.is_empty() && self.allocate_next().is_ok() {}
        match followed {
            Ok(status) => self.judge_end(status),
            Err(Halt::Stopped) if self.is_silent() && seconds_left(self.context) == Some(0.0) => {
                let advice = "; have it print and flush each plan as it finds it, or end within {seconds}";
                Err(Failure::Late.halt(advice.to_owned() + &self.reader.last_words()))
            }
            Err(halt) => Err(halt),
        }
    }

    /// Acts on all that the program prints, and returns its exit status. It has none if it only closed its output.
    fn follow(&mut self) -> Result<Option<ExitStatus>, Halt> {
        let mut status = None;
        while status.is_none() && self.closed_for < TIME_TO_END {
            let tick = self.tick();
            if self.step(tick)? == Some(RecvTimeoutError::Disconnected) && self.waiting.is_empty() {
                std::thread::sleep(tick);
            }
            if let Some(listener) = &mut self.listener {
                listener.update(self.instance, self.context, &self.pipes.input);
            }
            self.charge()?;
            status = self.pipes.process.exit_status();
        }
        // The program's children may hold its pipes open.
        self.pipes.process.kill();
        while self.step(TIME_TO_DRAIN)?.is_none() {
            self.charge()?;
        }
        Ok(status)
    }

    fn tick(&self) -> Duration {
        let usual = if self.context.lane_count() == 1 { TICK_ALONE } else { TICK };
        let tick = if self.reader.is_output_closed { TICK_CLOSING } else { usual };
        self.context.time_left().map_or(tick, |time_left| time_left.min(tick))
    }

    /// Does the most urgent piece of work, or waits for output. It returns why there was nothing to do, if there was not.
    fn step(&mut self, longest_wait: Duration) -> Result<Option<RecvTimeoutError>, Halt> {
        if self.waiting.len() >= MOST_WAITING {
            self.allocate_next()?;
        } else if !self.reader.is_idle() {
            if let Some(dated) = self.reader.read_next(self.instance)? {
                self.act_on(dated)?;
            }
        } else {
            let wait = if self.waiting.is_empty() { longest_wait } else { Duration::ZERO };
            match self.pipes.arrivals.recv_timeout(wait) {
                Ok(arrival) => {
                    self.reader.take(arrival)?;
                    // An endless log must not keep packs from their allocation.
                    if self.is_lagging() && self.reader.is_idle() {
                        self.allocate_next()?;
                    }
                }
                Err(why_not) if self.waiting.is_empty() => return Ok(Some(why_not)),
                Err(_) => self.allocate_next()?,
            }
        }
        Ok(None)
    }

    /// Charges the race with the program's time, and waits with the program paused while other lanes have the core.
    fn charge(&mut self) -> Result<(), Halt> {
        let held = self.uncharged_since.elapsed();
        if self.reader.is_output_closed {
            self.closed_for += held;
        }
        let work = if is_time_work(self.context) { held.as_micros() as u64 } else { 0 };
        let spent = self.context.spend_pausing(work, |paused| self.pipes.process.set_paused(paused));
        self.uncharged_since = Instant::now();
        spent
    }

    fn act_on(&mut self, Dated { message, arrived }: Dated<F::Plan>) -> Result<(), Halt> {
        if message.claims() {
            self.has_claimed = true;
            self.context.claim(message.bound, message.status);
        }
        if message.asks_to_listen {
            self.listener.get_or_insert_default();
        }
        match message.offer {
            Some(Offer::Whole { plan, stated_objective }) => {
                if let Some(stated) = stated_objective
                    && let Ok(objective) = self.instance.check(&plan)
                {
                    self.refuse_boast(stated, objective)?;
                }
                self.context.offer_arrived(plan, arrived)?;
                self.has_offered_plan = true;
            }
            Some(Offer::Packs(packs)) => {
                self.has_offered_packs = true;
                self.waiting.push_back(Waiting { packs, arrived });
            }
            None => {}
        }
        message.skipped.map_or(Ok(()), |reason| Err(Halt::Skipped(reason)))
    }

    /// Fails if a plan is said to be better than it is. A solver's own value for a plan that is not optimal may be worse.
    fn refuse_boast(&self, stated: f64, objective: Objective) -> Result<(), Halt> {
        let actual = Real::of(objective, self.instance.scale());
        let boast = if F::SENSE == Sense::Minimise { actual.0 - stated } else { stated - actual.0 };
        if boast > self.instance.tolerance().max(1e-6) * actual.0.abs().max(1.0) {
            return Err(Failure::InvalidPlan.halt(format!("it states an objective of {stated}, but has {actual}")));
        }
        Ok(())
    }

    fn is_lagging(&self) -> bool {
        self.waiting.front().is_some_and(|oldest| oldest.arrived.elapsed() > LONGEST_LAG)
    }

    fn allocate_next(&mut self) -> Result<(), Halt> {
        let next = if self.is_lagging() { self.waiting.pop_back() } else { self.waiting.pop_front() };
        let Some(Waiting { packs, .. }) = next else { return Ok(()) };
        self.charge()?;
        // The evaluator now has the lane's core, and may hand it on.
        let has_rivals = self.context.lane_count() > 1;
        self.pipes.process.set_paused(has_rivals);
        let plan = self.instance.allocate_packs_of(&packs, self.context)?;
        self.pipes.process.set_paused(false);
        self.uncharged_since = Instant::now();
        if let Some(plan) = plan {
            // The plan exists only now. A built-in engine pays for its allocations too.
            self.context.offer_arrived(plan, Instant::now())?;
            self.has_offered_plan = true;
        }
        Ok(())
    }

    fn is_silent(&self) -> bool {
        !self.has_offered_plan && !self.has_offered_packs && !self.has_claimed
    }

    /// How the lane ends, now that the program has ended with this `status` or has closed its output.
    fn judge_end(&self, status: Option<ExitStatus>) -> Result<(), Halt> {
        let last_words = self.reader.last_words();
        let says_no_plan = status.and_then(|status| status.code()) == Some(ErrorKind::NoPlan as i32);
        if let Some(status) = status.filter(|status| !status.success() && !says_no_plan) {
            return Err(Failure::Crash.halt(format!("it {}{last_words}", describe_failure(status))));
        }
        // Packs that could not beat a plan which the program was sent are not allocated.
        let may_have_plan = self.has_offered_plan || (self.has_offered_packs && self.listener.is_some());
        if may_have_plan {
            Ok(())
        } else if self.has_offered_packs {
            Err(Failure::NoPlan.halt("no allocation of its packs was found that keeps the rules"))
        } else if self.has_claimed {
            Ok(())
        } else if says_no_plan {
            Err(Failure::NoPlan.halt(self.reader.last_line().unwrap_or("it ended with code 3".to_owned())))
        } else if status.is_none() {
            Err(Failure::Crash.halt(format!("it closed its output without printing a plan{last_words}")))
        } else {
            Err(Failure::NoMessage.halt(format!(" as a JSON object with `{}`{last_words}", F::PLAN_FIELD)))
        }
    }
}
