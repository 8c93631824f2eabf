//! Assertions on what `check` reports.

use std::fs;

use serde::Deserialize;

use crate::estate::MAIN;
use crate::support::Scratch;

#[derive(Clone, Debug, Deserialize)]
pub struct Finding {
    pub rule: String,
    pub severity: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
    pub help: String,
    pub fingerprint: String,
    /// The line that the finding points at, as the work tree has it.
    #[serde(skip)]
    pub text: String,
}

#[derive(Debug, Deserialize)]
pub struct Report {
    pub programs: Vec<String>,
    pub copybooks: Vec<String>,
    pub findings: Vec<Finding>,
    /// The main program and the findings, which tell the rows of a failing table apart.
    #[serde(skip)]
    context: String,
}

pub trait Check {
    /// Runs `check`, and asserts what holds for every run that does its job.
    fn check(&self, args: &[&str]) -> Report;

    #[track_caller]
    fn check_all(&self) -> Report {
        self.check(&["--all"])
    }

    #[track_caller]
    fn check_national(&self) -> Report {
        self.check(&["--all", "--target", "national"])
    }

    #[track_caller]
    fn check_change(&self) -> Report {
        self.check(&[])
    }
}

impl Check for Scratch {
    #[track_caller]
    fn check(&self, args: &[&str]) -> Report {
        let read = |path| String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned();
        let run = self.cblguard(&[&["check", "--format", "json"], args].concat());
        let json = run.json();
        assert_eq!(json["version"], 1);
        let mut report: Report = serde_json::from_value(json).unwrap();
        report.context = format!("\n{}{:#?}", read(self.path(MAIN)), report.findings);
        for finding in &mut report.findings {
            assert!(finding.line >= 1 && finding.column >= 1, "{finding:#?}");
            assert!(!finding.help.is_empty() && !finding.fingerprint.is_empty(), "{finding:#?}");
            finding.text = read(self.path(&finding.file)).lines().nth(finding.line - 1).unwrap_or("").into();
        }
        run.exits(report.findings.iter().any(|finding| finding.severity == "error").into());
        report
    }
}

impl Report {
    #[track_caller]
    pub fn is_clean(&self) {
        self.has(&[]);
    }

    /// Asserts the rule of every finding, in any order.
    #[track_caller]
    pub fn has(&self, rules: &[&str]) {
        let mut found: Vec<_> = self.findings.iter().map(|finding| finding.rule.as_str()).collect();
        let mut expected = rules.to_vec();
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "{}", self.context);
    }

    /// The only finding, which must be an error of `rule`.
    #[track_caller]
    pub fn error(&self, rule: &str) -> Finding {
        self.only(rule, "error")
    }

    /// The only finding, which must be a warning of `rule`.
    #[track_caller]
    pub fn warning(&self, rule: &str) -> Finding {
        self.only(rule, "warning")
    }

    /// The first finding of `rule`, whatever else was found.
    #[track_caller]
    pub fn includes(&self, rule: &str) -> Finding {
        let Some(finding) = self.findings.iter().find(|finding| finding.rule == rule) else {
            panic!("no {rule}:{}", self.context)
        };
        finding.clone()
    }

    #[track_caller]
    fn only(&self, rule: &str, severity: &str) -> Finding {
        self.has(&[rule]);
        assert_eq!(self.findings[0].severity, severity, "{}", self.context);
        self.findings[0].clone()
    }
}

impl Finding {
    #[track_caller]
    pub fn in_file(self, file: &str) -> Finding {
        assert_eq!(self.file, file, "{self:#?}");
        self
    }

    /// Asserts that the finding points at a line that holds `code`.
    #[track_caller]
    pub fn on(self, code: &str) -> Finding {
        assert!(self.text.contains(code), "not on {code:?}: {self:#?}");
        self
    }

    /// Asserts that the message has each name or number as a whole word.
    #[track_caller]
    pub fn names(self, words: &[&str]) -> Finding {
        // Numbers may come with thousands separators.
        let message = self.message.replace(',', "");
        for word in words {
            let whole = message.match_indices(word).any(|(start, _)| {
                !message[..start].ends_with(char::is_alphanumeric)
                    && !message[start + word.len()..].starts_with(char::is_alphanumeric)
            });
            assert!(whole, "no {word:?} in {self:#?}");
        }
        self
    }

    /// Asserts that the message or the help holds `part`.
    #[track_caller]
    pub fn tells(self, part: &str) -> Finding {
        assert!(self.message.contains(part) || self.help.contains(part), "no {part:?} in {self:#?}");
        self
    }
}
