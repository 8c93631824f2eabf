//! Members that are out of sight.

use crate::shop::*;
use crate::support::{Scratch, fixed, program};

/// ZZPMAIN copies PeopleTools, which is absent, and the shop's own ZZCDEPOT.
fn own_code_alone() -> Scratch {
    let repository = Scratch::repository();
    repository.write(&base("ZZPMAIN"), copier("ZZPMAIN", &["PTCSQLRT", "ZZCDEPOT"]));
    repository.write(&base("ZZCDEPOT"), key(5)).commit();
    repository
}

#[test]
fn a_first_commit_with_seventy_absent_members_passes_in_under_fifty_lines() {
    let repository = Scratch::repository();
    let members: Vec<String> = (0..69).map(|number| format!("PSCM{number:03}")).collect();
    for (number, share) in members.chunks(12).enumerate() {
        let name = format!("ZZPJOB{number}");
        let copies: String =
            share.iter().map(|member| format!("       01  {member}-AREA.  COPY {member}.\n")).collect();
        let text = updater(&name).replace("       PROCEDURE DIV", &format!("{copies}       PROCEDURE DIV"));
        repository.write(&base(&name), text).write(&format!("src/cbl/base/{name}.dms"), script(&name, 1));
    }
    repository.cblguard(&["install"]).exits(0);
    repository.git(&["add", "-A"]);
    let run = repository.git(&["commit", "-m", "first"]).says("6 programs").says("70 absent copybooks");
    assert!(run.text().lines().count() < 50, "{}", run.text());
}

#[test]
fn one_program_that_copies_peopletools_shows_it_absent_for_all() {
    let repository = own_code_alone();
    let report = report(repository.write(&base("ZZPSUB"), copier("ZZPSUB", &["FSCLEDGR"])), "--staged");
    assert!(report.finds(&[]).has_gap("FSCLEDGR"));
}

#[test]
fn with_peopletools_in_sight_an_absent_member_is_an_error() {
    let repository = own_code_alone();
    repository.write(&base("PTCSQLRT"), sql_interface()).commit();
    report(repository.write(&base("ZZPSUB"), copier("ZZPSUB", &["FSCLEDGR"])), "--staged")
        .finds(&["missing-copybook"]);
    let shop = Shop::with_homes();
    shop.write(&base("ZZPSUB"), copier("ZZPSUB", &["PTCGONE"]));
    shop.report("--staged").finds(&["missing-copybook"]);
}

#[test]
fn a_customised_peopletools_member_is_not_peopletools() {
    let repository = own_code_alone();
    assert!(report(repository.write(&base("PTCUSTAT"), key(1)), "--all").finds(&[]).has_gap("PTCSQLRT"));
}

#[test]
fn a_member_that_the_change_deletes_or_renames_is_an_error() {
    for settings in ["", "external-copybooks = ['ZZC*']"] {
        for change in [&["rm", "-q", &base("ZZCDEPOT")][..], &["mv", &base("ZZCDEPOT"), &base("ZZCGARAG")]] {
            let repository = own_code_alone();
            repository.write(CONFIG, settings).commit().git(change);
            report(&repository, "--staged").finds(&["missing-copybook"]);
        }
    }
}

#[test]
fn a_deleted_member_that_is_named_in_full_is_meant_to_go() {
    let repository = own_code_alone();
    repository.write(CONFIG, "external-copybooks = ['ZZCDEPOT']").git(&["rm", "-q", &base("ZZCDEPOT")]);
    assert!(report(&repository, "--staged").finds(&[]).has_gap("ZZCDEPOT"));
}

#[test]
fn a_new_copy_that_nearly_names_a_member_gets_a_warning() {
    for slip in ["ZZCDEPTO", "ZZCDEPO", "ZZCDEPOTS", "ZZCDIPOT"] {
        let repository = own_code_alone();
        report(repository.write(&base("ZZPSUB"), copier("ZZPSUB", &[slip])), "--staged")
            .finds(&["copybook-lookalike"]);
        away(&repository, &["hook"]).exits(0).says("ZZCDEPOT");
        // Once it is committed, it is taken to be right.
        repository.commit().write(&base("ZZPTHIRD"), copier("ZZPTHIRD", &[slip]));
        report(&repository, "--staged").finds(&[]);
    }
}

