# Shared by the scripts of this folder, which run in a fresh directory.
set -u
cd "$(mktemp -d)" || exit 1
trap 'rm -rf "$PWD"' EXIT

fail() {
    printf 'FAILED: %s\n' "$1"
    cat output
    exit 1
}

# expect STATUS PATTERN COMMAND...: leaves all that the command printed in the file `output`.
expect() {
    local wanted=$1 pattern=$2
    shift 2
    "$@" >output 2>&1
    local status=$?
    [ "$status" = "$wanted" ] || fail "$* exited with $status instead of $wanted"
    grep -Eq -- "$pattern" output || fail "$* did not print: $pattern"
}
