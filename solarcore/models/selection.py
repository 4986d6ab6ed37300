"""Short lists from a long catalogue."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from solarcore.models.catalogue import CATALOGUE, models_for
from solarcore.models.published import khalil, nwokolo
from solarcore.models.record import Model, Scale
from solarcore.models.scores import scores

NEAR_DEGREES = 5  # of latitude: about the reach of one climate zone
_WIDEST_NEAR_SPAN = 30  # a model fitted on half the world is near everything, which says nothing
_IN_REVIEW = (
    "orgill_hollands erbs reindl1 hawlader spencer chandrasekaran_kumar boland2008 miguel oliveira karatasou soares "
    "cpr_daily erbs_daily rao muneer_hawas tuller saluja_muneer liu_jordan page iqbal erbs_monthly barbaro1 aras3 "
    "muneer_annual annual_rule berrizbeitia_13_20 berrizbeitia_20_42 berrizbeitia_50_58"
)
_IN_BAGHDAD_PAPER = "baghdad orgill_hollands reindl1 chandrasekaran_kumar lam_li miguel hawlader soares jacovides"
_QUOTED_BY_NWOKOLO = "page iqbal ibrahim3 liu_jordan maduekwe_chendo"


def fitted_near(model: Model, latitude: float) -> bool:
    """Whether a model's sites lie near a latitude, in degrees, with the hemispheres mirrored."""
    region = model.fitted_at
    if region.north is not None and region.south is not None and region.north - region.south > _WIDEST_NEAR_SPAN:
        return False
    return region.degrees_from(latitude) <= NEAR_DEGREES


def filter_models(
    models: Sequence[Model], at_hand: Collection[str] | None = None, latitude: float | None = None
) -> list[Model]:
    """Those that need nothing beyond `at_hand` (as in `Model.needs`) and were fitted near `latitude`."""
    if at_hand is not None:
        models = [model for model in models if set(model.needs) <= set(at_hand)]
    if latitude is not None:
        models = [model for model in models if fitted_near(model, latitude)]
    return list(models)


def best(scale: Scale, count: int = 5) -> list[Model]:
    """By measured error, among the models that every station could run."""
    known = scores(scale)
    most = max(score.stations for score in known.values())
    return [CATALOGUE[model_id] for model_id, score in known.items() if score.stations == most][:count]


@dataclass(frozen=True)
class Preset:
    """A named short list. `pick` takes the time scale and a latitude in degrees."""

    label: str
    pick: Callable[[Scale, float], list[Model]]


def _listed(ids: str, family: Sequence[Model] = ()) -> Callable[[Scale, float], list[Model]]:
    return lambda scale, _: [model for model in models_for(scale) if model.id in ids.split() or model in family]


PRESETS = {
    "best": Preset("Best five on real stations", lambda scale, _: best(scale)),
    "near": Preset(
        "Fitted near my site",
        lambda scale, latitude: [m for m in models_for(scale) if m.usable and fitted_near(m, latitude)],
    ),
    "berrizbeitia": Preset("The review (Berrizbeitia 2020)", _listed(_IN_REVIEW)),
    "baghdad": Preset("Baghdad paper (Al-Najjar)", _listed(_IN_BAGHDAD_PAPER)),
    "nwokolo": Preset("Hyderabad paper (Nwokolo 2019)", _listed(_QUOTED_BY_NWOKOLO, nwokolo.MODELS)),
    "khalil": Preset("Saudi paper (Khalil 2022)", _listed("", khalil.MODELS)),
    "all": Preset("All usable", lambda scale, _: [model for model in models_for(scale) if model.usable]),
}
