# The linter for .github/workflows/.
set_up() {
  from_conda actionlint 1.7.12
  actionlint() { "$tools/actionlint-1.7.12/bin/actionlint" "$@"; }
}
