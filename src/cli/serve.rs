//! The `serve` command, which runs the local web page until it is interrupted.

use super::client::Client;
use super::terminal::{print, say};
use crate::error::Result;
use crate::web::Server;

#[derive(clap::Args)]
#[command(
    after_help = "The page is for one person on this machine. Its address, the first line printed, is its password."
)]
pub(super) struct Arguments {
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let server = Server::bind(self.port)?;
        client.stop_on_signals();
        print(format!("{}\n", server.address()))?;
        say("Open that address in your browser. To finish, close this window or press Ctrl-C.");
        if !self.no_open && open::that_detached(server.address()).is_err() {
            say("No browser could be started.");
        }
        server.run(&client.silent_control)
    }
}
