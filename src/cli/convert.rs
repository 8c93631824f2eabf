//! `convert`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, bail, ensure};

use super::arguments::{Common, Convert, supported};
use super::place::{relative_to, resolved};
use super::sides;
use super::terminal::{Terminal, progress};
use super::{Verdict, write};
use crate::convert::{Rules, Target};
use crate::report::{
    Format, LogEntry, Report, Style, Tally, conversion_json, count, log_entries, log_files, printable,
};
use crate::review::{
    CONFIG_FILE, Conversion, Estate, Outcome, Output, Sides, Snapshots, Wants, Withheld, is_cobol_path,
    is_of_interest, is_within,
};
use crate::rules::{Finding, Severity};
use crate::snapshot::Snapshot;

enum Fate {
    Written,
    Unchanged,
    Withheld(Withheld),
    Failed(anyhow::Error),
}

/// What became of one source file.
struct Done {
    /// Below the output folder.
    path: String,
    fate: Fate,
    is_program: bool,
    is_changed: bool,
    log: Vec<LogEntry>,
}

/// What became of the output folder.
struct Results {
    folder: PathBuf,
    files: Vec<Done>,
    removed: Vec<String>,
}

impl Results {
    fn paths(&self, is_wanted: fn(&Fate) -> bool) -> Vec<String> {
        self.files.iter().filter(|done| is_wanted(&done.fate)).map(|done| done.path.clone()).collect()
    }
}

pub fn run(arguments: &Convert, common: &Common, terminal: &Terminal) -> Result<Verdict> {
    let format = supported(common.format, &[Format::Text, Format::Json])?;
    let (sides, folder) = open(arguments, common, terminal)?;
    let target = sides.new.settings.options.target;
    let mut outcome =
        sides.review(Wants { findings: true, old_findings: true, ..Wants::default() }, &progress());
    // This run is what brings converted files up to date.
    outcome.findings.retain(|finding| !finding.rule.checks_twins());
    let output = Output::of(&sides, &outcome)?;
    outcome.findings.extend(output.findings());

    write::sweep(&folder);
    let files = write_all(&sides.new, &output, &folder, arguments.oracle_logs.is_some());
    let sweeps = arguments.selection.all && arguments.out.is_none();
    let mut results = Results { removed: remove_orphans(&output, &outcome, &folder, sweeps)?, folder, files };
    write_logs(arguments, target, &mut results.files, &outcome.findings)?;
    print(&results, outcome, target, format, terminal)
}

fn write_all(estate: &Estate, output: &Output, folder: &Path, keeps_log: bool) -> Vec<Done> {
    let (progress, count) = (progress(), AtomicUsize::new(0));
    estate.convert(&output.sources, estate.settings.options.target, Rules::Ours, |id, conversion| {
        progress(count.fetch_add(1, Ordering::Relaxed) + 1, output.sources.len());
        let path = estate.relative(estate.path(id));
        Done {
            path: path.into(),
            fate: write_one(output, &conversion, folder, path).unwrap_or_else(Fate::Failed),
            is_program: conversion.file().is_program(),
            is_changed: conversion.is_changed(),
            log: if keeps_log { log_entries(&conversion) } else { Vec::new() },
        }
    })
}

fn write_one(output: &Output, conversion: &Conversion, folder: &Path, path: &str) -> Result<Fate> {
    if let Some(why) = output.withholds(conversion) {
        return Ok(Fate::Withheld(why));
    }
    let (location, bytes) = (write::within(folder, path)?, conversion.bytes());
    if let Ok(existing) = std::fs::read(&location) {
        if existing == bytes {
            return Ok(Fate::Unchanged);
        }
        let shown = location.display();
        ensure!(
            output.may_replace(conversion, existing),
            "{shown} is not a converted file, so it is not replaced"
        );
    }
    write::atomically(&location, &bytes).map(|()| Fate::Written)
}

/// A sweep looks at all that the folder holds, and not only at what the change deletes.
fn remove_orphans(output: &Output, outcome: &Outcome, folder: &Path, sweeps: bool) -> Result<Vec<String>> {
    let present = if sweeps && folder.is_dir() {
        Snapshot::folder(folder, is_of_interest, false)?
    } else {
        Snapshot::default()
    };
    let mut removed = Vec::new();
    for orphan in output.orphans(outcome, present.entries().iter().map(|entry| entry.path.as_str())) {
        let Ok(location) = write::within(folder, orphan.path) else { continue };
        if std::fs::read(&location).is_ok_and(|existing| output.may_remove(&orphan, existing)) {
            std::fs::remove_file(&location)
                .with_context(|| format!("cannot remove {}", location.display()))?;
            removed.push(orphan.path.to_owned());
        }
    }
    Ok(removed)
}

fn write_logs(arguments: &Convert, target: Target, files: &mut [Done], findings: &[Finding]) -> Result<()> {
    let Some(folder) = arguments.oracle_logs.as_ref().or(arguments.oracle_summary.as_ref()) else {
        return Ok(());
    };
    let tallies = [true, false].map(|is_program| {
        let of_kind = || files.iter().filter(move |done| done.is_program == is_program);
        Tally { read: of_kind().count(), changed: of_kind().filter(|done| done.is_changed).count() }
    });
    let entries = arguments
        .oracle_logs
        .is_some()
        .then(|| files.iter_mut().flat_map(|done| done.log.drain(..)).collect());
    for (name, text) in log_files(target, tallies, findings, entries) {
        write::atomically(&folder.join(name), text.as_bytes())?;
    }
    Ok(())
}

