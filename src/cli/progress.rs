//! A race's progress on standard error: a live panel on a terminal, and plain lines otherwise.

use console::Term;
use prepack_race::{Ending, Objective, Standings};

use super::terminal::say;
use crate::planning::{gap, printable, rounded_cost};

const PANEL_INTERVAL: f64 = 0.1;
const LINE_INTERVAL: f64 = 0.25;

pub(super) struct Progress {
    /// Set on a terminal that can redraw.
    terminal: Option<Term>,
    scale: u64,
    time_limit: Option<f64>,
    shown_at: f64,
    shown: (Option<Objective>, Option<Objective>),
    panel_lines: usize,
}

impl Progress {
    pub fn new(time_limit: Option<f64>) -> Self {
        let terminal =
            Some(Term::stderr()).filter(|term| term.is_term() && std::env::var("TERM").as_deref() != Ok("dumb"));
        // On Windows, asking is what turns the escape sequences on.
        terminal.iter().for_each(|term| _ = term.features().colors_supported());
        Self { terminal, scale: 1, time_limit, shown_at: f64::NEG_INFINITY, shown: (None, None), panel_lines: 0 }
    }

    pub fn show(&mut self, standings: &Standings, scale: u64) {
        self.scale = scale;
        let (state, since) = ((standings.objective, standings.bound), standings.seconds - self.shown_at);
        if self.terminal.is_some() && since >= PANEL_INTERVAL {
            self.draw(&self.panel(standings));
        } else if self.terminal.is_none() && since >= LINE_INTERVAL && state != self.shown && state.0.is_some() {
            say(self.headline(standings));
        } else {
            return;
        }
        (self.shown, self.shown_at) = (state, standings.seconds);
    }

    fn number(&self, objective: Option<Objective>) -> String {
        objective.map_or("-".to_owned(), |objective| rounded_cost(objective as f64 / self.scale as f64))
    }

    fn headline(&self, standings: &Standings) -> String {
        let (best, bound) = (self.number(standings.objective), self.number(standings.bound));
        let mut line = format!("{:7.2} s  best {best}  bound {bound}", standings.seconds);
        if let (Some(objective), Some(bound)) = (standings.objective, standings.bound) {
            line += &format!("  gap {:.1}%", gap(objective as f64, bound as f64));
        }
        line + &standings.winner.as_ref().map(|name| format!("  by {name}")).unwrap_or_default()
    }

    fn panel(&self, standings: &Standings) -> Vec<String> {
        let left = self.time_limit.map(|limit| format!("  {:.1} s left", (limit - standings.seconds).max(0.0)));
        let width = standings.engines.iter().map(|engine| engine.name.len()).max().unwrap_or(0);
        let rows =
            standings.engines.iter().filter(|engine| !matches!(engine.ending, Ending::Skipped(_))).map(|engine| {
                let leader = if standings.winner.as_ref() == Some(&engine.name) { '*' } else { ' ' };
                let state = match &engine.ending {
                    Ending::Running => format!("{:.1} s of core time", engine.core_seconds),
                    ending => ending.to_string(),
                };
                format!("  {leader} {:width$} {:>12}  {state}", engine.name, self.number(engine.objective))
            });
        std::iter::once(self.headline(standings) + &left.unwrap_or_default()).chain(rows).collect()
    }

    /// Replaces the panel in one write, so that it does not flicker.
    fn draw(&mut self, lines: &[String]) {
        let Some(terminal) = &self.terminal else { return };
        let width = usize::from(terminal.size().1).saturating_sub(1);
        let mut frame =
            if self.panel_lines > 0 { format!("\r\x1b[{}A\x1b[J", self.panel_lines) } else { String::new() };
        for line in lines {
            frame += &format!("{}\n", console::truncate_str(&printable(line), width, ""));
        }
        self.panel_lines = lines.len();
        let _ = terminal.write_str(&frame);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.draw(&[]);
    }
}
