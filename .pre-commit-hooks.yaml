# always_run: the framework never passes deleted files, and a deleted copybook breaks its programs.
# verbose: without it a passing commit's size changes are hidden.
- id: cblguard
  name: cblguard
  description: Check PeopleSoft COBOL against its Unicode conversion (builds cblguard with Rust)
  entry: cblguard hook
  language: rust
  files: &files '(?i)(\.(cbl|cob|cpy|copy|dcl|dms)|(^|/)cblguard\.toml)$'
  stages: &stages [pre-commit, pre-merge-commit, pre-push, manual]
  always_run: true
  require_serial: true
  verbose: true
  minimum_pre_commit_version: 3.2.0

- id: cblguard-system
  name: cblguard
  description: Check PeopleSoft COBOL against its Unicode conversion (uses the cblguard on the PATH)
  entry: cblguard hook
  language: system
  files: *files
  stages: *stages
  always_run: true
  require_serial: true
  verbose: true
  minimum_pre_commit_version: 3.2.0