fn print(
    results: &Results,
    mut outcome: Outcome,
    target: Target,
    format: Format,
    terminal: &Terminal,
) -> Result<Verdict> {
    let (errors, warnings): (Vec<_>, Vec<_>) = std::mem::take(&mut outcome.findings)
        .into_iter()
        .partition(|finding| finding.severity == Severity::Error);
    let written = results.paths(|fate| matches!(fate, Fate::Written));
    let unchanged = results.paths(|fate| matches!(fate, Fate::Unchanged));
    if format == Format::Json {
        terminal.print(&conversion_json(target, [&written, &unchanged, &results.removed], &errors))?;
    } else if !errors.is_empty() {
        let report = Report {
            target,
            outcome: &outcome,
            findings: Some(&errors),
            records: None,
            shows_unchecked: false,
            width: terminal.width,
            is_brief: false,
        };
        terminal
            .show(report.render_as(format, Style { is_colored: terminal.is_colored(), is_in_full: false }))?;
    }
    for done in &results.files {
        match &done.fate {
            Fate::Withheld(why) => terminal.note(&format!("{} is not written: {}", done.path, explain(why))),
            Fate::Failed(error) => terminal.complain(error),
            Fate::Written | Fate::Unchanged => {}
        }
    }
    if format == Format::Text {
        terminal.print(&summary(results, written.len(), unchanged.len(), warnings.len()))?;
    }
    let failures = results.paths(|fate| matches!(fate, Fate::Failed(_))).len();
    ensure!(failures == 0, "{} could not be written", count(failures, "file"));
    Ok(Verdict::failed_if(!errors.is_empty() || written.len() + unchanged.len() < results.files.len()))
}

fn explain(why: &Withheld) -> String {
    match why {
        Withheld::Unreadable => "it cannot be read".into(),
        Withheld::Misread => "its converted text would not read as planned".into(),
        Withheld::WithUnreadableMember(path) => format!("its copybook {path} cannot be read"),
        Withheld::WithoutMembers(members) => format!(
            "its statements cannot be converted without {}; name the folder or home in `copy-paths`",
            members.join(", ")
        ),
    }
}

fn summary(results: &Results, written: usize, unchanged: usize, warnings: usize) -> String {
    let folder = relative_to(&resolved(".".as_ref()), &results.folder)
        .unwrap_or_else(|| results.folder.display().to_string());
    let mut text =
        format!("{folder}: {written} written, {unchanged} unchanged, {} removed", results.removed.len());
    if warnings > 0 {
        text += &format!("; `cblguard check` shows {}", count(warnings, "warning"));
    }
    printable(&text) + "\n"
}

/// The sides, and the folder to write to.
fn open(arguments: &Convert, common: &Common, terminal: &Terminal) -> Result<(Sides, PathBuf)> {
    let (snapshots, source, named) = match (&arguments.oracle_source, &arguments.oracle_target) {
        (Some(source), Some(target)) => {
            let (new, source) = oracle_source(source, arguments.oracle_home)?;
            (Snapshots { new, ..Snapshots::default() }, Some(vec![source]), Some(target))
        }
        (None, None) => (sides::select(&arguments.selection, &[])?, None, arguments.out.as_ref()),
        _ => bail!("-s:SRC and -t:DEST go together"),
    };
    let mut config = sides::config(&snapshots, common, terminal)?;
    config.source = source.or(config.source);
    let (root, named) = (snapshots.new.root().to_owned(), named.map(|folder| resolved(folder)));
    let sides = sides::open_with(snapshots, config, common, named.as_deref())?;
    let folder = named.map_or_else(|| write::within(&root, &sides.new.settings.converted), Ok)?;
    let holds_source = relative_to(&root, &folder).is_some_and(|inner| sides.new.has_source_within(&inner));
    ensure!(!holds_source, "{} holds source; convert into a folder of its own", folder.display());
    Ok((sides, folder))
}

/// The files around SRC, up to a `cblguard.toml` if one stands above it, and the source folder among them.
fn oracle_source(folder: &Path, may_be_home: bool) -> Result<(Snapshot, String)> {
    let within_home = ["src/cbl", "SRC/CBL"]
        .map(|source| folder.join(source))
        .into_iter()
        .find(|source| may_be_home && source.is_dir());
    let source = resolved(within_home.as_deref().unwrap_or(folder));
    ensure!(source.is_dir(), "cannot read the folder {}", folder.display());
    let root = source.ancestors().find(|above| above.join(CONFIG_FILE).is_file()).unwrap_or(&source);
    let (snapshot, inner) =
        (Snapshot::folder(root, is_of_interest, false)?, relative_to(root, &source).unwrap_or_default());
    let has_cobol =
        snapshot.entries().iter().any(|entry| is_within(&inner, &entry.path) && is_cobol_path(&entry.path));
    ensure!(has_cobol, "{} holds no COBOL source", folder.display());
    Ok((snapshot, inner))
}
