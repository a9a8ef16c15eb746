#!/usr/bin/env bash
# Measures both errors of `--compare behaviour` on four cores that share nothing with ours: false
# alarms over many seeds, and planted faults that pass.
# usage: scripts/behaviour-errors.sh AQM_COSIM [SEEDS for each core]
set -euo pipefail
program=$(realpath "$1")
seeds=${2:-100}
root=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$root"/examples/behaviour/* "$root"/tests/data/behaviour/* "$scratch"
cd "$scratch"

alarms=0 verdicts=0 caught=0 faults=0

# verdict CORE SOURCE [FLAG]...: succeeds if the core passes, and leaves the last line in `line`.
verdict() {
    local core=$1 source=$2 aqm=$1 scenario=link.yaml status=0
    shift 2
    [[ $core != my_red ]] || aqm=red scenario=my_red-link.yaml
    "$program" verify --source "$source" --top "$core" --ports "$core.yaml" --compare behaviour \
        --aqm "$aqm" --scenario "$scenario" "$@" >report.txt 2>errors.txt || status=$?
    if ((status > 1)); then
        cat errors.txt >&2
        exit "$status"
    fi
    line=$(tail -n 1 report.txt)
    return "$status"
}

# fault NAME CORE SOURCE [FLAG]...
fault() {
    local name=$1
    shift
    verdict "$@" || caught=$((caught + 1))
    faults=$((faults + 1))
    echo "$1, $name: $line"
}

# parameters CORE NAME=VALUE...: each in turn.
parameters() {
    local core=$1 setting
    for setting in "${@:2}"; do
        fault "$setting" "$core" "$core.v" --param "$setting"
    done
}

# edited CORE NAME FROM TO
edited() {
    local text
    text=$(<"$1.v")
    if [[ $text != *"$3"* ]]; then
        echo "$1.v does not have \`$3\`" >&2
        exit 2
    fi
    echo "${text/"$3"/"$4"}" >edited.v
    fault "$2" "$1" edited.v
}

for core in my_red codel pie laq; do
    for seed in $(seq "$seeds"); do
        verdicts=$((verdicts + 1))
        if ! verdict "$core" "$core.v" --seed "$seed"; then
            alarms=$((alarms + 1))
            echo "$core, seed $seed: $line"
        fi
    done
done
echo "$alarms false alarms in $verdicts verdicts"

# Thresholds, gains and time constants, 25% off either way. WS halves or doubles the weight.
parameters my_red MIN=15 MIN=25 MAX=45 MAX=75 MAXP=9830 MAXP=16384 WS=8 WS=10 BUG=1 BUG=2
parameters codel TARGET_US=3750 TARGET_US=6250 INTERVAL_US=75000 INTERVAL_US=125000
parameters pie TARGET_US=11250 TARGET_US=18750 ALPHA=403 ALPHA=671 BETA=6711
# This one moves no figure by 5%, so it does not matter at the usual tolerance.
fault "BETA=4027, at a tolerance of 3%" pie pie.v --param BETA=4027 --tolerance 3%
parameters laq TARGET=30 TARGET=50 GAMMA=61 GAMMA=102 M=8 M=13

edited my_red "no decay when idle" "else if (idle)" "else if (0)"
edited my_red "marks above max" "drop = above ||" "drop = (above && !ect) ||"
edited codel "the count rises by 2" "{15'd0, ~&count}" "16'd2"
edited codel "no root in the law" "/ {24'd0, root}" "/ {16'd0, n, 8'd0}"
edited codel "never resumes its count" "delta > 1" "1'b0"
edited codel "marks Not-ECT" "drop <= signal && !ect;
    mark <= signal && ect;" "drop <= 0; mark <= signal;"
edited pie "a step is not damped" "step / 8" "step / 2"
edited pie "no decay" "next_prob / 50" "0"
edited pie "marks at any probability" "ect && drop_prob < ONE / 10" "ect"
edited laq "no loss term" "\$signed(smoothed) +" ""
edited laq "keeps packets that do not fit" "(full ||" "(!full &&"

echo "$caught of $faults faults caught"
((100 * alarms <= verdicts && caught == faults))
