//! Standard output, standard error and progress.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use owo_colors::OwoColorize;

use crate::report::printable;

/// A shorter run needs no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Terminal {
    color: ColorChoice,
    pub width: Option<usize>,
}

impl Terminal {
    pub fn new(color: clap::ColorChoice) -> Terminal {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let color = match color {
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
            // Under Git's pager, standard output is a pipe that ends in a terminal.
            clap::ColorChoice::Auto if is_set("GIT_PAGER_IN_USE") && !is_set("NO_COLOR") => {
                ColorChoice::Always
            }
            clap::ColorChoice::Auto => ColorChoice::Auto,
        };
        let measured =
            terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| usize::from(width.0));
        Terminal { color, width: measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()) }
    }

    /// A closed pipe is no failure: the reader has seen enough.
    pub fn print(&self, text: &str) -> Result<()> {
        let mut output = AutoStream::new(std::io::stdout().lock(), self.color);
        match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            result => result.context("cannot write the output"),
        }
    }

    pub fn note(&self, text: &str) {
        self.to_stderr(&format!("cblguard: {}", printable(text)));
    }

    pub fn complain(&self, error: &anyhow::Error) {
        let lines: Vec<String> = format!("{error:#}").lines().map(printable).collect();
        self.to_stderr(&format!("cblguard: {} {}", "error:".red().bold(), lines.join("\n")));
    }

    fn to_stderr(&self, line: &str) {
        // There is nowhere left to report a failure to.
        let _ = writeln!(AutoStream::new(std::io::stderr().lock(), self.color), "{line}");
    }
}

/// A bar that appears once a run has taken a while, on a terminal only, and clears itself when dropped.
pub fn progress() -> impl Fn(usize, usize) + Sync {
    let (started, bar, is_shown) = (Instant::now(), OnceLock::new(), std::io::stderr().is_terminal());
    move |done, total| {
        if is_shown && started.elapsed() > PATIENCE {
            let style = || {
                ProgressStyle::with_template("cblguard {bar:30} {pos}/{len} files")
                    .expect("the template is valid")
            };
            let bar = bar.get_or_init(|| {
                ProgressBar::no_length().with_style(style()).with_finish(ProgressFinish::AndClear)
            });
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }
}
