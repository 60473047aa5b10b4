"""Options that are given twice. Left to itself, typer silently keeps only the last value."""

from copy import copy
from typing import Any

from typer.core import TyperCommand, TyperOption

from hardpack import remarks


class Command(TyperCommand):
    """Reads ``-k 4 -k 8`` as ``-k 4,8``, and warns if an option that takes no list is repeated."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        parser, single_valued = self.make_parser(ctx), []
        for option in map(copy, self.params):
            if isinstance(option, TyperOption) and not (option.multiple or option.is_flag):
                option.multiple = True  # in this trial run only, to see all its values
                option.add_to_parser(parser, ctx)
                single_valued.append(option)
        given, *_ = parser.parse_args(list(args))
        joined = []
        for option in single_valued:
            flag, values = option.opts[0], given.get(str(option.name), ())
            if len(values) > 1 and str(option.metavar).endswith(",..."):
                joined += [flag, ",".join(value.strip(", ") for value in values)]
            elif len(set(values)) > 1:
                remarks.warn(f"{flag} is given more than once; only {flag} {values[-1]} is used")
        end = args.index("--") if "--" in args else len(args)  # no options may follow "--"
        return super().parse_args(ctx, [*args[:end], *joined, *args[end:]])
