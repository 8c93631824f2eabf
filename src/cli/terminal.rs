//! Standard output, standard error and progress.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use owo_colors::OwoColorize;

use crate::report::{Rendering, printable};

/// A shorter run needs no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

const ESCAPE: char = '\x1b';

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
        let measured = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        Terminal { color, width: measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()) }
    }

    /// Whether standard output shows colour.
    pub fn is_colored(&self) -> bool {
        match self.color {
            ColorChoice::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            chosen => chosen != ColorChoice::Never,
        }
    }

    pub fn show(&self, rendering: Rendering) -> Result<()> {
        match rendering {
            Rendering::Text(text) => self.print(&text),
            Rendering::Json(write) => {
                let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
                outcome_of(write(&mut output).and_then(|()| output.flush()))
            }
        }
    }

    pub fn print(&self, text: &str) -> Result<()> {
        let write = |output: &mut dyn Write| output.write_all(text.as_bytes()).and_then(|()| output.flush());
        let mut output = io::stdout().lock();
        // Looking for styles to strip is slow.
        outcome_of(if text.contains(ESCAPE) {
            write(&mut AutoStream::new(output, self.color))
        } else {
            write(&mut output)
        })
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
        let _ = writeln!(AutoStream::new(io::stderr().lock(), self.color), "{line}");
    }
}

/// A closed pipe is no failure: the reader has seen enough.
fn outcome_of(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if is_closed_pipe(&error) => Ok(()),
        result => result.context("cannot write the output"),
    }
}

fn is_closed_pipe(error: &io::Error) -> bool {
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == ErrorKind::BrokenPipe
        || (cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED))
}

/// A bar that appears once a run has taken a while, on a terminal only, and clears itself when dropped.
pub fn progress() -> impl Fn(usize, usize) + Sync {
    let (started, bar, is_shown) = (Instant::now(), OnceLock::new(), io::stderr().is_terminal());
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
