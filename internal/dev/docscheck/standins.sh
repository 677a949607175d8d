# Stand-ins for the commands that cannot run in full in CI. This comes before every block.
set -euo pipefail
shopt -s inherit_errexit failglob

note() { echo "stand-in: $*" >&2; }

refuse() {
	echo "$*" >&2
	exit 1
}

# Usage: has_flags HELP WORD...
has_flags() {
	local word
	for word in "${@:2}"; do
		[[ $word != -?* ]] || grep -Eq -- "^ +(-\w, )?${word%%=*}([ ,]|$)" <<<"$1" || refuse "no such flag: $word"
	done
}

# Usage: mentioned kindred SUBCOMMAND WORD...
mentioned() {
	local help
	help=$("$1" "$2" --help)
	has_flags "$help" "${@:3}"
}

make() {
	case ${1:-} in
	test | test-all | test-mpi | test-race | lint | fuzz | dist | figures)
		note "make $*: a dry run; CI covers each of these but fuzz and figures"
		command make --dry-run "$@"
		;;
	bench)
		note "make $*: flags only; it takes long, and needs R and data that are not distributed"
		local recipe help words
		recipe=$(command make --dry-run "$@")
		help=$(command go run ./benchmarks/speed -h 2>&1)
		read -ra words <<<"${recipe#*./benchmarks/speed}"
		has_flags "$help" "${words[@]}"
		;;
	*) command make "$@" ;;
	esac
}

go() {
	case "$1 ${2:-}" in
	"run ./benchmarks/simulation") without_draws command go run "$2" -- "${@:3}" ;;
	"run ./benchmarks/real" | "run ./benchmarks/suite")
		note "go $*: up to opening the data, which are not distributed"
		local output
		output=$(command go "$@" 2>&1) || [[ $output == *FOLDER/*"no such file"* ]] || refuse "$output"
		;;
	*) command go "$@" ;;
	esac
}

./simulation() { without_draws command ./simulation -- "$@"; }

# Usage: without_draws COMMAND... -- ARGUMENT...
without_draws() {
	local program=()
	while [[ $1 != -- ]]; do
		program+=("$1")
		shift
	done
	note "simulation ${*:2}: with no draws, which checks the flags and the tables' names"
	"${program[@]}" -draws 0 "${@:2}"
}

srun() {
	note "srun: mpirun with two ranks, as there is no Slurm"
	while [[ $1 =~ ^--(kill-on-bad-exit$|cpus-per-task=|mpi=) ]]; do shift; done
	[[ $1 != -* ]] || refuse "the stand-in for srun does not know $1"
	mpirun -np 2 "$@"
}
SLURM_CPUS_PER_TASK=1

sbatch() {
	note "sbatch: the job's first task, at once, as there is no Slurm"
	while [[ $1 =~ ^--(parsable$|array=|cpus-per-task=|dependency=[a-z]+(:[0-9]+)+$) ]]; do shift; done
	[[ $1 == --wrap && $# == 2 ]] || refuse "the stand-in for sbatch does not know $*"
	(SLURM_ARRAY_TASK_ID=0 && eval "$2") >&2
	echo "1;cluster"
}

declare -A stage_of # each image that was built

docker() {
	case $1 in
	build) docker_build "${@:2}" ;;
	run) docker_run "${@:2}" ;;
	*) refuse "the stand-in for docker does not know $1" ;;
	esac
}

docker_build() {
	note "docker build: checks the stage's name, as there is no container engine"
	local stage=openblas image
	while [[ $* != . ]]; do
		case $1 in
		--target) stage=$2 ;;
		-t) image=$2 ;;
		*) refuse "the stand-in for docker build does not know $1" ;;
		esac
		shift 2
	done
	grep -q "^FROM .* AS $stage\$" Dockerfile || refuse "the Dockerfile has no stage $stage"
	stage_of[$image]=$stage
}

docker_run() {
	note "docker run: the command, outside any container"
	[[ " $* " != *" -v "* || " $* " == *" --user "* ]] || refuse "without --user, the image's user cannot write to the mounted folder"
	while [[ $1 == -* ]]; do
		case $1 in
		--rm) shift ;;
		--user | -v) shift 2 ;;
		*) refuse "the stand-in for docker run does not know $1" ;;
		esac
	done
	case ${stage_of[$1]:?no such image was built} in
	mpi) "${@:2}" ;;
	*) kindred "${@:2}" ;; # the entry point
	esac
}
