# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# What the scripts share. They source it from the checkout's top folder.

say() { echo "setup: $*" >&2; }

# give_up LINE...
give_up() {
    local line
    for line; do say "$line"; done
    exit 1
}

# Where GNU Radio comes from: conda, apt or other.
package_source() {
    if [[ -d ${CONDA_PREFIX:-/nowhere}/conda-meta ]]; then
        echo conda
    elif command -v dpkg-query >/dev/null && command -v apt-get >/dev/null; then
        echo apt
    else
        echo other
    fi
}

# GNU Radio's Python, which may not be the first on PATH.
gnuradios_python() {
    case $(package_source) in
    conda) echo "$CONDA_PREFIX/bin/python3" ;;
    apt) echo /usr/bin/python3 ;;
    other)
        # In a venv, Python 3.10 names the venv's link to it.
        python3 -c 'from gnuradio import gr; import os, sys
print(os.path.realpath(sys._base_executable))' 2>/dev/null || echo /usr/bin/python3
        ;;
    esac
}

# The folder for what is built for the Python of .venv. Each Python has its own, since nothing
# that was built for one GNU Radio can serve another.
build_folder() {
    folder_for "$(sed -n 's/^home = //p' .venv/pyvenv.cfg)" \
        "$(sed -nE 's/^version(_info)? = ([0-9]+\.[0-9]+).*/\2/p' .venv/pyvenv.cfg)"
}

# folder_for FOLDER_OF_PYTHON VERSION
folder_for() { echo "build/python$2-$(realpath -m "$1" | sha256sum | cut -c 1-8)"; }

# Turns Ninja's lines into one that counts up or, without a terminal, into one for each quarter.
show_progress() {
    local line percent shown=0
    while IFS= read -r line; do
        [[ $line =~ ^\ *\[([0-9]+)/([0-9]+)\]\ (Building|Linking) ]] || continue
        percent=$((100 * BASH_REMATCH[1] / BASH_REMATCH[2]))
        if [[ -t 2 ]]; then
            printf '\rsetup:   %3d %%' "$percent" >&2
            shown=1
        elif ((percent / 25 > shown)); then
            printf 'setup:   %3d %%\n' "$percent" >&2
            shown=$((percent / 25))
        fi
    done
    if [[ -t 2 ]] && ((shown)); then echo >&2; fi
}

# step NAME TITLE COMMAND...: the output goes to a log, whose end is shown if the command fails.
step() {
    local log=build/logs/$1.log
    mkdir -p build/logs
    say "$2 ($log)"
    if ! "${@:3}" 2>&1 | tee "$log" | show_progress; then
        tail -n 40 "$log" >&2
        give_up "that failed. The whole output is in $log"
    fi
}

# Debian 13's source archive of Highway is the very file that cmake/highway.cmake pins. Taking it
# through apt spares a build machine any other host. Where that fails, CMake downloads it.
get_highway_with_apt() {
    local folder=$PWD/build/highway mirror
    local archive=$folder/highway_1.2.0.orig.tar.gz
    [[ ! ${MBBP_HIGHWAY_URL:-} ]] && command -v apt-get >/dev/null || return 0
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | tail -n 1)
    if [[ $mirror && ! -f $archive ]]; then
        mkdir -p "$folder/lists/partial"
        echo "deb-src $mirror trixie main" >"$folder/sources.list"
        # With package lists of its own, so that it needs no root.
        local apt=(env -C "$folder" apt-get -qq -o "APT::Sandbox::User=$(id -un)"
            -o "Dir::Etc::SourceList=$folder/sources.list" -o Dir::Etc::SourceParts=/dev/null
            -o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder")
        { "${apt[@]}" update && "${apt[@]}" source --download-only highway; } >/dev/null || true
    fi
    if [[ -f $archive ]]; then export MBBP_HIGHWAY_URL=$archive; fi
}
