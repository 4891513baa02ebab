//! A race's progress on standard error: a live panel on a terminal, and plain lines otherwise.

use console::Term;
use prepack_race::{Ending, Objective, Standings};

use super::terminal::say;
use crate::planning::{gap, printable, rounded_cost};

/// The fewest seconds between two drawings of the panel.
const PANEL_INTERVAL: f64 = 0.1;
/// The fewest seconds between two plain lines.
const LINE_INTERVAL: f64 = 0.25;

pub(super) struct Progress {
    /// Standard error, if it is a terminal that can redraw.
    terminal: Option<Term>,
    /// How many units of an objective make one unit of the user's cost.
    scale: u64,
    time_limit: Option<f64>,
    /// The race's seconds when anything was last shown.
    shown_at: f64,
    /// The incumbent's objective in the last plain line.
    shown_objective: Option<Objective>,
    /// The bound in the last plain line.
    shown_bound: Option<Objective>,
    /// The lines of the panel on the screen, which the next drawing erases.
    panel_lines: usize,
}

impl Progress {
    pub fn new(time_limit: Option<f64>) -> Self {
        Self {
            terminal: redrawable_terminal(),
            scale: 1,
            time_limit,
            shown_at: f64::NEG_INFINITY,
            shown_objective: None,
            shown_bound: None,
            panel_lines: 0,
        }
    }

    /// Redraws the panel if that is due. Without a terminal it writes a line, if there is a plan and something new.
    pub fn show(&mut self, standings: &Standings, scale: u64) {
        self.scale = scale;
        let seconds_since_shown = standings.seconds - self.shown_at;
        if self.terminal.is_some() {
            if seconds_since_shown >= PANEL_INTERVAL {
                self.draw(&self.panel(standings));
                self.shown_at = standings.seconds;
            }
            return;
        }
        let has_changed = standings.objective != self.shown_objective || standings.bound != self.shown_bound;
        if seconds_since_shown >= LINE_INTERVAL && has_changed && standings.objective.is_some() {
            say(self.headline(standings));
            self.shown_at = standings.seconds;
            self.shown_objective = standings.objective;
            self.shown_bound = standings.bound;
        }
    }

    /// An objective or a bound in the user's units, or a dash if there is none.
    fn cost_text(&self, objective: Option<Objective>) -> String {
        objective.map_or("-".to_owned(), |objective| rounded_cost(objective as f64 / self.scale as f64))
    }

    /// The time, the incumbent's objective, the bound, the gap and the leading engine, in one line.
    fn headline(&self, standings: &Standings) -> String {
        let best = self.cost_text(standings.objective);
        let bound = self.cost_text(standings.bound);
        let mut line = format!("{:7.2} s  best {best}  bound {bound}", standings.seconds);
        if let (Some(objective), Some(bound)) = (standings.objective, standings.bound) {
            line += &format!("  gap {:.1}%", gap(objective as f64, bound as f64));
        }
        if let Some(winner) = &standings.winner {
            line += &format!("  by {winner}");
        }
        line
    }

    /// The headline with the time that is left, and a line for each engine that takes part.
    fn panel(&self, standings: &Standings) -> Vec<String> {
        let mut headline = self.headline(standings);
        if let Some(limit) = self.time_limit {
            headline += &format!("  {:.1} s left", (limit - standings.seconds).max(0.0));
        }
        let mut lines = vec![headline];
        let name_width = standings.engines.iter().map(|engine| engine.name.len()).max().unwrap_or(0);
        for engine in &standings.engines {
            let state = match &engine.ending {
                Ending::Skipped(_) => continue,
                Ending::Running => format!("{:.1} s of core time", engine.core_seconds),
                ending => ending.to_string(),
            };
            let mark = if standings.winner.as_ref() == Some(&engine.name) { '*' } else { ' ' };
            lines.push(format!(
                "  {mark} {:name_width$} {:>12}  {state}",
                engine.name,
                self.cost_text(engine.objective)
            ));
        }
        lines
    }

    /// Replaces the panel in one write, so that it does not flicker.
    fn draw(&mut self, lines: &[String]) {
        let Some(terminal) = &self.terminal else { return };
        let (_rows, columns) = terminal.size();
        let width = usize::from(columns).saturating_sub(1);
        let mut frame = String::new();
        if self.panel_lines > 0 {
            // Moves the cursor up to the old panel's first line, and erases from there down.
            frame += &format!("\r\x1b[{}A\x1b[J", self.panel_lines);
        }
        for line in lines {
            frame += &format!("{}\n", console::truncate_str(&printable(line), width, ""));
        }
        self.panel_lines = lines.len();
        let _ = terminal.write_str(&frame);
    }
}

/// Standard error, if it is a terminal that understands escape sequences.
fn redrawable_terminal() -> Option<Term> {
    let terminal = Term::stderr();
    if !terminal.is_term() || std::env::var("TERM").as_deref() == Ok("dumb") {
        return None;
    }
    // On Windows, asking about colours is what turns the escape sequences on.
    terminal.features().colors_supported();
    Some(terminal)
}

/// Erases the panel.
impl Drop for Progress {
    fn drop(&mut self) {
        self.draw(&[]);
    }
}
