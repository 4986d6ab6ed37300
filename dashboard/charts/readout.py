"""A record's values as its owner knows them: in their unit, on their clock, under headers that say so."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from solarcore.analysis.observations import Observations, usual_unit
from solarcore.analysis.split import Split
from solarcore.measurements import Measurements
from solarcore.models.record import Scale
from solarcore.months import MONTHS
from solarcore.readers.zones import offset_on, zone_name
from solarcore.units import POWER_UNITS_W, ShownUnit, pretty, shown_unit, watts_per

KT_COLUMN = "Clearness index kt (0–1)"
K_COLUMN = "Diffuse share k (0–1)"
_LIGHT = {"ghi": "Global", "dhi": "Diffuse", "dni": "Direct normal", "extraterrestrial": "Above the atmosphere"}


@dataclass(frozen=True, eq=False)
class Readout:
    record: Measurements
    chosen: str | None = None  # one of FILE_UNITS; None for the file's own

    def unit_at(self, scale: Scale) -> str:
        return self.chosen or usual_unit(self.record, scale)

    def unit(self, observations: Observations) -> ShownUnit:
        return observations.shown_in(self.unit_at(observations.scale))

    @property
    def daily_unit(self) -> ShownUnit:
        return shown_unit(self.unit_at(Scale.DAILY), within_day=False)

    @property
    def standard_offset(self) -> int:
        """Seconds that the file's clock runs ahead of UTC, without any summer time."""
        zone = self.record.zone
        if isinstance(zone, ZoneInfo):
            year = self.record.data.index[0].year
            return round(3600 * min(offset_on(zone, year, month) for month in (1, 7)))
        if zone is None:
            return self.record.day_offset_seconds
        return round(3600 * zone)

    @property
    def standard_clock(self) -> str:
        zone = self.record.zone
        return f"{zone.key}, standard time" if isinstance(zone, ZoneInfo) else zone_name(self.standard_offset / 3600)

    def _times(self, local: np.ndarray, scale: Scale) -> pd.DataFrame:
        """`local` is on the calendar that the library averages by."""
        record = self.record
        time = pd.DatetimeIndex(local)
        utc = time - pd.Timedelta(seconds=record.calendar_offset_seconds)
        on_clock = utc + pd.Timedelta(seconds=self.standard_offset)
        if scale in (Scale.MINUTE, Scale.HOURLY):
            if isinstance(record.zone, ZoneInfo):
                return pd.DataFrame({f"Start ({record.zone.key})": utc.tz_localize("UTC").tz_convert(record.zone)})
            return pd.DataFrame({f"Start ({self.standard_clock})": on_clock})
        if scale is Scale.DAILY:
            return pd.DataFrame({"Date": time.strftime("%d %b") if record.undated else time})
        undated = record.typical_year or record.undated
        names = np.array(MONTHS)[time.month - 1]
        if scale is Scale.MONTHLY_HOURLY:
            return pd.DataFrame({"Month": names, f"Hour from ({self.standard_clock})": on_clock.strftime("%H:%M")})
        if scale is Scale.ANNUAL:
            return pd.DataFrame({"Year": "Mean year" if undated else time.year}, range(len(time)))
        return pd.DataFrame({"Month": names if undated else time.strftime("%Y-%m")})

    def times(self, observations: Observations) -> pd.DataFrame:
        return self._times(observations.inputs["time"], observations.scale)

    def table(self, observations: Observations) -> pd.DataFrame:
        unit = self.unit(observations)
        given = observations.inputs
        light = {f"{words}, {unit.label}": given[name] * unit.factor for name, words in _LIGHT.items() if name in given}
        return self.times(observations).assign(**light, **{KT_COLUMN: given["kt"], K_COLUMN: given["k"]})

    @property
    def row_unit(self) -> ShownUnit:
        """For a split's rows, which the library holds in W/m². Within a day, energy is that of one row."""
        step = self.record.step_seconds
        unit = self.chosen or self.record.unit
        if unit in POWER_UNITS_W or not self.record.within_day:
            return ShownUnit(shown_unit(unit, within_day=False).label, 1 / watts_per(unit, 24))
        return ShownUnit(f"{pretty(unit)} per {step / 60:g} minutes", 1 / watts_per(unit, step / 3600))

    def rows(self, split: Split) -> pd.DataFrame:
        record = self.record
        unit = self.row_unit
        local = split.data.index.tz_localize(None) + pd.Timedelta(seconds=record.calendar_offset_seconds)
        if record.within_day:
            scale = Scale.HOURLY
        else:
            scale = Scale.MONTHLY if record.monthly else Scale.DAILY
            local = local.round("D")  # summer time can start a day an hour early
        light = {f"{_LIGHT[name]}, {unit.label}": split.data[name].to_numpy() * unit.factor for name in split.data}
        return self._times(local.to_numpy(), scale).assign(**light)
