"""PVGIS's monthly data, averaged over its years."""

import calendar
import json

import pandas as pd

from solarcore.climate.monthly import MonthlyClimate, SourceKind, most_reported, within_possible
from solarcore.climate.temperature import at_own_height
from solarcore.climate.web import ServiceError, ServiceRequest, address, fetch
from solarcore.places import Place

NAME = "PVGIS"
_ROOT = "https://re.jrc.ec.europa.eu/api/v5_3/"


def tool_address(tool: str) -> str:
    """The address of one of PVGIS's tools, such as "tmy"."""
    return address("SOLARCORE_PVGIS_URL", _ROOT, "MRcalc", tool)


def credit(accessed: str) -> str:
    """The acknowledgement that goes with PVGIS's data."""
    return f"PVGIS, Joint Research Centre of the European Commission, accessed {accessed}."


def climate_question(place: Place) -> ServiceRequest[MonthlyClimate]:
    """The request for a place's long-term monthly means."""

    def parse(body: str, accessed: str) -> MonthlyClimate:
        document = json.loads(body)
        rows = pd.DataFrame(document["outputs"]["monthly"])
        if document["meta"]["outputs"]["monthly"]["variables"]["H(h)_m"]["units"] != "kWh/m2/mo":
            raise ServiceError(f"{NAME} used a unit that is not known here.", outage=True)
        days = [calendar.monthrange(year, month)[1] for year, month in zip(rows["year"], rows["month"], strict=True)]
        rows["ghi"] = rows["H(h)_m"] / days
        if "Kd" in rows:
            rows["dhi"] = rows["ghi"] * rows["Kd"]
        means = rows.groupby("month").mean().reindex(range(1, 13)).dropna(axis="columns")
        if "ghi" not in means or (means["ghi"] > most_reported(place)).any():
            raise ServiceError(f"{NAME} has no complete, possible year of irradiation for this place.")
        database = document["inputs"]["meteo_data"]["radiation_db"]
        climate = MonthlyClimate(
            place,
            within_possible(means["ghi"].to_numpy(), place),
            SourceKind.PVGIS,
            f"{database} {rows['year'].min()}–{rows['year'].max()}",
            credit(accessed),
            reference_dhi=means["dhi"].to_numpy() if "dhi" in means else None,
            temp_air=means["T2m"].to_numpy() if "T2m" in means else None,
        )
        metres = document["inputs"].get("location", {}).get("elevation")
        if metres is None:
            return climate
        return at_own_height(climate, float(metres), of_the_point=True)

    # Terrain shading is switched off, because the user's own horizon is applied later.
    query = {"horirrad": "1", "d2g": "1", "avtemp": "1", "usehorizon": "0", "outputformat": "json"}
    query |= {"lat": f"{place.latitude:.2f}", "lon": f"{place.longitude:.2f}"}
    return ServiceRequest(NAME, tool_address("MRcalc"), query, parse)


def pvgis_climate(place: Place, network: bool = True) -> MonthlyClimate:
    """PVGIS's climate, waited for and with nothing to stand in. Without `network`, only a saved answer."""
    return fetch(climate_question(place), network)
