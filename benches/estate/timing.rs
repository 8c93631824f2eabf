//! Wall time and peak memory of whole processes.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};

/// Runs `command`, and returns its seconds and exit code. Only 0 and 1 count as a job done.
pub fn time(command: &mut Command) -> Result<(f64, i32)> {
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output().with_context(|| format!("cannot run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();
    match output.status.code() {
        Some(code @ (0 | 1)) => Ok((seconds, code)),
        _ => bail!("{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)),
    }
}

/// The peak resident size of `command`, where GNU time is installed.
pub fn peak_kilobytes(command: &Command) -> Option<u64> {
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let output = timed.current_dir(command.get_current_dir()?).stdout(Stdio::null()).output().ok()?;
    String::from_utf8_lossy(&output.stderr).lines().last()?.parse().ok()
}

/// Seconds of cblguard and of Git, run in turns so that a busy spell slows both.
pub struct Pairs(pub Vec<(f64, f64)>);

impl Pairs {
    pub fn ours(&self) -> f64 {
        self.median(|(ours, _)| ours)
    }

    pub fn theirs(&self) -> f64 {
        self.median(|(_, theirs)| theirs)
    }

    pub fn ratio(&self) -> f64 {
        self.median(|(ours, theirs)| ours / theirs)
    }

    pub fn ratio_range(&self) -> (f64, f64) {
        let ratios = self.sorted(|(ours, theirs)| ours / theirs);
        (ratios[0], ratios[ratios.len() - 1])
    }

    fn median(&self, figure: fn((f64, f64)) -> f64) -> f64 {
        let figures = self.sorted(figure);
        figures[(figures.len() - 1) / 2].midpoint(figures[figures.len() / 2])
    }

    fn sorted(&self, figure: fn((f64, f64)) -> f64) -> Vec<f64> {
        let mut figures: Vec<f64> = self.0.iter().copied().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures
    }
}
