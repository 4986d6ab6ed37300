"""The MODEL argument of a command, and the flags that say how to read it."""

import datetime as dt
import functools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import click

from solarcore.building.files.mesh import METRES_PER
from solarcore.building.files.saved import Building, read_building
from solarcore.building.geometry.model import MeshModel
from solarcore.building.placing.marks import Markable
from solarcore.cli.reading import Command, with_options
from solarcore.cli.sources import SiteChoice, chooses_site, numbers
from solarcore.errors import InputError, quoted

_AUTO = "auto"
# In the order in which they overrule one another.
_MARK_FLAGS = {
    "as_window": ("window", "Count it as a window."),
    "as_opaque": ("opaque", "Count it as no window."),
    "as_ground": ("ground", "Count it as ground."),
    "as_context": ("context", "Let it shade, but give it no rows."),
    "leave_out": ("left out", "Leave it out."),
}
_AS_NAMED = ("up", "north", "ground", "split", "keep_sides", "context", "context_unit", "context_up")
_HINTS = {"model_unit": "(Use --model-unit.)", "marks": "(--list-names shows what can be marked.)"}


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], object]]:
    with click.progressbar(length=100, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done: bar.update(int(100 * done) - bar.pos)
        bar.update(100 - bar.pos)


def day_of_year(text: str) -> int:
    try:
        month_and_day = [int(part) for part in text.split("-")[-2:]]
        if month_and_day == [2, 29]:
            month_and_day = [2, 28]  # the year is a common one
        return dt.date(2026, *month_and_day).timetuple().tm_yday
    except (ValueError, TypeError, OverflowError) as fault:
        raise InputError(f"{quoted(text)} is no date. Give --date as month and day, such as 12-21.") from fault


def _opened(flags: dict[str, Any]) -> Building:
    """Takes its own flags out of `flags`."""
    options = {name: flags.pop(name) for name in _AS_NAMED} | {"unit": flags.pop("model_unit")}
    options = {name: value for name, value in options.items() if value != _AUTO}
    options["marks"] = [(target, mark) for flag, (mark, _) in _MARK_FLAGS.items() for target in flags.pop(flag)]
    if shift := flags.pop("context_shift"):
        options["context_shift"] = numbers(shift, "metres east, north and up")
    made = read_building(flags.pop("path"), **options)
    if isinstance(made, MeshModel):
        with progress_bar("Reading") as progress:
            made.read(progress)
    return made


def _list_names(made: Building) -> None:
    if not isinstance(made, MeshModel):
        raise InputError("A saved house has no objects or materials to mark.")
    for mesh in made.read():
        click.echo("\n".join(Markable(mesh).labels))


def _own_place_warning(made: Building, flags: dict[str, Any]) -> tuple[str, ...]:
    """Fill in the model's own place where the flags give none."""
    given = flags["file"] or any(flags[name] is not None for name in ("place", "lat", "lon"))
    if given or not isinstance(made, MeshModel) or made.place is None:
        return ()
    flags.update(lat=made.place.latitude, lon=made.place.longitude)
    return (
        f"The place is the one in the file, {made.place.coordinates}. Programs write a default where none was set: "
        "if this is not the site, give --place, or --lat and --lon.",
    )


def _option(name: str, help: str, **options: Any) -> Callable[[Command], Command]:
    return click.option(f"--{name.replace('_', '-')}", help=help, **options)


def opens_model(command: Command) -> Command:
    """Give a command MODEL and the flags of the model and the site, and hand it a `SiteChoice` and the building."""

    @chooses_site
    @functools.wraps(command)
    def at_site(choice: SiteChoice, made: Building, warnings: tuple[str, ...], **flags: Any) -> None:
        if isinstance(made, MeshModel):
            made = made.at(choice.place)
        command(replace(choice, warnings=(*choice.warnings, *warnings)), made, **flags)

    @functools.wraps(at_site)
    def opening(list_names: bool, **flags: Any) -> None:
        try:
            made = _opened(flags)
            if list_names:
                _list_names(made)
            else:
                warnings = _own_place_warning(made, flags)
                at_site(made=made, warnings=warnings, **flags)
        except InputError as error:
            if error.setting not in _HINTS:
                raise
            raise InputError(f"{error} {_HINTS[error.setting]}") from error

    units = click.Choice([*METRES_PER, _AUTO])
    axes = click.Choice(["z", "y", _AUTO])
    return with_options(
        opening,
        click.argument("path", metavar="MODEL"),
        _option("model_unit", "Otherwise the file's own, or detected.", type=units),
        _option("up", "The axis that points up. Otherwise the file's own, or detected.", type=axes),
        _option("north", "Degrees clockwise from the top of the model's plan. Otherwise the file's own.", type=float),
        _option("ground", "The ground's height in the model, in metres.", type=float),
        _option("split", "List each object's walls and roofs apart, by the way they face.", is_flag=True),
        _option("keep_sides", "Trust the file's winding, and turn no face over.", is_flag=True),
        _option("list_names", "List the objects, materials and layers that a NAME may be, and stop.", is_flag=True),
        *(_option(flag, help, metavar="NAME", multiple=True) for flag, (_, help) in _MARK_FLAGS.items()),
        _option("context", "The surroundings, which shade but get no rows.", metavar="FILE"),
        _option("context_unit", "As --model-unit, for the surroundings.", type=units),
        _option("context_up", "As --up, for the surroundings.", type=axes),
        _option("context_shift", "Move the surroundings, in metres.", metavar="EAST,NORTH,UP"),
    )
