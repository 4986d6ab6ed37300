"""Hourly models that use more than the clearness index."""

import numpy as np

from solarcore.arrays import Array, filled, mean_of_known
from solarcore.models.forms import Formula, Limited, Logistic, Piece, Piecewise, sum_of
from solarcore.models.published.disc import dirint, disc
from solarcore.models.published.hourly import REINDL, REINDL_SITES, hourly
from solarcore.models.record import Model, Region, Source

_LEAST_KT = 0.01  # keeps a division by kt finite
_BERGEN = Region("Bergen", 60.4)
_EVERY = Source("Every et al.", 2020, "Renewable Energy")
_EVERY_SETS = {
    "world": (-6.862, 9.068, 0.01468, -0.00472, 1.703, 1.084),
    "Am": (-6.433, 8.774, -0.00044, -0.00578, 2.096, 0.684),
    "Aw": (-6.047, 7.540, 0.00624, -0.00299, 2.077, 1.208),
    "BSh": (-6.734, 8.853, 0.02454, -0.00495, 1.874, 0.939),
    "BSk": (-7.310, 10.089, 0.01852, -0.00693, 1.296, 1.114),
    "BWh": (-7.097, 9.416, 0.01254, -0.00416, 1.661, 1.130),
    "Cfa": (-6.484, 8.301, 0.01577, -0.00338, 1.607, 1.307),
    "Cfb": (-6.764, 9.958, 0.01271, -0.01249, 0.928, 1.142),
    "Csa": (-7.099, 10.152, -0.00026, -0.00744, 1.147, 1.184),
    "Csb": (-7.080, 10.460, 0.00964, -0.01420, 1.134, 1.017),
}


def _brl(*coefficients: float) -> Logistic:
    return Logistic(sum_of("kt time elevation kt_day persistence", *coefficients))


def _every(climate: str, coefficients: tuple[float, ...]) -> Model:
    world = climate == "world"
    return hourly(
        id=f"every_{climate.lower()}",
        source=_EVERY,
        variant="world" if world else f"climate {climate}",
        fitted_at=Region("pooled sites" if world else f"Köppen climate {climate}"),
        form=_brl(*coefficients),
    )


def _reindl(terms: str, *rows: tuple[float, ...]) -> Piecewise:
    low, middle, high = (sum_of(terms, *row) for row in rows)
    return Piecewise(
        Piece(low, 0.3),
        Piece(Limited(middle, 0.1, 0.97), 0.78, includes_end=False),
        Piece(Limited(high, 0.1, 1)),
    )


def _rise(kt: Array, start: float, end: Array) -> Array:
    """Half a sine wave, from 0 at a kt of `start` to 1 at `end`."""
    return 0.5 * (1 + np.sin(np.pi * ((kt - start) / (end - start) - 0.5)))


def _skartveit_1987(kt: Array, elevation: Array) -> Array:
    """Skartveit & Olseth (1987), with the paper's constants. Past the clearest sky, the beam stays as it is."""
    low_sun = np.exp(-0.06 * elevation)
    clear = 0.87 - 0.56 * low_sun
    clear_ratio = 0.15 + 0.43 * low_sun
    held = np.clip(kt, 0.2, 1.09 * clear)
    rise = _rise(held, 0.2, clear)
    beam_share = (1 - clear_ratio) * (0.27 * np.sqrt(rise) + 0.73 * rise**2)
    return 1 - beam_share * held / np.maximum(kt, held)


def _cloudless_kt_1998(elevation: Array) -> Array:
    return 0.83 - 0.56 * np.exp(-0.06 * elevation)


def _steady_sky_1998(kt: Array, elevation: Array) -> Array:
    """The diffuse ratio in an hour that is like its neighbours."""
    cloudless_kt = _cloudless_kt_1998(elevation)
    cloudless_ratio = np.where(elevation <= 1.4, 1, 0.07 + 0.046 * (90 - elevation) / (elevation + 3))

    def broken_sky(at: Array) -> Array:
        rise = _rise(np.maximum(at, 0.22), 0.22, cloudless_kt)
        return 1 - (1 - cloudless_ratio) * (0.11 * np.sqrt(rise) + 0.15 * rise + 0.74 * rise**2)

    # From the knee, diffuse is a fixed share of what the air takes out, until the beam can grow no more.
    knee = 0.95 * cloudless_kt
    scatter = broken_sky(knee) * knee / (1 - knee)
    most_beam = 0.81 ** (np.sin(np.radians(np.maximum(elevation, 0.1))) ** -0.6)
    top = (most_beam + scatter) / (1 + scatter)
    return np.select([kt <= knee, kt <= top], [broken_sky(kt), scatter * (1 - kt) / kt], 1 - most_beam / kt)


