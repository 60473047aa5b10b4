"""Reading an instance in any known format, or a list of sequences."""

from functools import partial

from hardpack.errors import InputError, check_limit, unknown_name
from hardpack.files.capacities import warn_of_heavy
from hardpack.files.csv_instances import read_csv
from hardpack.files.detection import FORMATS, NUMBER_READERS, declared_format, identify
from hardpack.files.json_instances import apply_promises, read_json_instance, read_json_sequences
from hardpack.files.kinds import kind_of
from hardpack.files.number_lines import InstanceBuilder, NumberLines
from hardpack.files.saved_games import read_saved_items
from hardpack.files.text import PathLike, Source
from hardpack.game.adversary_protocol import MAX_ITEMS
from hardpack.game.instances import Distribution, Instance
from hardpack.model.custom_objectives import ObjectiveFunction, as_objective
from hardpack.model.items import Item
from hardpack.model.objectives import Objective
from hardpack.model.vectors import MAX_DIM
from hardpack.rationals import Number, to_integer
from hardpack.remarks import no_effect


def read_instance(
    path: PathLike,
    *,
    format: str | None = None,
    problem: int | None = None,
    objective: Objective | ObjectiveFunction | None = None,
    slack: Number | None = None,
) -> Instance:
    """Read an instance, or the items of a saved game.

    ``problem`` counts from 1, and is needed if the file has several. ``objective`` replaces
    the file's own. ``slack`` may not exceed the file's slack. The instance's ``format``,
    ``notes`` and ``warnings`` tell how the file was read.
    """
    return instance_in(Source.read(path), format, problem, objective, slack)


def read_distribution(path: PathLike, *, with_probabilities: bool = True) -> Distribution:
    """Read a list of sequences, and any probabilities unless ``with_probabilities`` is false."""
    return distribution_in(Source.read(path), with_probabilities)


def distribution_in(source: Source, with_probabilities: bool) -> Distribution:
    """``read_distribution`` for a file that is decoded already."""
    if (kind := kind_of(source)) not in ("list of sequences", "other"):
        raise InputError(f"{source.name} is a {kind}, not a list of sequences")
    if not source.text.strip():
        raise InputError(f"{source.name} is empty")
    if "{" not in source.text:
        raise source.error(1, 'a list of sequences is JSON, and starts {"instances": [')
    with source.reporting():
        distribution = read_json_sequences(source, with_probabilities)
    distribution.format, distribution.warnings = "json", tuple(source.warnings)
    return distribution


def instance_in(
    source: Source,
    format: str | None = None,
    problem: int | None = None,
    objective: Objective | ObjectiveFunction | None = None,
    slack: Number | None = None,
) -> Instance:
    """``read_instance`` for a file that is decoded already."""
    with source.reporting():
        instance = _instance(source, format, problem, objective, slack)
    source.parsed_json.clear()  # it is several times as large as the items
    return instance


def _instance(
    source: Source,
    format: str | None,
    problem: int | None,
    objective: Objective | ObjectiveFunction | None,
    slack: Number | None,
) -> Instance:
    if format is not None and str(format).lower() not in FORMATS:
        raise unknown_name("format", str(format), FORMATS)
    given_objective = None if objective is None else as_objective(objective)
    number = 1 if problem is None else to_integer(problem, "the problem's number", 1)
    if (kind := kind_of(source)) == "proof":
        raise InputError(
            f"{source.name} is a proof, which has no single order of items; hardpack check reads it"
        )
    if kind == "sweep" and not format:
        raise InputError(f"{source.name} is a sweep, not an instance; hardpack table reads it")
    if format := str(format).lower() if format else declared_format(source):
        problems = _problems(source, format, given_objective)
    else:
        format, problems = identify(source)
    count = len(problems)
    if problem is None and count > 1:
        raise InputError(f"{source.name} has {count} problems; choose with --problem 1 to {count}")
    if number > count:
        raise InputError(f"{source.name} has {count} problem(s), so no problem {number}")
    instance = problems[number - 1]()
    check_limit(len(instance.sequence), MAX_ITEMS, f"items in {source.name}")
    if format in NUMBER_READERS:
        warn_of_heavy(source, instance.sequence, names=(), with_capacity=range(MAX_DIM))
    if problem is not None and count == 1:
        no_effect("--problem", "there is only one")
    # A saved game's instance reuses the given object, so identity does not mean the file agrees.
    if given_objective == instance.objective and given_objective is not instance.objective:
        no_effect("--objective", "that is the file's own")
    if given_objective is not None or slack is not None or count > 1:
        as_read = instance
        instance = Instance(
            as_read.sequence,
            given_objective or as_read.objective,
            slack=as_read.slack if slack is None else slack,
            name=f"{source.name}, problem {number}" if count > 1 else source.name,
            stated_optimum=None if given_objective else as_read.stated_optimum,
            dimension_names=as_read.dimension_names,
        ).set_promised_k(as_read.promised_k)
        if slack is not None and instance.slack == as_read.slack:
            no_effect("--slack", "that is the file's own")
    instance.format = format
    instance.notes, instance.warnings = tuple(source.notes), tuple(source.warnings)
    return instance


def _problems(source: Source, format: str, objective: Objective | None) -> list[InstanceBuilder]:
    if format == "csv":
        return [partial(read_csv, source)]
    if format != "json":
        problems = NUMBER_READERS[format](file := NumberLines(source))
        file.note_skipped_text()
        return problems
    if (kind := kind_of(source)) == "saved game":
        return [partial(read_saved_items, source, objective)]
    if kind != "list of sequences":
        return [partial(read_json_instance, source)]
    listed = read_json_sequences(source, with_probabilities=False)

    def instance_of(sequence: tuple[Item, ...]) -> Instance:
        instance = Instance(sequence, listed.objective, name=source.name)
        return apply_promises(source, instance)

    return [partial(instance_of, sequence) for sequence in listed.sequences]
