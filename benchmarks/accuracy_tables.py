"""The tables of docs/accuracy.md and the README's headline, from the scores at each station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from benchmarks.report import markdown
from solarcore.models.climates import STATIONS_FILE, Climate
from solarcore.models.own import fitted as own
from solarcore.models.record import Scale
from solarcore.models.scores import CHAIN, CHAIN_MONTHS, Score, scores_at, station_scores

PUBLISHED_BAND = "published band"  # the review's curve for the station's latitude
WITHOUT_NETWORK = "chain-months, network left out"
_BIASED = "temixco"  # its diffuse reads about 13% low under overcast, which rewards any model that reads low
_LEADERS = 4


def _with_bias(score: Score | None) -> str:
    return f"{score.rrmse:.1f} ({round(score.rmbe):+d})" if score else "–"


@dataclass(frozen=True)
class Evidence:
    """`table` is as `station_scores` gives it, and `stations` as in the shipped stations.csv."""

    table: pd.DataFrame
    stations: pd.DataFrame

    @classmethod
    def shipped(cls) -> "Evidence":
        return cls(station_scores(), pd.read_csv(STATIONS_FILE))

    @property
    def sound(self) -> pd.DataFrame:
        return self.stations[~self.stations["doubtful"]]

    def scores(self, task: str, stations: pd.DataFrame, weighted: bool = True) -> dict[str, Score]:
        weights = stations.set_index("id")["weight"]
        return scores_at(task, (weights if weighted else 0 * weights + 1).to_dict(), self.table)

    def climates(self) -> dict[str, pd.DataFrame]:
        return {kind.capitalize(): self.sound[self.sound["climate"] == kind] for kind in Climate}

    def headline(self) -> str:
        rows = []
        for name, stations in self.climates().items():
            months, hours = (self.scores(task, stations) for task in (CHAIN_MONTHS, Scale.HOURLY))
            row = {"sky": name}
            for title, found, ours, rival, rival_name in (
                ("months", months, own.MEAN_HOURS.id, "page", "Page"),
                ("hours", hours, own.HOURLY.id, "dirint", "DIRINT"),
            ):
                count = found[ours].stations if found else 0
                row[f"{title}: solarcore"] = (
                    f"{found[ours].rrmse:.0f}% ({count} station{'s' if count > 1 else ''})" if found else "no station"
                )
                row[f"{title}: {rival_name}"] = f"{found[rival].rrmse:.0f}%" if found else "–"
            rows.append(row)
        return markdown(pd.DataFrame(rows))

    def _against(self, task: str, models: Sequence[str], groups: Mapping[str, pd.DataFrame], weighted: bool) -> list:
        found = {name: self.scores(task, stations, weighted) for name, stations in groups.items()}
        return [
            {"stations": f"{name} ({scores[models[0]].stations})"}
            | {f"`{model}`": _with_bias(scores.get(model)) for model in models}
            for name, scores in found.items()
            if scores
        ]

    def by_climate(self, task: str, *models: str) -> str:
        """The first model against the others, in each climate, and at the stations that nothing was fitted on."""
        doubtful = self.stations[self.stations["doubtful"] & (self.stations["id"] != _BIASED)]
        not_polar = self.sound[self.sound["climate"] != Climate.POLAR]
        rows = self._against(task, models, self.climates() | {"**All but the polar one**": not_polar}, True)
        rows += self._against(task, models, {"Doubtful, without Temixco": doubtful}, False)
        return markdown(pd.DataFrame(rows))

    def largest_network(self) -> str:
        """Plain means over its stations, and over all the others."""
        inside = self.sound["id"].isin(self.table.loc[self.table["task"] == WITHOUT_NETWORK, "station"])
        name = self.sound["network"][inside].iloc[0]
        models = (own.MEAN_HOURS.id, "page", PUBLISHED_BAND)
        rows = [
            *self._against(CHAIN_MONTHS, models, {f"{name}, each site left out": self.sound[inside]}, False),
            *self._against(WITHOUT_NETWORK, models, {f"{name}, all of it left out": self.sound[inside]}, False),
            *self._against(CHAIN_MONTHS, models, {"The other sound stations": self.sound[~inside]}, False),
        ]
        return markdown(pd.DataFrame(rows))

    def leaders(self) -> str:
        rows = []
        for task in (CHAIN_MONTHS, CHAIN, *Scale):
            found = self.scores(task, self.sound)
            most = max((score.stations for score in found.values()), default=0)
            best = [f"`{name}` {_with_bias(score)}" for name, score in found.items() if score.stations == most]
            rows.append({"task": str(task), "stations": most} | dict(enumerate(best[:_LEADERS], 1)))
        return markdown(pd.DataFrame(rows).rename(columns=str))

    def bands(self) -> str:
        latitude = self.sound["latitude"].abs()
        edges = ((0, 20), (20, 42), (42, 50), (50, 58), (58, 90))
        groups = {f"{low}–{high}°": self.sound[latitude.between(low, high, "left")] for low, high in edges}
        models = [own.MEAN_HOURS.id, *self.scores(Scale.MONTHLY_HOURLY, self.sound)]
        rows = self._against(Scale.MONTHLY_HOURLY, models, groups, True)
        return markdown(pd.DataFrame(rows).set_index("stations").T.sort_index().reset_index(names="model"))

    def credits(self) -> str:
        names = self.stations["name"].str.replace(r" \(.*\)| - .*", "", regex=True)
        names = names.where(~self.stations["doubtful"], names + " (doubtful)")
        listed = names.groupby(self.stations["credit"], sort=False).agg(lambda group: "; ".join(dict.fromkeys(group)))
        return markdown(pd.DataFrame({"stations": listed.to_numpy(), "credit": listed.index}))

    def sections(self) -> dict[str, str]:
        return {
            "months": self.by_climate(CHAIN_MONTHS, own.MEAN_HOURS.id, "page", "gopinathan_soler", PUBLISHED_BAND),
            "network": self.largest_network(),
            "chain": self.by_climate(CHAIN, own.MEAN_HOURS.id, "page", PUBLISHED_BAND),
            "daily": self.by_climate(Scale.DAILY, own.DAILY.id, "miguel_daily", "erbs_daily"),
            "hourly": self.by_climate(Scale.HOURLY, own.HOURLY.id, "skartveit_olseth_tuft", "dirint", "brl"),
            "leaders": self.leaders(),
            "bands": self.bands(),
            "credits": self.credits(),
        }


def headline() -> str:
    """The README's table: the RMSE of diffuse in each kind of sky, from the shipped scores alone."""
    return Evidence.shipped().headline()