def _variable_sky_1998(kt: Array, elevation: Array, variability: Array) -> Array:
    """What passing clouds add: less diffuse in a dull hour, and more in a bright one."""
    pivot = 0.56 - 0.32 * np.exp(-0.06 * elevation)
    dull = np.clip((kt - 0.14) / (pivot - 0.14), 0, 1)
    bright = np.clip((kt - pivot) / 0.71, 0, 1)
    less = 3 * dull**2 * (1 - dull) * variability**1.3
    more = 3 * bright * (1 - bright) ** 2 * variability**0.6
    return more - less


def _skartveit_1998(
    kt: Array,
    elevation: Array,
    kt_previous: Array,
    kt_next: Array,
    elevation_previous: Array,
    elevation_next: Array,
) -> Array:
    """Skartveit, Olseth & Tuft (1998). The empirical constants in its parts are the paper's."""
    kt = np.maximum(kt, _LEAST_KT)
    of_cloudless = kt / _cloudless_kt_1998(elevation)
    from_previous = of_cloudless - kt_previous / _cloudless_kt_1998(elevation_previous)
    to_next = of_cloudless - kt_next / _cloudless_kt_1998(elevation_next)
    variability = np.sqrt(filled(mean_of_known(from_previous**2, to_next**2), 0))
    return _steady_sky_1998(kt, elevation) + _variable_sky_1998(kt, elevation, variability)


MODELS = [
    hourly(
        id="reindl2",
        source=REINDL,
        variant="with sun height",
        fitted_at=REINDL_SITES,
        form=_reindl("kt sin(elevation)", (1.02, -0.254, 0.0123), (1.4, -1.749, 0.177), (0, 0.486, -0.182)),
    ),
    hourly(
        id="reindl_weather",
        source=REINDL,
        variant="with weather",
        fitted_at=REINDL_SITES,
        form=_reindl(
            "kt sin(elevation) T RH",
            (1.0, -0.232, 0.0239, -0.000682, 0.0195),
            (1.329, -1.716, 0.267, -0.00357, 0.106),
            (0, 0.426, -0.256, 0.00349, 0.0734),
        ),
    ),
    hourly(
        id="skartveit_olseth",
        source=Source("Skartveit & Olseth", 1987, "Solar Energy 38:271"),
        fitted_at=_BERGEN,
        form=Formula(_skartveit_1987, r"f(k_t, \alpha)"),
        note="A sine-shaped fall from 1 to a clear-sky value that depends on sun height.",
    ),
    hourly(
        id="skartveit_olseth_tuft",
        source=Source("Skartveit, Olseth & Tuft", 1998, "Solar Energy 63:173"),
        fitted_at=_BERGEN,
        form=Formula(_skartveit_1998, r"f(k_t, \alpha) + g(k_t, \alpha, \text{variability})"),
        note="Without the paper's correction for snow.",
    ),
    hourly(
        id="brl",
        source=Source("Ridley, Boland & Lauret", 2010, "Renewable Energy 35:478"),
        variant="BRL",
        fitted_at=Region("pooled sites"),
        form=_brl(-5.38, 6.63, 0.006, -0.007, 1.75, 1.31),
    ),
    hourly(
        id="brl_lauret",
        source=Source("Lauret et al.", 2013),
        variant="BRL refit",
        fitted_at=Region("pooled sites"),
        form=_brl(-5.32, 7.28, -0.03, -0.0047, 1.72, 1.08),
    ),
    *(_every(climate, coefficients) for climate, coefficients in _EVERY_SETS.items()),
    hourly(
        id="disc",
        source=Source("Maxwell", 1987, "SERI/TR-215-3087"),
        variant="DISC",
        fitted_at=Region("USA"),
        form=Formula(disc, r"1 - K_n(k_t, \text{air mass})/k_t"),
    ),
    hourly(
        id="dirint",
        source=Source("Perez et al.", 1992),
        variant="DIRINT",
        fitted_at=Region("pooled sites"),
        form=Formula(dirint, r"1 - K_n^{\mathrm{DISC}} \cdot \text{table}(k_t, Z, \text{variability})/k_t"),
        note="Without dew point.",
    ),
]