#[test]
fn with_no_old_side_only_a_slip_that_leaves_a_member_unused_gets_a_warning() {
    let repository = own_code_alone();
    report(repository.write(&base("ZZPSUB"), copier("ZZPSUB", &["ZZCDEPOS"])), "--all").finds(&[]);
    report(repository.edit(&base("ZZPMAIN"), "ZZCDEPOT", "PSCOTHER"), "--all").finds(&["copybook-lookalike"]);
}

#[test]
fn a_program_is_no_lookalike_of_its_copybook() {
    let repository = own_code_alone();
    report(repository.write(&base("PSPCALC"), copier("PSPCALC", &["PSCCALC", "ZZPMAIM"])), "--staged")
        .finds(&[]);
}

#[test]
fn system_members_are_not_listed_and_generated_maps_are() {
    let repository = Scratch::repository();
    repository.write("maps/depotm.BMS", "DEPOTM DFHMSD TYPE=MAP\n");
    repository.write("P.cbl", program("P", "01  FC.  COPY CEEIGZCT.\nCOPY DFHAID.\nCOPY DEPOTM.", ""));
    let report = report(&repository, "--all");
    assert!(report.finds(&[]).has_gap("maps/depotm.BMS") && !report.has_gap("CEE") && !report.has_gap("DFH"));
}

#[test]
fn deleting_a_map_takes_away_the_copybook_that_is_made_from_it() {
    for folder in ["src/bms", "src/cbl/base"] {
        let (repository, map) = (Scratch::repository(), format!("{folder}/DEPOTM.bms"));
        repository.write(&map, "DEPOTM DFHMSD TYPE=MAP\n");
        repository.write(&base("ZZPMAIN"), program("ZZPMAIN", "COPY DEPOTM.", "")).commit();
        repository.git(&["mv", &map, "depotm.bms"]);
        repository.cblguard(&["hook"]).exits(0);
        repository.git(&["rm", "-f", "depotm.bms"]);
        repository.cblguard(&["hook"]).exits(1).says("copybook DEPOTM is not found");
        repository.write(&base("DEPOTM"), key(5)).git(&["add", "-A"]);
        repository.cblguard(&["hook"]).exits(0);
    }
}

#[test]
fn without_a_home_the_hook_says_so_and_checks_the_rest() {
    for (settings, name) in
        [(WITH_HOMES, "PS_APP_HOME"), ("copy-paths = ['../no-such-home']", "no-such-home")]
    {
        let repository = Scratch::repository();
        repository.write(CONFIG, settings).write(&base("ZZCKEY"), key(5));
        repository.write(&base("ZZPSUB"), copier("ZZPSUB", &["PSCKEY"]));
        repository.write(&base("ZZPMAIN"), includer("ZZPMAIN", "ZZCKEY")).git(&["add", "-A"]);
        away(&repository, &["hook"]).exits(0).says(name);
        away(&repository, &["hook", "--deny-unchecked"]).exits(1);
        away(&repository, &["check", "--staged"]).exits(2).says(name);
        repository.commit().write(&base("ZZCKEY"), key(6)).git(&["add", "-A"]);
        away(&repository, &["hook"]).exits(1).says(name).says("buffer-length");
    }
}

#[test]
fn a_commit_of_other_files_does_not_depend_on_the_settings() {
    for (settings, said) in
        [(WITH_HOMES, ""), ("source = [", "cblguard: nothing is checked: cannot use cblguard.toml\n")]
    {
        let repository = own_code_alone();
        repository
            .write(CONFIG, settings)
            .commit()
            .write("src/cbl/notes.txt", "none yet")
            .git(&["add", "-A"]);
        assert_eq!(away(&repository, &["hook"]).exits(0).text(), said);
    }
}

#[test]
fn no_program_uses_it_is_said_only_when_all_programs_are_in_sight() {
    let says_unused = |program: String, copybook: &str| {
        let repository = Scratch::repository();
        repository.write(&base("ZZPMAIN"), program).write(&base(copybook), fixed("01  DEPOT PIC X(5)."));
        repository.commit().edit(&base(copybook), "(5)", "(6)");
        away(&repository, &["diff"]).exits(0).says("DEPOT").stdout.contains("no program uses it")
    };
    assert!(says_unused(copier("ZZPMAIN", &[]), "ZZCKEY"));
    assert!(!says_unused(copier("ZZPMAIN", &["PTCSQLRT"]), "ZZCKEY"));
    assert!(!says_unused(copier("ZZPMAIN", &[]), "PSCKEY"));
}
