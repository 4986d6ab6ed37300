"""The study of several stations: one curve for each band of latitude, as in Berrizbeitia et al. (2020)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solarcore.analysis.latitude_bands import BandFit, fit_bands
from solarcore.analysis.observations import BIN_WIDTH, LEAST_IN_BIN, Observations
from solarcore.analysis.periods import COMPLETENESS_RULE
from solarcore.errors import InputError
from solarcore.models.record import Scale
from solarcore.study import band_scores, method, tables
from solarcore.study.band_scores import ONE_CURVE, OWN_BAND, Station, published_rival, rival_name
from solarcore.study.figures import Estimates, curve_marks, error_figures
from solarcore.study.manuscript import Equation, Figure, Heading, Marks, Panel, Role, Study, Table, literal
from solarcore.study.notation import Notation, counted, listed, notation_for
from solarcore.study.station import add_appendix, add_cautions

REVIEW_EDGES = (0, 13, 20, 42, 50, 58, 90)  # the review's three bands, and the gaps around them
_COEFFICIENTS = ["$a$", "$b$", "$c$"]


def study_bands(
    stations: Sequence[Observations],
    edges: Sequence[float] = REVIEW_EDGES,
    unit: str | None = None,
    notes: Sequence[str] = (),
) -> Study:
    """Fit a quadratic to each latitude band, test it at stations left out, and write up the result.

    Parameters
    ----------
    stations : sequence of Observations
        With diffuse; all monthly-hourly, as in the review, or all monthly.
    edges : sequence of float
        Of the bands, in rising degrees from the equator. The south is mirrored.
    unit : str, optional
        Such as "MJ/m2". By default the observations' own.
    notes : sequence of str
        Sentences for the method, on how the stations were checked and corrected.

    Returns
    -------
    Study

    References
    ----------
    Berrizbeitia, Gago & Muneer 2020, Energies 13:701.
    """
    fits = fit_bands(stations, edges)
    if not fits:
        raise InputError("No station lies in these bands. Add stations, or widen the bands.")
    scored = band_scores.score_stations(fits)
    notation = notation_for(stations[0], unit)
    title = f"Diffuse light by latitude band at {counted(len(scored), 'stations')}: {notation.values}"
    study = Study(title, notation.unit, sum(len(station.observations.table) for station in scored))
    placed = [station.observations for station in scored]
    study.warnings = [
        *(f"{_name(site)} lies in none of the bands, and was left out." for site in stations if site not in placed),
        *(f"{fit.name}: {fit.note}" for fit in fits if fit.note),
        *(f"{_name(site)}: {' '.join(site.warnings)}" for site in placed if site.warnings),
    ]
    study.add(
        Heading("Data"),
        f"The study uses {counted(study.points, 'points')}, the {notation.values} at each station "
        f"({study.next_table}).",
        _stations_table(scored, notation),
    )
    add_cautions(study)
    _add_method(study, notation, notes)
    tested = [station for station in scored if OWN_BAND in station.estimates]
    _add_results(study, fits, scored, tested or scored, notation)
    study.conclusion = _conclude(fits, scored, tested)
    study.add(Heading("Conclusion"), *study.conclusion)
    others = [m for m in band_scores.other_models(notation.scale) if any(m.name in s.estimates for s in scored)]
    add_appendix(study, list(dict.fromkeys([*map(published_rival, placed), *others])))
    return study


def _name(site: Observations) -> str:
    return site.name or site.place.title


def _labels(stations: Sequence[Station]) -> dict[str, list[str]]:
    return {"Station": [literal(_name(s.observations)) for s in stations], "Band": [s.band.name for s in stations]}


def _stations_table(stations: Sequence[Station], notation: Notation) -> Table:
    sites = [station.observations for station in stations]
    means = pd.DataFrame([site.table[["ghi", "extraterrestrial", "dhi"]].mean() for site in sites])
    light, digits = tables.light_columns(means, notation)
    where = {
        "Latitude, °": [site.place.latitude for site in sites],
        "Longitude, °": [site.place.longitude for site in sites],
        "Points": [len(site.table) for site in sites],
    }
    digits |= dict(zip(where, (2, 2, 0), strict=True))
    frame = pd.DataFrame(_labels(stations) | where).join(light)
    return Table("Stations", "The stations, with the means of their points.", frame, digits)


def _add_method(study: Study, notation: Notation, notes: Sequence[str]) -> None:
    study.add(Heading("Method"))
    method.add_definitions(study, notation, notation.scale is Scale.MONTHLY)
    pooling = (
        f"Each station's points are averaged in bins of $k_t$ that are {BIN_WIDTH} wide, and bins of fewer than "
        f"{LEAST_IN_BIN} points are dropped."
    )
    if notation.scale is Scale.MONTHLY:
        pooling = "Monthly means are too few to put in bins, as it does, so they are used as they are."
    study.add(
        Heading("Quality control and bands", 2),
        f"Each station went through the quality tests of {study.next_table}, which include BSRN's limits "
        f"({study.cite('Long & Shi 2008')}); the cautions above count the rows set aside. {COMPLETENESS_RULE}",
        *map(literal, notes),
        tables.quality_table(),
        f"The method is the review's ({study.cite('Berrizbeitia et al. 2020')}). {pooling} Southern stations are "
        "mirrored. The means of a band's stations are pooled, and fitted by least squares:",
        Equation(r"k = a + b\,k_t + c\,k_t^2"),
        "The standard errors treat the means as independent. One station's are not, so the true errors are larger. A "
        "fairer test is to leave each station out in turn. Its points are then estimated by a curve from the other "
        f"stations of its band (“{OWN_BAND}”), by one from all the other stations (“{ONE_CURVE}”), and by a published "
        f"one (“{rival_name(notation.scale)}”). These are compared by a paired t-test over the stations.",
    )
    method.add_statistics(study, notation)


def _bands_table(fits: Sequence[BandFit]) -> Table:
    rows = []
    errors = []
    for fit in fits:
        values, spread = (fit.coefficients, band_scores.standard_errors(fit)) if fit.model else ([np.nan] * 3,) * 2
        errors.append(spread)
        rows.append((fit.name, len(fit.stations), len(fit.bins), *values, fit.r2, fit.left_out_rrmse))
    digits = {"Stations": 0, "Means": 0, **dict.fromkeys(_COEFFICIENTS, 4), "$R^2$": 3, "rRMSE, left out, %": 1}
    caption = "Each band's coefficients ± standard errors, its $R^2$ on those means, and its error when left out."
    frame = pd.DataFrame(rows, columns=["Band", *digits])
    return Table("Bands", caption, frame, digits, pd.DataFrame(errors, columns=_COEFFICIENTS))


def _bands_figure(fits: Sequence[BandFit]) -> Figure:
    panels = []
    for fit in fits:
        kt = fit.bins["kt"].to_numpy()
        marks = [Marks("Measured means", Role.MEASURED, kt, fit.bins["k"].to_numpy())]
        if fit.model:
            middle = sorted(fit.stations, key=lambda site: abs(site.place.latitude))[len(fit.stations) // 2]
            marks += [
                curve_marks(OWN_BAND, fit.model, kt, 0),
                curve_marks(rival_name(middle.scale), published_rival(middle), kt, 2),
            ]
        panels.append(Panel(marks, f"{fit.name}, {counted(len(fit.stations), 'stations')}"))
    caption = "The diffuse fraction against the clearness index in each band, beside a published curve."
    return Figure("k-against-kt", caption, panels, "Clearness index $k_t$", "Diffuse fraction $k$")


def _add_results(
    study: Study, fits: Sequence[BandFit], stations: Sequence[Station], pooled: Sequence[Station], notation: Notation
) -> None:
    study.add(Heading("Results"), f"{study.next_table} gives each band's curve.", _bands_table(fits))
    points = pd.concat([station.observations.table for station in pooled], ignore_index=True)
    by_model = band_scores.pooled_estimates(pooled)
    scores = band_scores.pooled_scores(by_model, points["dhi"].to_numpy())
    names = [OWN_BAND, ONE_CURVE, rival_name(notation.scale)]
    names += [name for name in scores.index if name not in names][:2]
    frame = pd.DataFrame(_labels(stations) | {name: [s.error(name) for s in stations] for name in names})
    caption = "rRMSE of diffuse at each station, in %. The two curves fitted here were fitted without that station."
    study.add(_bands_figure(fits), f"{study.next_table} tests the curves at each station.")
    study.add(Table("Errors by station", caption, frame, dict.fromkeys(names, 1)))
    study.add(
        f"{study.next_table} and the remaining figures pool the points of the {counted(len(pooled), 'stations')} at "
        "which all of these could be tested.",
        tables.scores_table(scores, notation, "Ranking", "The curves and models"),
        *error_figures(Estimates(points, by_model, [name for name in names if name in by_model][:4], notation)),
    )
    bins = pd.concat([s.bins.assign(Station=literal(_name(s.observations))) for s in stations], ignore_index=True)
    bins = bins[["Station", "kt", "k", "n"]].set_axis(["Station", "$k_t$", "$k$", "Points"], axis=1)
    study.extra_tables += [
        tables.scores_table(scores, notation, "All statistics", "The curves and models", every=True),
        Table("Fitted means", "The means that the bands were fitted on.", bins, {"$k_t$": 3, "$k$": 3, "Points": 0}),
    ]


def _conclude(fits: Sequence[BandFit], stations: Sequence[Station], tested: Sequence[Station]) -> list[str]:
    rival = rival_name(stations[0].observations.scale)
    fitted = [fit for fit in fits if fit.model]
    if not fitted:
        return ["No band has enough means for a curve. More stations, or longer records, are needed."]
    agreement = listed([f"{fit.r2:.2f} for {fit.name}" for fit in fitted])
    paragraphs = [
        f"On the means that were fitted, $R^2$ is {agreement}. Means hide most of the scatter, so this says little "
        "about the error at a new site."
    ]
    if not tested:
        return [*paragraphs, "No band has a second station, so none could be tested away from where it was fitted."]
    if len(fits) > 1:
        paragraphs.append(f"Do bands beat one curve for all latitudes? {band_scores.against(tested, ONE_CURVE)}")
    else:
        paragraphs.append("With only one band, this study cannot show whether latitude matters.")
    paragraphs.append(f"Do they beat “{rival}”, as published? {band_scores.against(tested, rival)}")
    means = {name: np.mean([s.error(name) for s in tested]) for name in band_scores.pooled_estimates(tested)}
    best = min(means, key=means.__getitem__)
    last = f"The lowest mean error, {means[best]:.1f}%, is that of “{best}”."
    if best not in (OWN_BAND, ONE_CURVE, rival):
        last += " A model from the catalogue may have been fitted on some of these stations."
    if lone := len(stations) - len(tested):
        last += f" {counted(lone, 'stations')} had no other in the same band to be tested against."
    return [*paragraphs, last]
