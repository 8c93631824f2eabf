//! Shell completions and `--help`.

use crate::support::Scratch;

#[test]
fn every_shell_gets_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Scratch::folder().cblguard(&["completions", shell]).exits(0).says("difftool").says("staged");
    }
}

#[test]
fn bash_completes_a_command() {
    let script = r#"
        eval "$(cblguard completions bash)"
        COMP_WORDS=(cblguard unin) COMP_CWORD=1
        _cblguard cblguard unin cblguard
        echo "${COMPREPLY[@]}""#;
    assert_eq!(Scratch::folder().run("bash", &["-c", script]).exits(0).stdout.trim(), "uninstall");
}

#[test]
fn an_unknown_shell_is_refused() {
    Scratch::folder().cblguard(&["completions", "jcl"]).exits(2).says("jcl");
}

#[test]
fn help_has_examples() {
    Scratch::folder().cblguard(&["--help"]).exits(0).says("cblguard check").says("cblguard install");
}
