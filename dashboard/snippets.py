"""The few lines of Python that reproduce what is on screen."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

from solarcore import Model, ReadOptions, Surface
from solarcore.climate.monthly import SourceKind
from solarcore.site.assessment import Assessment

_IMPORT = "import solarcore as sc\n\n"


def _arguments(settings: object) -> str:
    """The fields of a dataclass that differ from their defaults."""
    usual = type(settings)()
    changed = [field.name for field in fields(usual) if getattr(settings, field.name) != getattr(usual, field.name)]  # type: ignore[arg-type]
    return ", ".join(f"{name}={getattr(settings, name)!r}" for name in changed).replace("Overhang(", "sc.Overhang(")


def model_code(model: Model) -> str:
    own = model.id.startswith("fit:")
    return 'sc.load_fit(open("my-fit.json").read()).model' if own else f"sc.get_model({model.id!r})"


def _surface(surface: Surface) -> str:
    return f"sc.Surface({_arguments(surface)})"


def reading(example: str | None, names: Sequence[str], options: ReadOptions) -> str:
    return (
        f"sc.load_example({example!r})"
        if example
        else f"sc.read_measurements({list(names)!r}, sc.ReadOptions({_arguments(options)}))"
    )


def site(result: Assessment, record: str = "", sunshine: str = "") -> str:
    climate = result.climate
    if climate.kind is SourceKind.FILE:
        lines = [f"climate = {record}"]
    else:
        lines = [f"place = sc.Place({result.place.latitude}, {result.place.longitude})"]
        if climate.kind in (SourceKind.TYPED, SourceKind.ESTIMATED):
            lines.append(f"climate = sc.typed_climate(place, {climate.ghi.round(3).tolist()})")
        else:
            lines.append(
                "climate = sc.climate_for(place, "
                f"{'grid' if climate.kind is SourceKind.ISLAND else str(climate.kind)!r})"
            )
        if sunshine:
            lines.append(f"climate = climate.with_sunshine({sunshine!r})")
    model = f", {model_code(result.model)}" if result.model else ""
    lines.append(f"surface = {_surface(result.surface)}")
    lines.append(f"site = sc.assess_site(climate{model}, surface=surface, sky={result.sky!r}, band={result.band.id!r})")
    return _IMPORT + "\n".join([*lines, "print(site.headline, site.monthly, site.glance, sep='\\n')"])


def curves(models: Sequence[Model], latitude: float, conditions: Mapping[str, float]) -> str:
    return (
        f"import numpy as np\n{_IMPORT}given = sc.typical_inputs(np.linspace(0, 1, 11), {latitude}, "
        f"{dict(conditions)!r})\nfor model in [{', '.join(map(model_code, models))}]:\n"
        "    print(model.name, model.predict(given).round(3))"
    )


def ranking(
    record: str, scale: str, by: str, skip: Sequence[str], lowest_sun: float, ring: tuple[float, float] | None
) -> str:
    corrected = f"record = sc.correct_shadow_band(record, {ring[0]}, {ring[1]})\n" if ring else ""
    return (
        f"{_IMPORT}record = {record}\n{corrected}quality = sc.check_quality(record, skip={list(skip)!r})\n"
        f"observations = sc.observe(record, {str(scale)!r}, quality, lowest_sun={lowest_sun})\n"
        f"print(sc.rank_models(observations, by={by!r}).table)"
    )


def bands(examples: Sequence[str], edges: Sequence[float]) -> str:
    return (
        f"{_IMPORT}records = [sc.load_example(name) for name in {list(examples)!r}]  # add your own with "
        "sc.read_measurements\nstations = [sc.observe(record, 'monthly-hourly') for record in records]\n"
        f"for band in sc.fit_bands(stations, {list(edges)!r}):\n"
        "    print(band.name, band.coefficients)"
    )


def short(*lines: str) -> str:
    return _IMPORT + "\n".join(lines)
