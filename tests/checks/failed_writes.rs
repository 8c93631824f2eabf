//! A write that is cut short leaves the old file whole. A limit on file size stands in for a full disk.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::estate::{MAIN, buffer, codes, files, twin, with_data};
use crate::support::{Run, Scratch};

/// A committed program and twin of over 2,000 bytes, whose source then has a field widened without its code.
fn with_long_change() -> Scratch {
    let comments = "*| THE CREW OF ONE SHIFT\n".repeat(80);
    let repository = with_data(&(comments + &buffer(&codes("C4"), "10  DEPOT PIC X(4).")));
    repository.cblguard(&["convert", "--all"]).exits(0);
    repository.commit().edit(MAIN, "DEPOT PIC X(4)", "DEPOT PIC X(6)");
    repository
}

/// Runs `script` where no file may grow past one block, which is 512 or 1,024 bytes.
fn run_limited(repository: &Scratch, script: &str) -> Run {
    repository.run("sh", &["-c", &format!("ulimit -c 0; ulimit -f 1; {script}")])
}

#[test]
fn a_write_that_fails_exits_2_and_changes_nothing() {
    for command in ["convert --all", "check --fix"] {
        let repository = with_long_change();
        let before = files(&repository, "");
        run_limited(&repository, &format!("trap '' XFSZ; exec cblguard {command}"))
            .exits(2)
            .says("ZZPMAIN.cbl");
        assert_eq!(files(&repository, ""), before, "{command}");
    }
}

#[test]
fn a_killed_conversion_leaves_the_old_output_and_a_later_one_tidies_up() {
    let repository = with_long_change();
    let before = repository.edit(MAIN, "X(4)", "X(6)").read(&twin(MAIN));
    run_limited(&repository, "exec cblguard convert --all").exits(-1);
    assert_eq!(repository.read(&twin(MAIN)), before);

    let output = files(&repository, "src/cblunicode");
    let name = output.keys().find(|name| name.ends_with(".tmp")).unwrap();
    let temporary = repository.path("src/cblunicode").join(name);
    // A recent one may belong to a run that is still going.
    let (now, hour) = (SystemTime::now(), Duration::from_secs(3600));
    for (modified, stays) in [(now + hour, true), (now - Duration::from_secs(11), false)] {
        File::options().write(true).open(&temporary).unwrap().set_modified(modified).unwrap();
        repository.cblguard(&["convert", "--all"]).exits(0);
        assert_eq!(temporary.exists(), stays);
    }
}
