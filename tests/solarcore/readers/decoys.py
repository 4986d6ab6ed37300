"""Real sunlight among columns that only look like it."""

import numpy as np
import pandas as pd

from solarcore import InputError, read_measurements, sun

GLOBAL_NAMES = ["GHI", "Global", "SW_IN", "Solar radiation", "Rs", "x7", "Sensor 2", "Strahlung"]
DIFFUSE_NAMES = ["DHI", "Diffuse", "SW_DIF", "D", "x8"]
MISLEADING = ["H", "G", "Q", "Radiation", "Global radiation", "Irradiance", "Dir", "Direct", "Diffuse rad", "Beam",
              "Solar", "Glob2", "Pyranometer", "ch1", "ch2", "ch3", "Hd", "DNI 2", "GHI 2"]  # fmt: skip


def decoys(record, random):
    ghi, dhi = (record.data[name].to_numpy().clip(0) for name in ("ghi", "dhi"))
    above = record.sun
    size = len(ghi)
    place = record.site
    cosine = np.maximum(above.cos_zenith, 0.05)
    elevation, azimuth = sun.position(record.starts + record.step_seconds / 2, place.latitude, place.longitude)
    hour = 2 * np.pi * (above.solar_time - 15) / 24

    def tilted(tilt, facing):
        up = np.radians(elevation)
        slope = np.radians(tilt)
        incidence = np.sin(up) * np.cos(slope) + np.cos(up) * np.sin(slope) * np.cos(np.radians(azimuth - facing))
        beam = (ghi - dhi).clip(0) / cosine * incidence.clip(0)
        return beam + dhi * (1 + np.cos(slope)) / 2 + 0.2 * ghi * (1 - np.cos(slope)) / 2

    return {
        "sensible heat": 0.35 * ghi - 25 + random.normal(0, 10, size),
        "net": 0.75 * ghi - 60 + random.normal(0, 8, size),
        "longwave": 330 + 20 * np.cos(hour) + random.normal(0, 15, size),
        "wind direction": random.uniform(0, 360, size),
        "temperature": 14 + 7 * np.cos(hour) + random.normal(0, 2, size),
        "reflected": 0.21 * ghi * random.uniform(0.97, 1.03, size),
        "PAR": 2.05 * ghi * random.uniform(0.98, 1.02, size),
        "potential": above.extraterrestrial,
        "clear sky": 0.8 * above.extraterrestrial * np.exp(-0.057 / cosine),
        "maximum": ghi * random.uniform(1.1, 1.6, size),
        "spread": ghi * random.uniform(0.01, 0.3, size),
        "direct horizontal": (ghi - dhi).clip(0),
        "tilted": tilted(40, sun.equator_azimuth(place.latitude)),
        "east wall": tilted(90, 90),
    }


def outcome(record, names, kinds, seed):
    """ "right", "question", or what went wrong. `names` are for global, for diffuse (or None), then for each decoy."""
    random = np.random.default_rng(seed)
    false = decoys(record, random)
    columns = [record.data["ghi"], record.data["dhi"], *(false[kind] for kind in kinds)]
    table = pd.DataFrame({name: values for name, values in zip(names, columns, strict=True) if name}, record.data.index)
    try:
        result = read_measurements(table.iloc[:, random.permutation(table.shape[1])].round(1), record.site)
    except InputError as error:
        return "question" if getattr(error, "choices", None) else f"refused: {error}"
    for role, share in (("ghi", 0.04), ("dhi", 0.08)):
        if role not in result.data:
            continue
        error = (result.data[role] - record.data[role]).abs().sum() / record.data[role].abs().sum()
        if not (result.data.index.equals(record.data.index) and error < share):
            return f"{role} is {error:.0%} out: {dict(result.columns)}"
    if names[1] in ("DHI", "Diffuse", "SW_DIF") and "dhi" not in result.data:
        return "diffuse was dropped"
    return "right"
