#!/bin/bash
# The installed program, its manual and its completion work without the checkout.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
install_and_move
export PATH=$prefix/bin:$PATH

[[ $(midden eval '(map (lambda (x) (* x x)) (list 1 2 3))') == '(1 4 9)' ]]
midden stress cycles --scale=0.01 --html=report.html >/dev/null
grep -q '<script' report.html

# Debugging information aside, nothing installed names the checkout or the build folder.
cp -r "$prefix" stripped
find stripped -type f \( -name 'libmidden*' -o -path '*/bin/*' \) -exec strip --strip-debug {} +
{ grep -rlF -e "$top/" -e "$build/" stripped || true; } | absent .

man -M "$prefix/share/man" midden >manual.txt
grep -q -- --heap manual.txt
bash -c 'source "$1" && complete -p midden' - "$prefix/share/bash-completion/completions/midden"
grep -q 'the Midden authors' "$prefix/share/doc/midden/copyright"
