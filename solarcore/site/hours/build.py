"""An hourly year from the best that is at hand."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solarcore.analysis.grid import HOUR_SECONDS
from solarcore.arrays import Array, filled, ratio
from solarcore.climate.lookup import climate_for
from solarcore.climate.pvgis_site import PvgisYear
from solarcore.errors import InputError
from solarcore.months import named_months
from solarcore.places import Place
from solarcore.provenance import Origin, Provenance
from solarcore.site.assessment import Assessment
from solarcore.site.hours.diffuse import holding_diffuse, hourly_model, modelled_diffuse
from solarcore.site.hours.generate import clearest_days, generated_global
from solarcore.site.hours.real import chosen_rows, only_year, onto, steady, without_gaps
from solarcore.site.hours.year import COMMON_YEAR, HOURS, MONTH_OF_HOUR, Calendar, HourlyYear, standard_offset
from solarcore.site.year.real_hours import real_year
from solarcore.site.year.temperature import mean_day_temperature
from solarcore.sky import atmosphere

_NOTABLE = 0.005  # a difference in the year's total that is worth a sentence
_WEATHER = ("temp_air", "wind_speed")


def _located(place: Place, altitude: float | None = None) -> Place:
    return replace(place, altitude=atmosphere.altitude(place) if altitude is None else altitude)


def _mean_day_temperature(site: Assessment, calendar: Calendar) -> tuple[Array, str]:
    """°C in each hour, and where it is from. The offline grid stands in for a source that has none."""
    table = site.temperature
    source = "the source's monthly means, spread over the day"
    if table is None:
        with suppress(InputError):
            table = mean_day_temperature(climate_for(site.place, "grid"))
        source = "the offline grid's monthly means, as the source has none"
    if table is None:
        return np.full(HOURS, np.nan), ""
    return table[MONTH_OF_HOUR, calendar.sun.solar_time.astype(int) % 24], source


def _own_hours(site: Assessment, offset: float) -> tuple[Calendar, dict[str, Array], Array]:
    """The calendar, the record's hours on it, and the months that were chosen, counted from January 1970."""
    place = _located(site.place)
    nothing = np.full(HOURS, np.nan)
    found = dict.fromkeys(("any_ghi", "dhi", *_WEATHER), nothing)
    if site.record is None or not site.light.real_months.any():
        return Calendar(place, offset), found, np.zeros(0, int)
    grid = real_year(site.record).grid
    rows, months = chosen_rows(grid, site.light.real_months, site.year.by_month(site.year.ghi))
    calendar = Calendar(place, offset, only_year(months) or COMMON_YEAR)
    for name in found.keys() & grid.values.keys():
        values = grid.values[name]
        if name not in _WEATHER:
            # Loggers often leave out the night, and its hours are known without them.
            values = np.where(grid.sun.extraterrestrial > 0, values, 0)
        found[name] = onto(calendar, grid.starts[rows], values[rows], sunlight=name not in _WEATHER)
    return calendar, found, months


def _diffuse(site: Assessment, calendar: Calendar, ghi: Array, own: Array) -> tuple[Array, Provenance]:
    stated = site.provenance["dhi"]
    model = hourly_model(site.model)
    if site.unchosen:  # a chosen model replaces the record's diffuse
        own = np.full(HOURS, np.nan)
    elif stated.origin is Origin.MODELLED:  # no month has enough of it, but the hours that have keep theirs
        stated = site.provenance["ghi"]
    dhi = own = np.where(ghi > 0, own, 0)
    if np.isnan(own).any():
        dhi = filled(own, modelled_diffuse(calendar, ghi, model))
        share = ratio(site.year.by_month(site.year.dhi), site.year.by_month(site.year.ghi), 1)
        wanted = share * np.bincount(MONTH_OF_HOUR, ghi) / np.bincount(MONTH_OF_HOUR) * 24 / 1000
        has_own = np.bincount(MONTH_OF_HOUR, filled(own, 0)) > 0
        dhi = np.where(has_own[MONTH_OF_HOUR], dhi, holding_diffuse(calendar, ghi, dhi, wanted))
    if not filled(own, 0).any():
        return dhi, Provenance(Origin.MODELLED, model.name)
    return dhi, replace(stated, modelled_share=float(ratio(dhi[np.isnan(own)].sum(), dhi.sum(), 0)))


