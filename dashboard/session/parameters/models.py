"""The Curves page's picture and list."""

from dashboard.session.parameters.parsers import DIFFUSE_MODELS, Parameter, flag, kt_span, list_of, number, one_of
from solarcore.models.inputs import CONDITIONS, NEEDS
from solarcore.models.published.bands import BANDS
from solarcore.models.record import Scale

PARAMETERS: dict[str, Parameter] = {
    "scale": Parameter(None, one_of(list(Scale))),
    "models": Parameter(None, list_of(one_of(DIFFUSE_MODELS))),
    "bands": Parameter(None, list_of(one_of(BANDS))),
    "inputs": Parameter((), list_of(one_of(set(NEEDS.values())))),
    "near": Parameter(False, flag),
    "other_scales": Parameter(False, flag),
    "evidence": Parameter(False, flag),
    "printed": Parameter(False, flag),
    **{name: Parameter(float(c.usual), number(c.low, c.high)) for name, c in CONDITIONS.items() if name != "sunshine"},
    "aerosol": Parameter(None, number(CONDITIONS["aerosol"].low, CONDITIONS["aerosol"].high)),  # None: the place's own
    "sunshine_share": Parameter(CONDITIONS["sunshine"].usual, number(0, 1)),
    "reference": Parameter(None, one_of(DIFFUSE_MODELS)),
    "kt_range": Parameter((0.2, 1.0), kt_span),
}
