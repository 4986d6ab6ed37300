"""Which models and bands are drawn, and which one is brought out. The link holds all three."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.charts.curves import distinct_colours
from dashboard.charts.style import model_colour
from dashboard.session import state
from dashboard.views.curves.subject import CurvesSubject, diffuse_models
from solarcore import Model
from solarcore.models.published.bands import BANDS, choose_band
from solarcore.models.selection import best

_PLAIN_CURVES_ALONE = 4
_PLAIN_CURVES_OVER_DATA = 2  # the measurements need room to be seen


@dataclass(frozen=True)
class ModelChoice:
    drawn: list[Model]  # the bands among them
    focus: Model  # the one whose card is shown
    own_band: Model
    band_doubt: str

    @property
    def colours(self) -> dict[str, str]:
        return distinct_colours(self.drawn)


def _named_models() -> list[Model]:
    known = diffuse_models()
    return [known[key] for key in state.view()["models"] or () if key in known]


def asked_for() -> list[Model]:
    """The models and bands that the visitor chose, as opposed to those that the page draws unasked."""
    bands = [BANDS[band].model for band in state.view()["bands"] or ()]
    return list(dict.fromkeys([*_named_models(), *bands]))


def _best_and_plain(ranked: Sequence[Model], plain: int) -> list[Model]:
    """The best model of all, and the best plain k–kt curves that differ from it in colour."""
    by_colour = {model_colour(ranked[0]): ranked[0]}
    for model in ranked:
        if model.inputs == {"kt"}:
            by_colour.setdefault(model_colour(model), model)
    return list(by_colour.values())[: plain + 1]


def _usual_models(subject: CurvesSubject, listed: Sequence[Model]) -> list[Model]:
    known = diffuse_models()
    if subject.ranking:
        usual = _best_and_plain(listed, _PLAIN_CURVES_OVER_DATA)
    else:
        # These stay the same from place to place, so that a move shows what belongs to the place.
        usual = [listed[0], *_best_and_plain(best(subject.scale, len(known)), _PLAIN_CURVES_ALONE)]
    own_fits = [model for model in known.values() if model.private and model.scale is subject.scale]
    focus = state.view()["focus"]
    focused = [model for model in listed if model.id == focus]
    return [model for model in [*usual, *own_fits, *focused] if not model.band]


def current_choice(subject: CurvesSubject) -> ModelChoice:
    view = state.view()
    known = diffuse_models()
    listed = [known[key] for key in subject.scores.cells]
    band, doubt = choose_band(subject.place.latitude, view["band"])
    models = _usual_models(subject, listed) if view["models"] is None else _named_models()
    bands = [band.id] if view["bands"] is None else view["bands"]
    drawn = list(dict.fromkeys([*models, *(BANDS[key].model for key in bands)]))
    if view["focus"] in subject.curves:
        focus = known[view["focus"]]
    elif subject.ranking:
        focus = listed[0]
    else:
        focus = next(iter([*(model for model in listed if model in drawn), *drawn, *listed]))
    return ModelChoice(drawn, focus, band.model, doubt)


def store(drawn: Sequence[str], focus: str | None, own_band: str | None) -> None:
    """Take the ids that are now ticked. Until the visitor changes the bands, they follow the place."""
    view = state.view()
    known = diffuse_models()
    models = [known[key] for key in dict.fromkeys(drawn) if key in known]
    bands = tuple(model.band for model in models if model.band)
    view["models"] = tuple(model.id for model in models if not model.band)
    view["bands"] = None if bands == (own_band,) else bands
    view["focus"] = focus if focus in known else None