def _notes(site: Assessment, year: HourlyYear, months: Array, seed: int) -> tuple[str, ...]:
    generated = (
        f"generated from monthly means (seed {seed}). They have realistic runs of clear and dull days, but no such "
        "day ever happened"
    )
    if not year.real.any():
        return (f"These hours are {generated}. Each month keeps its global and diffuse.",)
    real_months = np.isin(np.arange(12), months % 12)
    notes = [f"The hours of {named_months(real_months)} are from: {site.provenance['ghi'].by}."]
    if len(np.unique(months // 12)) > 1 and site.record and not site.record.typical_year:
        notes.append("Where it holds a month more than once, the one nearest that month's mean was taken.")
    if not real_months.all():
        notes.append(f"The hours of {named_months(~real_months)} are {generated}.")
    ghi = year.data["ghi"].to_numpy()
    if (gaps := ghi[~year.real & real_months[MONTH_OF_HOUR]].sum() / ghi.sum()) >= _NOTABLE / 10:
        notes.append(f"Gaps and faulty hours were filled in; they hold {gaps:.1%} of the year's light.")
    if abs(apart := year.total("ghi") / site.headline["ghi"].value - 1) >= _NOTABLE:
        notes.append(f"Real hours are never rescaled, so this year's global is {apart:+.1%} from the assessment's.")
    return tuple(notes)


def _from_site(site: Assessment, seed: int, offset: float) -> HourlyYear:
    calendar, own, months = _own_hours(site, offset)
    monthly = site.year.by_month(site.year.ghi)
    ghi = generated_global(calendar, monthly, seed)
    real = np.isfinite(own["any_ghi"])
    if real.any():
        ghi = without_gaps(own["any_ghi"], ghi, clearest_days(calendar, monthly), monthly)
    dhi, dhi_from = _diffuse(site, calendar, ghi, own["dhi"])
    data = calendar.sunlight(ghi, dhi)
    stated = site.provenance["ghi"]
    provenance = {"ghi": Provenance(Origin.MODELLED, f"generated from {site.climate.source}"), "dhi": dhi_from}
    if real.any():
        provenance["ghi"] = replace(stated, modelled_share=float(ratio(ghi[~real].sum(), ghi.sum(), 0)))
    measured = steady(own["temp_air"])
    (usual, usual_from) = _mean_day_temperature(site, calendar)
    if np.isfinite(temperature := filled(measured, usual)).all():
        data["temp_air"] = temperature
        provenance["temp_air"] = (
            replace(stated, modelled_share=float(np.isnan(measured).mean()))
            if np.isfinite(measured).any()
            else Provenance(Origin.MODELLED, usual_from)
        )
    if np.isfinite(wind := steady(own["wind_speed"])).all():
        data["wind_speed"] = wind
    year = HourlyYear(calendar, data, provenance, real, site.climate.credit)
    return replace(year, notes=_notes(site, year, months, seed))


def _from_pvgis(typical: PvgisYear, offset: float) -> HourlyYear:
    calendar = Calendar(_located(typical.place, typical.elevation), offset)
    hours = typical.hours
    stamps = Calendar(calendar.place, 0).starts
    # PVGIS gives instants, each of which stands for the hour around it.
    around = stamps + round(typical.time_offset_hours * HOUR_SECONDS) - HOUR_SECONDS // 2
    data = calendar.sunlight(*(onto(calendar, around, hours[name].to_numpy(), True) for name in ("ghi", "dhi")))
    # An EPW holds the weather at each hour's end.
    ends = (calendar.starts + HOUR_SECONDS - stamps[0]) / HOUR_SECONDS
    for name in hours.columns.difference(data.columns):
        values = hours[name].to_numpy()
        between = np.interp(ends, np.arange(HOURS), values, period=HOURS)
        data[name] = values[np.round(ends).astype(int) % HOURS] if name == "wind_direction" else between
    notes = [f"The hours are PVGIS's: {typical.source}. Its totals differ from those of other sources."]
    if typical.terrain_shaded:
        notes.append("They already hold the terrain's shadow, so do not add the skyline again.")
    provenance = dict.fromkeys(
        data.columns.intersection(["ghi", "dhi", "temp_air"]), Provenance(Origin.GIVEN, typical.source)
    )
    return HourlyYear(calendar, data, provenance, np.full(HOURS, True), typical.credit, tuple(notes))


def hourly_year(source: Assessment | PvgisYear, *, seed: int = 0, utc_offset: float | None = None) -> HourlyYear:
    """8,760 hours of sunlight on open, level ground: real ones where there are any, and generated ones elsewhere.

    Parameters
    ----------
    source : an `Assessment`, or PVGIS's typical year from `pvgis_year`. An assessment's record supplies the months
        that it has by the hour. The other months are generated, and keep the assessment's global and diffuse.
        No skyline is applied.
    seed : the same seed gives the same generated hours.
    utc_offset : hours by which the year's clock is ahead of UTC; by default, the place's standard time.

    Returns
    -------
    An `HourlyYear`, whose `data` holds `ghi`, `dhi` and `dni` in W/m².
    """
    if seed < 0:
        raise InputError("The seed cannot be negative. Give a whole number from 0 up.")
    offset = standard_offset(source.place) if utc_offset is None else utc_offset
    return _from_site(source, seed, offset) if isinstance(source, Assessment) else _from_pvgis(source, offset)
