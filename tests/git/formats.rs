//! The formats that other programs read: SARIF, GitHub's annotations and GitLab's code quality.

use serde_json::Value;

use crate::shop::*;
use crate::support::{Run, Scratch};

fn check(shop: &Scratch, format: &str) -> Run {
    shop.cblguard(&["check", "--format", format])
}

/// The estate with the bad change, and its finding as `--format json` gives it.
fn broken_shop() -> (Scratch, Value) {
    let shop = shop();
    let finding = shop.bad_change().findings(&[]).remove(0);
    (shop, finding)
}

#[test]
fn sarif_carries_the_finding_and_the_help_of_its_rule() {
    let (shop, finding) = broken_shop();
    let log = check(&shop, "sarif").exits(1).json();
    assert_eq!(log["version"], "2.1.0");
    let (driver, result) = (&log["runs"][0]["tool"]["driver"], &log["runs"][0]["results"][0]);
    assert_eq!(
        [&driver["name"], &result["ruleId"], &result["level"]],
        ["cblguard", "buffer-length", "error"]
    );
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], PROGRAM);
    assert_eq!(place["region"]["startLine"], finding["line"]);
    let rule = driver["rules"].as_array().unwrap().iter().find(|rule| rule["id"] == "buffer-length");
    assert!(!rule.unwrap()["help"]["text"].as_str().unwrap().is_empty());
}

#[test]
fn sarif_fingerprints_survive_a_move_of_the_line() {
    let (shop, _) = broken_shop();
    let prints = || check(&shop, "sarif").json()["runs"][0]["results"][0]["partialFingerprints"].clone();
    let before = prints();
    assert!(!before.as_object().unwrap().is_empty());
    shop.write(PROGRAM, format!("      * A new first line.\n{}", shop.read(PROGRAM)));
    assert_eq!(prints(), before);
}

#[test]
fn sarif_tools_reads_the_log() {
    let (shop, finding) = broken_shop();
    shop.write("bad.sarif", check(&shop, "sarif").stdout);
    shop.run("sarif", &["csv", "--output", "bad.csv", "bad.sarif"]).exits(0);
    let table = shop.read("bad.csv");
    assert!(table.contains("cblguard,error,buffer-length,"), "{table}");
    assert!(table.contains(&format!("{PROGRAM},{}", finding["line"])), "{table}");

    shop.write_estate().write("good.sarif", check(&shop, "sarif").exits(0).stdout);
    shop.run("sarif", &["--check", "note", "summary", "good.sarif"]).exits(0);
}

#[test]
fn a_sarif_location_is_a_uri() {
    let shop = shop();
    shop.write("src/cbl/año #1/PYP 100%.cbl", broken_program("PYPYEAR"));
    let log = check(&shop, "sarif").json();
    let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "src/cbl/a%C3%B1o%20%231/PYP%20100%25.cbl");
}

#[test]
fn github_annotates_the_line() {
    let (shop, finding) = broken_shop();
    let run = check(&shop, "github").blocked();
    let annotation = run.stdout.lines().find_map(|line| line.strip_prefix("::error ")).unwrap();
    let properties: Vec<_> = annotation.split_once("::").unwrap().0.split(',').collect();
    for property in [format!("file={PROGRAM}"), format!("line={}", finding["line"])] {
        assert!(properties.contains(&property.as_str()), "{annotation}");
    }
}

#[cfg(unix)]
#[test]
fn a_path_cannot_start_a_workflow_command() {
    let shop = shop();
    shop.write("src/cbl/a,b%\n::notice::c/PYPODD.cbl", broken_program("PYPODD"));
    let run = check(&shop, "github").blocked().says("file=src/cbl/a%2Cb%25%0A%3A%3Anotice%3A%3Ac/PYPODD.cbl");
    let commands = run.stdout.lines().filter(|line| line.trim_start().starts_with("::"));
    assert_eq!(commands.count(), 1, "{}", run.stdout);
}

#[test]
fn gitlab_gets_a_code_quality_report() {
    let (shop, finding) = broken_shop();
    shop.write("src/cbl/base/PYPSLIP.cbl", broken_program("PYPSLIP"));
    let report = check(&shop, "gitlab").exits(1).json();
    let issue = &report[0];
    assert_eq!([&issue["check_name"], &issue["location"]["path"]], ["buffer-length", PROGRAM]);
    assert_eq!(issue["location"]["lines"]["begin"], finding["line"]);
    assert!(issue["description"].as_str().unwrap().contains("DEPTID"));
    assert!(["major", "critical", "blocker"].contains(&issue["severity"].as_str().unwrap()));
    // GitLab shows only one of two issues that share a fingerprint.
    assert_ne!(issue["fingerprint"].as_str().unwrap(), report[1]["fingerprint"].as_str().unwrap());
}

#[test]
fn no_findings_is_still_a_valid_report() {
    let shop = shop();
    assert_eq!(check(&shop, "gitlab").exits(0).json(), serde_json::json!([]));
    assert_eq!(check(&shop, "sarif").exits(0).json()["runs"][0]["results"], serde_json::json!([]));
    check(&shop, "github").exits(0).lacks("::error");
}

#[cfg(unix)]
#[test]
fn control_characters_do_not_reach_the_terminal() {
    let shop = guarded_shop();
    let program = broken_program("PYPODD").replace("X(14).", "X(14). *> \x1b[2J\x07");
    shop.write("src/cbl/\x1b[2J/PYPODD.cbl", program).stage();
    // With colour off the stream would drop escape sequences by itself.
    for command in [&["hook"][..], &["diff", "--staged"], &["diff", "--staged", "--converted"]] {
        shop.cblguard(&[command, &["--color", "always"]].concat())
            .says("PYPODD")
            .lacks("\x1b[2J")
            .lacks("\x07");
    }
}
